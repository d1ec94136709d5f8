import stat
import subprocess
import sys
from datetime import datetime, timedelta, timezone

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from regrasp.clinic.errors import MissingError
from regrasp.clinic.records import audit, database, patients, visits
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.records.tables import Base
from regrasp.signals.errors import FaultError, InputError
from tests.clinic.postgresql import PASSWORD, free_port
from tests.clinic.records.invented import ANNA, PLAN, patient

STATION = """
import sys
from regrasp.clinic.records import audit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE
print(flush=True)
input()
with Clinic(*sys.argv[1:]) as clinic:
    audit.record(clinic, COMMAND_LINE, "opened")
"""


def test_the_migrated_schema_equals_the_tables(any_clinic):
    with any_clinic.reading() as db:
        context = MigrationContext.configure(db.connection(), opts={"compare_server_default": True})
        assert compare_metadata(context, Base.metadata) == []


def test_records_of_a_newer_version_are_refused(any_clinic, database_url):
    with any_clinic.transaction() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer Regrasp"):
        Clinic(any_clinic.folder, database_url)


@pytest.mark.slow
def test_stations_that_open_a_new_database_at_once_do_not_collide(
    tmp_path, database_url, administrator
):
    command = [sys.executable, "-P", "-c", STATION, tmp_path, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    stations = [subprocess.Popen(command, **pipes) for _ in range(3)]
    for station in stations:
        station.stdout.readline()
    for station in stations:
        station.stdin.write(b"\n")
    for station in stations:
        station.communicate()
    assert [station.returncode for station in stations] == [0, 0, 0]
    with Clinic(tmp_path, database_url) as clinic:
        assert audit.entries(clinic, administrator).total == 3


def test_the_files_are_private_to_the_user(clinic):
    patients.create(clinic, ANNA, patient())
    wal = clinic.folder / f"{DATABASE_FILE}-wal"
    for path in clinic.folder, clinic.folder / "patients", clinic.folder / DATABASE_FILE, wal:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_the_environment_names_the_folder_and_the_database(tmp_path, postgresql, monkeypatch):
    monkeypatch.setenv("REGRASP_CLINIC", str(tmp_path / "100% odd?"))
    monkeypatch.setenv(
        "REGRASP_DATABASE", postgresql.new_database().replace("postgresql:", "postgres:")
    )
    with Clinic() as shared, Clinic(url="") as own:
        patients.create(shared, ANNA, patient())
        assert (shared.engine.dialect.name, shared.folder) == ("postgresql", tmp_path / "100% odd?")
        assert (own.folder / DATABASE_FILE).stat().st_size and not patients.search(own, ANNA).rows


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("postgresql://me:s3cret@127.0.0.1:{closed}/clinic", "clinic at 127.0.0.1.*refused"),
        ("postgresql://me@127.0.0.1:{closed}/clinic?password=s3cret", "refused"),
        ("postgresql://regrasp:s3cret@127.0.0.1:{open}/postgres", "authentication failed"),
        ("postgresql://regrasp:{password}@127.0.0.1:{open}/absent", "does not exist"),
        ("postgresql://me:x@s3cret@127.0.0.1/clinic", "write %40"),
        ("postgresql://me:s3cret@127.0.0.1:port/clinic", "cannot be read"),
        ("postgresql://me:s3cret@127.0.0.1:{closed}/clinic?colour=red", "colour"),
        ("mysql://me:s3cret@127.0.0.1/clinic", "must be PostgreSQL"),
        ("s3cret", "cannot be read"),
    ],
)
def test_a_database_out_of_reach_is_explained_without_its_password(
    tmp_path, postgresql, url, message
):
    url = url.format(closed=free_port(), open=postgresql.port, password=PASSWORD)
    with pytest.raises((InputError, FaultError), match=message) as refusal:
        Clinic(tmp_path, url)
    assert "s3cret" not in str(refusal.value) and PASSWORD not in str(refusal.value)


def test_a_missing_driver_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"regrasp\[postgresql\]"):
        Clinic(tmp_path, "postgresql://127.0.0.1:1/clinic")


def test_a_dropped_connection_is_made_again(tmp_path, postgresql):
    url = postgresql.new_database()
    with Clinic(tmp_path, url) as clinic, Clinic(tmp_path, url) as other:
        patients.create(clinic, ANNA, patient())
        with other.reading() as db:
            ours = "datname = current_database() AND pid <> pg_backend_pid()"
            ended = text(
                f"SELECT pg_terminate_backend(pid, 9000) FROM pg_stat_activity WHERE {ours}"
            )
            assert db.scalars(ended).all()
        assert patients.search(clinic, ANNA).total == 1


def test_a_damaged_file_or_a_wrong_folder_is_explained_and_left_alone(tmp_path):
    (tmp_path / DATABASE_FILE).write_bytes(b"junk" * 500)
    with pytest.raises(FaultError, match="restore a backup"):
        Clinic(tmp_path, "")
    assert (tmp_path / DATABASE_FILE).read_bytes() == b"junk" * 500
    with pytest.raises(InputError, match="cannot be kept in"):
        Clinic(tmp_path / DATABASE_FILE / "clinic", "")
    with pytest.raises(MissingError, match="no clinic's records"):
        Clinic.existing(tmp_path / "mistyped", "")
    assert not (tmp_path / "mistyped").exists()


def test_a_failed_transaction_takes_back_those_inside_it(any_clinic, administrator):
    with pytest.raises(ZeroDivisionError), any_clinic.transaction():
        patients.create(any_clinic, ANNA, patient())
        raise ZeroDivisionError
    assert patients.search(any_clinic, ANNA).total == 0
    assert audit.entries(any_clinic, administrator).total == 0


def test_a_reader_sees_one_moment_and_holds_up_no_writer(any_clinic, database_url):
    with Clinic(any_clinic.folder, database_url) as other, any_clinic.reading():
        assert patients.search(any_clinic, ANNA).total == 0
        patients.create(other, ANNA, patient())
        assert patients.search(any_clinic, ANNA).total == 0
    assert patients.search(any_clinic, ANNA).total == 1


def test_a_station_that_hangs_with_a_lock_is_not_waited_for_without_end(
    any_clinic, database_url, monkeypatch
):
    monkeypatch.setattr(database, "_BUSY_TIMEOUT_S", 1)
    added = patients.create(any_clinic, ANNA, patient())
    with Clinic(any_clinic.folder, database_url) as other, any_clinic.transaction():
        patients.save(any_clinic, ANNA, added)
        with pytest.raises(FaultError, match="busy, so nothing was saved"):
            patients.save(other, ANNA, added)


def test_a_time_comes_back_as_the_same_moment(any_clinic):
    moment = datetime(2024, 3, 31, 2, 30, tzinfo=timezone(timedelta(hours=5, minutes=30)))
    patients.create(any_clinic, ANNA, patient())
    visit = visits.begin(any_clinic, ANNA, "P001", PLAN, Setup(), started=moment)
    assert visits.get(any_clinic, ANNA, visit.id).started == moment
