"""Today's records and backups, met by a later Regrasp with a made-up second revision."""

import shutil
from zipfile import ZipFile

import pytest
from sqlalchemy import text

from regrasp.clinic.records import migrations, visits
from regrasp.clinic.records.backup import backup, restore
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.whole_patient import erase_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.signals.errors import FaultError
from tests.clinic.records.invented import ANNA, everything, whole_history

NEXT_REVISION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{head}"


def upgrade():
    # SQLite copies this table and drops it, though most of the others refer to it.
    with op.batch_alter_table("patients", table_kwargs={{"sqlite_autoincrement": True}}) as table:
        table.add_column(sa.Column("ward", sa.Text(), nullable=False, server_default=""))
        table.create_unique_constraint("uq_patients_code", ["code"])
    op.execute("UPDATE patients SET ward = 'ward of ' || code")
    op.create_table("wards", sa.Column("id", sa.Integer(), primary_key=True))
    {more}
"""


@pytest.fixture
def update_regrasp(tmp_path, monkeypatch):
    def update(more=""):
        folder = shutil.copytree(migrations._FOLDER, tmp_path / "migrations")
        source = NEXT_REVISION.format(head=migrations.revisions()[0], more=more)
        (folder / "versions" / "next.py").write_text(source)
        monkeypatch.setattr(migrations, "_FOLDER", folder)
        migrations.revisions.cache_clear()

    yield update
    migrations.revisions.cache_clear()


def column(clinic, query):
    with clinic.reading() as db:
        return db.scalars(text(query)).all()


def test_a_backup_of_today_is_restored(clinic, database_url, tmp_path, update_regrasp):
    whole_history(clinic)
    backup(clinic, ADMIN, path := tmp_path / "today.zip")
    update_regrasp()
    with Clinic(tmp_path / "later", database_url) as later:
        assert restore(later, ADMIN, path).warnings == ()
        assert everything(later) == everything(clinic)
        assert column(later, "SELECT ward FROM patients") == ["ward of P001"]
        whole_history(later, "P002")
        backup(later, ADMIN, path := tmp_path / "later.zip")
    with ZipFile(path) as archive:
        assert b'"ward": "ward of P001"' in archive.read("tables/patients.jsonl")


def test_the_records_of_today_open_with_every_row(any_clinic, database_url, update_regrasp):
    whole_history(any_clinic)
    before = everything(any_clinic)
    update_regrasp()
    with Clinic(any_clinic.folder, database_url) as later:
        assert everything(later) == before
        assert column(later, "SELECT ward FROM patients") == ["ward of P001"]
        erase_patient(later, ADMIN, "P001")  # which needs the foreign keys on again
        assert column(later, "SELECT id FROM visits") == []


def test_an_upgrade_that_would_orphan_rows_changes_nothing(clinic, update_regrasp):
    whole_history(clinic)
    update_regrasp('op.execute("DELETE FROM patients")')
    with pytest.raises(FaultError, match="refers to none"):
        Clinic(clinic.folder, "")
    assert len(visits.of_patient(clinic, ANNA, "P001")) == 2
    assert column(clinic, "SELECT version_num FROM alembic_version") != ["next"]
