import json
import shutil
import stat
import threading
from zipfile import ZipFile

import pytest

from regrasp.clinic.access import accounts
from regrasp.clinic.records import assessments, audit, patients, plans, sessions, visits
from regrasp.clinic.records import backup as backups
from regrasp.clinic.records.archive import undisturbed
from regrasp.clinic.records.backup import backup, restore, set_aside_if_damaged
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.records.patient import Consent
from regrasp.clinic.records.tables import AccountRow
from regrasp.clinic.records.whole_patient import erase_patient, export_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.research.bids.secret import make_secret, read_secret
from regrasp.signals.errors import InputError
from tests.clinic.records.invented import (
    ANNA,
    PLAN,
    RECORDING,
    arat,
    begin_session,
    dose,
    everything,
    files,
    patient,
    whole_history,
)

XDF = "files/patients/P001/sessions/session-1/session.xdf"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A backup of a clinic with P001."""
    folder = tmp_path_factory.mktemp("saved")
    with Clinic(folder / "clinic", "") as clinic:
        whole_history(clinic)
        clinic.station_file.write_text("# saved")
        backup(clinic, ADMIN, folder / "backup.zip")
    return folder / "backup.zip"


def state(clinic):
    log = audit.entries(clinic, ADMIN, limit=None)
    return patients.search(clinic, ADMIN), log, files(clinic.folder / "patients")


def test_a_backup_goes_to_either_database_and_back(clinic, any_clinic, tmp_path):
    whole_history(clinic, word="line\u2028break\0")
    plans.save_template(clinic, ANNA, "Usual", PLAN)
    with clinic.transaction() as db:
        db.add(AccountRow(name="anna", password_hash="hash", role="therapist"))
    backup(clinic, ADMIN, tmp_path / "first.zip")
    outcome = restore(any_clinic, ADMIN, tmp_path / "first.zip")
    assert (outcome.n_patients, outcome.n_sessions, outcome.warnings) == (1, 1, ())
    whole_history(any_clinic, "P002")  # needs every sequence to be past the restored ids
    backup(any_clinic, ADMIN, tmp_path / "second.zip")
    with Clinic(tmp_path / "third", "") as third:
        restore(third, ADMIN, tmp_path / "second.zip")
        assert everything(third) == everything(clinic)
        assert everything(third, "P002") == everything(any_clinic, "P002")
        assert plans.templates(third, ANNA) == plans.templates(clinic, ANNA)
        with third.reading() as db:
            assert db.get(AccountRow, 1).password_hash == "hash"
        assert files(third.patient_folder("P001")) == files(clinic.patient_folder("P001"))
    assert {"backup made", "backup restored"} <= set(audit.actions(any_clinic, ADMIN))
    assert stat.S_IMODE((tmp_path / "first.zip").stat().st_mode) == 0o600


def test_records_are_replaced_only_when_asked_and_then_kept(any_clinic, saved, tmp_path):
    whole_history(any_clinic, "P002")
    any_clinic.station_file.write_text("# own")
    before, theirs = state(any_clinic), everything(any_clinic, "P002")
    with pytest.raises(InputError, match="--replace"):
        restore(any_clinic, ADMIN, saved)
    assert state(any_clinic) == before
    copy = restore(any_clinic, ADMIN, saved, replace=True).copy
    assert [row.code for row in patients.search(any_clinic, ADMIN).rows] == ["P001"]
    assert [path.name for path in (any_clinic.folder / "patients").iterdir()] == ["P001"]
    assert audit.entries(any_clinic, ADMIN, code="P002").total == before[1].total
    assert any_clinic.station_file.read_text() == "# own"
    with Clinic(tmp_path / "again", "") as again:
        restore(again, ADMIN, copy)
        assert (everything(again, "P002"), files(again.folder / "patients")) == (theirs, before[2])
        assert again.station_file.read_text() == "# own"


def test_a_restore_that_fails_at_its_end_changes_nothing(any_clinic, saved, monkeypatch):
    whole_history(any_clinic, "P002")
    before = state(any_clinic)

    def disk_full(*_):
        assert any_clinic.patient_folder("P001").exists()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(backups.audit, "record", disk_full)
    with pytest.raises(InputError, match="No space left"):
        restore(any_clinic, ADMIN, saved, replace=True)
    monkeypatch.undo()
    assert state(any_clinic) == before
    whole_history(any_clinic, "P003")


def repacked(source, target, change, **manifest):
    """With a manifest that agrees with the change, unless its `members` are given."""
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        facts = json.loads(members.pop("manifest.json"))
        change(members)
        facts["members"] = {name: len(content) for name, content in members.items()}
        for name, content in (members | {"manifest.json": json.dumps(facts | manifest)}).items():
            new.writestr(name, content)
    return target


def adding(name):
    return lambda members: members.update({name: b"x"})


def editing(table, old, new):
    name = f"tables/{table}.jsonl"
    return lambda members: members.update({name: members[name].replace(old, new)})


def test_a_flawed_backup_is_refused_before_anything_is_touched(clinic, saved, tmp_path):
    whole_history(clinic, "P002")
    before, path = state(clinic), tmp_path / "flawed.zip"

    def refused(message):
        with pytest.raises(InputError, match=message):
            restore(clinic, ADMIN, path, replace=True)
        assert state(clinic) == before and not (clinic.folder / "before-restore").exists()

    refused("no backup")
    for name in (
        *("files/patients/../../escaped", "files/patients/..\\..\\escaped", f"{tmp_path}/escaped"),
        *(f"files/patients/{tmp_path}/escaped", "files/records.sqlite", "files/patients"),
    ):
        repacked(saved, path, adding(name))
        refused("has no place")
    for change, manifest, message in (
        (len, {"format_version": 2}, "newer Regrasp"),
        (len, {"revision": "9999"}, "newer Regrasp"),
        (len, {"members": {}}, "added, changed or taken out"),
        (lambda members: members.pop("tables/notes.jsonl"), {}, "damaged"),
        (adding("tables/strangers.jsonl"), {}, "damaged"),
        (editing("visits", b'"patient_id": 1', b'"patient_id": 9'), {}, "damaged"),
        (editing("patients", b'"P001"', b'"../P001"'), {}, "damaged"),
        (editing("sessions", b"patients/P001", b"../.."), {}, "outside the clinic's folder"),
    ):
        repacked(saved, path, change, **manifest)
        refused(message)
    whole = repacked(saved, path, len).read_bytes()
    for content in (b"", whole[:-100], whole.replace(RECORDING, RECORDING[::-1])):
        path.write_bytes(content)
        refused("damaged")
    path.unlink()
    export_patient(clinic, ADMIN, "P002", path)
    before = state(clinic)
    refused("not a backup of a whole clinic")
    assert not list(tmp_path.rglob("escaped"))


def test_a_backup_replaces_no_file_and_leaves_no_part(clinic, tmp_path):
    whole_history(clinic)
    (out := tmp_path / "out").mkdir()
    (out / "old.zip").write_bytes(b"old")
    (tmp_path / "link.zip").symlink_to(tmp_path / "unplugged")
    (clinic.patient_folder("P001") / "moved").symlink_to(tmp_path / "unplugged")
    for path, message in (
        (out / "old.zip", "exists already"),
        (tmp_path / "link.zip", "exists already"),
        (out / "absent" / "new.zip", "cannot be written"),
        (clinic.patient_folder("P001") / "new.zip", "among the records"),
        (out / "new.zip", "leads nowhere"),
    ):
        with pytest.raises(InputError, match=message):
            backup(clinic, ADMIN, path)
    assert list(files(out).values()) == [b"old"]
    assert "backup made" not in audit.actions(clinic, ADMIN)


def test_a_backup_follows_links_and_counts_absent_recordings(clinic, tmp_path):
    whole_history(clinic)
    whole_history(clinic, "P002")
    shutil.rmtree(clinic.patient_folder("P002"))
    moved = clinic.patient_folder("P001").rename(tmp_path / "larger-disk")
    clinic.patient_folder("P001").symlink_to(moved)
    (moved / "circle").symlink_to(moved)
    (warning,) = backup(clinic, ADMIN, tmp_path / "backup.zip").warnings
    assert ": 1. Look on the other stations" in warning
    with ZipFile(tmp_path / "backup.zip") as archive:
        assert archive.read(XDF) == RECORDING


def test_a_backup_of_a_busy_clinic_shows_one_moment(any_clinic, tmp_path):
    done = threading.Event()

    def admit():
        while not done.wait(0.002):
            with any_clinic.transaction():
                code = patients.next_code(any_clinic, ANNA)
                patients.create(any_clinic, ANNA, patient(code))
                assessments.add(any_clinic, ANNA, arat(code))

    (writer := threading.Thread(target=admit)).start()
    counts = []
    try:
        while len(set(counts)) < 4 and writer.is_alive():
            backup(any_clinic, ADMIN, path := tmp_path / f"{len(counts)}.zip")
            with ZipFile(path) as archive:
                tables = (archive.read(f"tables/{t}.jsonl") for t in ("patients", "assessments"))
                counts.append(tuple(table.count(b"\n") for table in tables))
    finally:
        done.set()
        writer.join()
    assert len(set(counts)) == 4 and all(first == second for first, second in counts)


def test_a_running_session_bars_a_restore_and_is_interrupted_in_a_backup(any_clinic, tmp_path):
    patients.create(any_clinic, ANNA, patient())
    session = begin_session(any_clinic, summary={"ended": "interrupted", "score": 9})
    backup(any_clinic, ADMIN, path := tmp_path / "backup.zip")
    with pytest.raises(InputError, match="visit is under way"):
        restore(any_clinic, ADMIN, path, replace=True)
    visits.end(any_clinic, ANNA, session.visit_id)
    restore(any_clinic, ADMIN, path, replace=True)
    restored = sessions.get(any_clinic, ANNA, session.id)
    assert (restored.state, restored.score) == ("interrupted", 9)


def test_a_restore_warns_of_the_erasures_that_it_undoes(any_clinic, saved):
    restore(any_clinic, ADMIN, saved)
    with undisturbed(any_clinic), pytest.raises(InputError, match="under way"):
        erase_patient(any_clinic, ADMIN, "P001")
    erase_patient(any_clinic, ADMIN, "P001")
    (warning,) = restore(any_clinic, ADMIN, saved).warnings
    assert warning.startswith("P001 was erased")
    assert audit.entries(any_clinic, ADMIN, action="patient added").total == 1


def test_a_restore_warns_of_the_safeguards_that_it_undoes(clinic, tmp_path):
    first = patients.create(clinic, ANNA, patient())
    patients.create(clinic, ANNA, patient("P002"))
    with clinic.transaction() as db:
        db.add_all(AccountRow(name=n, password_hash="", role="therapist") for n in ("ann", "bo"))
    backup(clinic, ADMIN, path := tmp_path / "backup.zip")
    patients.save(clinic, ANNA, first.but(stimulation=dose(8), consent=Consent()))
    accounts.change(
        clinic, ADMIN, accounts.get(clinic, ADMIN, "bo"), role="therapist", disabled=True
    )
    of_patient, of_account = restore(clinic, ADMIN, path, replace=True).warnings
    assert "P001 since this backup are undone: dose, consent." in of_patient
    assert "access again: bo." in of_account


def test_a_backup_of_the_wrong_database_says_so(clinic, tmp_path):
    (clinic.patient_folder("P001") / "sessions").mkdir(parents=True)
    (warning,) = backup(clinic, ADMIN, tmp_path / "backup.zip").warnings
    assert "with no record" in warning and "--database" in warning


def test_the_export_key_is_restored_unless_there_is_another(clinic, tmp_path, export_key):
    secret = make_secret(export_key)
    backup(clinic, ADMIN, path := tmp_path / "backup.zip")
    shutil.rmtree(export_key.parent)
    assert restore(clinic, ADMIN, path).warnings == ()
    assert read_secret(export_key) == secret
    assert stat.S_IMODE(export_key.stat().st_mode) == 0o600
    export_key.unlink()
    other = make_secret(export_key)
    (warning,) = restore(clinic, ADMIN, path).warnings
    assert "--key" in warning and read_secret(export_key) == other != secret


@pytest.mark.parametrize("offset", [0, 20_000])
def test_a_damaged_database_is_set_aside_for_a_restore(clinic, saved, offset):
    whole_history(clinic, "P002")
    clinic.close()
    assert set_aside_if_damaged(clinic.folder, saved, replace=True) is None
    path = clinic.folder / DATABASE_FILE
    path.write_bytes(damaged := path.read_bytes()[:offset].ljust(path.stat().st_size, b"x"))
    with pytest.raises(InputError, match="--replace"):
        set_aside_if_damaged(clinic.folder, saved, replace=False)
    aside = set_aside_if_damaged(clinic.folder, saved, replace=True)
    assert (aside / DATABASE_FILE).read_bytes() == damaged
    with Clinic(clinic.folder, "") as mended:
        assert restore(mended, ADMIN, saved, replace=True).n_patients == 1
