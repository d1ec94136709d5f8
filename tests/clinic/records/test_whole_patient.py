import json
from zipfile import ZipFile

import pytest
from sqlalchemy import func, select

from regrasp.clinic.errors import ConflictError, MissingError
from regrasp.clinic.records import audit, patients, visits, whole_patient
from regrasp.clinic.records.backup import backup, restore
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Consent, Patient
from regrasp.clinic.records.tables import Base
from regrasp.clinic.records.whole_patient import erase_patient, export_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.session.cohort_file import file_name
from regrasp.signals.errors import InputError
from tests.clinic.records.invented import (
    ANNA,
    DAY,
    begin_session,
    everything,
    files,
    patient,
    whole_history,
)
from tests.clinic.studies.invented import enrol, study_with_donor

NOT_A_PATIENTS = {"accounts", "audit", "donors", "studies", "templates"}


def lend(clinic, code):
    clinic.cohort_folder.mkdir(exist_ok=True)
    (clinic.cohort_folder / file_name(code)).write_text("{}")


def row_counts(clinic):
    tables = [t for name, t in Base.metadata.tables.items() if name not in NOT_A_PATIENTS]
    with clinic.reading() as db:
        return {table.name: db.scalar(select(func.count(table.c.id))) for table in tables}


def test_an_export_holds_all_of_one_patient_and_nothing_of_another(any_clinic, tmp_path):
    for code, word in ("P001", "Quibblesworth"), ("P0011", "Stranger"):
        whole_history(any_clinic, code, word)
        lend(any_clinic, code)
    assert export_patient(any_clinic, ADMIN, "p001", tmp_path / "export.zip") == []
    with ZipFile(tmp_path / "export.zip") as archive:
        archive.extractall(out := tmp_path / "out")
    record = json.loads((out / "record.json").read_bytes())
    assert record["patient"]["name"] == "Zoë Quibblesworth"
    assert record["visits"][1]["notes"][0]["text"] == "Quibblesworth was tired"
    assert record["visits"][1]["adverse_events"][0]["kind"] == "pain"
    assert all(record[key] for key in ("plan", "setup", "sessions", "assessments", "audit"))
    assert files(out / "files/patients/P001") == files(any_clinic.patient_folder("P001"))
    assert (out / "files/cohort" / file_name("P001")).exists()
    assert not [text for text in ("P0011", "p0011", "Stranger") if text in repr(files(out))]
    assert audit.entries(any_clinic, ADMIN, action="patient exported").rows[0].code == "P001"


def test_an_erasure_takes_every_row_and_file_of_one_patient(any_clinic):
    whole_history(any_clinic, "P001")
    lend(any_clinic, "P001")
    study = study_with_donor(any_clinic)
    counts, other = row_counts(any_clinic), everything(any_clinic)
    kept = [files(any_clinic.folder / name) for name in ("patients", "cohort")]
    whole_history(any_clinic, "P002", "Quibblesworth")
    lend(any_clinic, "P002")
    enrol(any_clinic, study, "P002")
    visits.end(any_clinic, ANNA, begin_session(any_clinic, "P002").visit_id)
    assert all(row_counts(any_clinic)[name] > count for name, count in counts.items())
    erase_patient(any_clinic, ADMIN, "p002")
    assert (row_counts(any_clinic), everything(any_clinic)) == (counts, other)
    assert [files(any_clinic.folder / name) for name in ("patients", "cohort")] == kept
    log = audit.entries(any_clinic, ADMIN, code="P002")
    assert log.rows[0].action == "patient erased" and "Quibblesworth" not in repr(log)
    assert patients.next_code(any_clinic, ANNA) == "P003"
    with pytest.raises(MissingError):
        erase_patient(any_clinic, ADMIN, "P002")


def test_withdrawing_consent_to_the_cohort_erases_the_share(clinic):
    lender = patients.create(clinic, ANNA, patient(consent=Consent(cohort=DAY)))
    lend(clinic, "P001")
    lender = patients.save(clinic, ANNA, lender.but(notes="changed"))
    assert files(clinic.cohort_folder)
    patients.save(clinic, ANNA, lender.but(consent=Consent()))
    assert not files(clinic.cohort_folder)


def test_a_cohort_whose_disk_is_away_is_not_taken_for_empty(clinic, tmp_path):
    lender = patients.create(clinic, ANNA, patient(consent=Consent(cohort=DAY)))
    clinic.cohort_folder.symlink_to(tmp_path / "unplugged")
    for attempt in (
        lambda: patients.save(clinic, ANNA, lender.but(consent=Consent())),
        lambda: export_patient(clinic, ADMIN, "P001", tmp_path / "export.zip"),
        lambda: erase_patient(clinic, ADMIN, "P001"),
    ):
        with pytest.raises(InputError, match="leads nowhere"):
            attempt()
    assert patients.get(clinic, ANNA, "P001") == lender


def test_a_code_that_is_used_again_brings_nothing_of_the_erased_patient(any_clinic, tmp_path):
    still_open = patients.create(any_clinic, ANNA, patient())
    erase_patient(any_clinic, ADMIN, "P001")
    patients.create(any_clinic, ANNA, Patient(code="p001"))
    with pytest.raises(ConflictError):
        patients.save(any_clinic, ANNA, still_open)
    export_patient(any_clinic, ADMIN, "P001", tmp_path / "export.zip")
    with ZipFile(tmp_path / "export.zip") as archive:
        log = json.loads(archive.read("record.json"))["audit"]
    assert [entry["action"] for entry in log] == ["patient added"]


def test_no_name_is_left_in_sqlites_bytes_though_a_console_is_open(clinic):
    whole_history(clinic, "P001", "Quibblesworth")
    whole_history(clinic, "P002", "Stranger")
    patients.save(clinic, ANNA, patients.get(clinic, ANNA, "P001").but(name="Zoë Newname"))

    def found():
        content = b"".join(files(clinic.folder).values()).lower()
        return [word for word in (b"quibblesworth", b"newname", b"stranger") if word in content]

    assert len(found()) == 3
    with Clinic(clinic.folder, "") as command:
        assert erase_patient(command, ADMIN, "P001") == []
        assert found() == [b"stranger"]


def test_a_patient_in_a_visit_is_erased_only_once_its_console_has_gone(any_clinic, database_url):
    patients.create(any_clinic, ANNA, patient())
    with Clinic(any_clinic.folder, database_url) as console:
        begin_session(console)
        with pytest.raises(InputError, match="in a visit"):
            erase_patient(any_clinic, ADMIN, "P001")
        assert files(any_clinic.patient_folder("P001"))
    erase_patient(any_clinic, ADMIN, "P001")
    assert not any_clinic.patient_folder("P001").exists()


def test_a_file_that_resists_keeps_the_record_for_another_try(clinic, monkeypatch):
    whole_history(clinic)

    def in_use(path):
        raise PermissionError(13, "In use", str(path))

    monkeypatch.setattr(whole_patient.shutil, "rmtree", in_use)
    with pytest.raises(InputError, match="only partly erased"):
        erase_patient(clinic, ADMIN, "P001")
    monkeypatch.undo()
    assert patients.search(clinic, ANNA).total == 1
    assert "patient erased" not in audit.actions(clinic, ADMIN)


def test_an_erasure_names_the_copies_that_it_does_not_reach(clinic, tmp_path):
    whole_history(clinic)
    backup(clinic, ADMIN, tmp_path / "backup.zip")
    copy = restore(clinic, ADMIN, tmp_path / "backup.zip", replace=True).copy
    (voices := tmp_path / "voices").mkdir()
    (voices / "go.ogg").touch()
    (clinic.patient_folder("P001") / "voice").symlink_to(voices)
    (unsent := clinic.folder / "outgoing" / "cut-off").mkdir(parents=True)
    link, earlier, download = erase_patient(clinic, ADMIN, "P001")
    assert str(voices) in link and str(copy) in earlier and str(unsent) in download
    assert (voices / "go.ogg").exists()


def test_an_erasure_names_the_sqlite_file_that_a_move_left_behind(clinic, postgresql):
    with Clinic(clinic.folder, postgresql.new_database()) as moved:
        patients.create(moved, ANNA, patient())
        assert "records.sqlite is from before the move" in erase_patient(moved, ADMIN, "P001")[-1]
