from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Barrier

import pytest

from regrasp.clinic.errors import ConflictError, ForbiddenError
from regrasp.clinic.outcomes import allocation_list
from regrasp.clinic.records import audit, donors, participations, patients, studies
from regrasp.clinic.records.backup import backup, restore
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.whole_patient import erase_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.clinic.roles import RIGHTS, Right
from regrasp.signals.errors import InputError
from tests.clinic.records.invented import ANNA, DAY, patient
from tests.clinic.studies.invented import DESIGN, RITA, enrol, enrol_pair, lend, study_with_donor


def admit(clinic, *codes):
    for code in codes:
        patients.create(clinic, ANNA, patient(code))


def released(clinic, study):
    studies.close(clinic, RITA, study.id)
    return studies.allocation(clinic, RITA, study.id).places


def test_no_role_both_treats_and_sets_up_studies(clinic):
    assert [role for role in RIGHTS if {Right.STUDIES, Right.DEVICES} <= RIGHTS[role]] == []
    for actor in ANNA, ADMIN:
        with pytest.raises(ForbiddenError, match="Ask a researcher"):
            studies.create(clinic, actor, "Trial", DESIGN)


def test_stations_that_enrol_at_once_give_each_patient_one_place(any_clinic, database_url):
    design = DESIGN.but(block_sizes=(4, 6))
    study = study_with_donor(any_clinic, design=design)
    admit(any_clinic, *(codes := [f"P{number}" for number in range(12)]))
    for code in codes:
        participations.record_consent(any_clinic, ANNA, code, study.id, DAY)
    together = Barrier(4, timeout=60)

    def station(number):
        """Two stations want each patient, while two others want another."""
        enrolled = []
        with Clinic(any_clinic.folder, database_url) as own:
            for code in codes[number % 2 :: 2]:
                together.wait()
                try:
                    participations.enrol(own, ANNA, code, study.id)
                except ConflictError:
                    continue
                enrolled.append(code)
        return enrolled

    with ThreadPoolExecutor(4) as pool:
        won = [code for each in pool.map(station, range(4)) for code in each]
    places = released(any_clinic, study)
    assert sorted(won) == sorted(place.code for place in places) == sorted(codes)
    assert [place.arm for place in places] == [design.arm_of(n) for n in range(1, 13)]
    log = audit.entries(any_clinic, ADMIN, action=audit.ENROLLED).rows
    assert [entry.code for entry in reversed(log)] == [place.code for place in places]


def test_enrolment_needs_consent_to_that_study_and_happens_once(clinic):
    study, other = study_with_donor(clinic), study_with_donor(clinic, "Other")
    empty = studies.create(clinic, RITA, "Empty", DESIGN)
    admit(clinic, "P1")

    def refused(message, change, which, *more):
        with pytest.raises(InputError, match=message):
            change(clinic, ANNA, "P1", which.id, *more)

    refused("and today", participations.record_consent, study, date.today() + timedelta(1))
    for each in other, empty:
        participations.record_consent(clinic, ANNA, "P1", each.id, DAY)
    refused("has not consented to Trial", participations.enrol, study)
    refused("allows no level", participations.enrol, empty)
    refused("has no arm", participations.unblind, other, "A seizure")
    participations.record_consent(clinic, ANNA, "P1", study.id, DAY)
    participations.withdraw(clinic, ANNA, "P1", study.id)
    refused("has not consented to Trial", participations.enrol, study)
    assert enrol(clinic, study, "P1").is_running
    refused("in another study", participations.enrol, other)
    participations.withdraw(clinic, ANNA, "P1", study.id)
    refused("no consent", participations.withdraw, study)
    refused("allocated twice", participations.enrol, study)
    refused("allocated twice", participations.record_consent, study, DAY)
    studies.close(clinic, RITA, other.id)
    refused("is closed", participations.enrol, other)
    assert [each.n_allocated for each in studies.every(clinic, ANNA)] == [0, 0, 1]


def test_a_name_is_needed_and_is_taken_once(any_clinic):
    studies.create(any_clinic, RITA, "Étude", DESIGN)
    for name, message in (" ", "Name"), ("etude", "Choose another name"):
        with pytest.raises(InputError, match=message):
            studies.create(any_clinic, RITA, name, DESIGN)


def test_only_unblinding_or_closing_shows_an_arm_and_the_log_never_does(clinic):
    study = study_with_donor(clinic)
    admit(clinic, "A", "B")
    enrol_pair(clinic, study, real="A", sham="B")

    def arms(actor):
        return [participations.of_patient(clinic, actor, code)[0].arm for code in "AB"]

    for code in "AB":
        participations.withdraw(clinic, ANNA, code, study.id)
    assert arms(ANNA) == arms(RITA) == arms(ADMIN) == [None, None]
    with pytest.raises(ForbiddenError, match="concealed"):
        studies.allocation(clinic, RITA, study.id)
    with pytest.raises(InputError, match="needs a reason"):
        participations.unblind(clinic, ANNA, "B", study.id, " ")
    shown = participations.unblind(clinic, ANNA, "B", study.id, "Zoë had a seizure")
    assert (shown.unblinding.by, shown.unblinding.reason) == ("anna", "Zoë had a seizure")
    assert arms(ANNA) == [None, "sham"]
    assert "Zoë" not in repr(participations.of_patient(clinic, RITA, "B"))
    with pytest.raises(ConflictError, match="known already"):
        participations.unblind(clinic, ANNA, "B", study.id, "Again")
    participations.unblind(clinic, ANNA, "A", study.id, "A fall")

    logs = [audit.entries(clinic, ADMIN, code=code).rows for code in "AB"]
    one, other = ([(entry.action, entry.detail) for entry in log] for log in logs)
    assert one == other and (audit.UNBLINDED, "study Trial") in one
    assert DESIGN.seed not in repr([audit.entries(clinic, ADMIN), studies.every(clinic, ANNA)])


def test_an_erased_patient_keeps_their_place_in_the_list_and_an_erased_donor_their_timing(clinic):
    study = study_with_donor(clinic)
    admit(clinic, "A", "B")
    enrol(clinic, study, "A")
    for code in "A", "DONOR":
        erase_patient(clinic, ADMIN, code)
    enrol(clinic, study, "B")
    assert [(each.number, each.code) for each in released(clinic, study)] == [(1, None), (2, "B")]
    lines = allocation_list.export(clinic, RITA, study.id).content.decode().splitlines()
    assert lines[1:] == [f"1,,{DESIGN.arm_of(1)},,,", f"2,B,{DESIGN.arm_of(2)},{date.today()},,"]
    assert audit.entries(clinic, ADMIN).rows[0].action == "allocation exported"
    assert len(donors.of_study(clinic, RITA, study.id)) == 1


def test_a_restore_brings_a_study_back_and_warns_of_what_it_undoes(any_clinic, tmp_path):
    clinic, study = any_clinic, study_with_donor(any_clinic)
    admit(clinic, "A", "B")
    before = enrol(clinic, study, "A"), donors.of_study(clinic, RITA, study.id)
    backup(clinic, ADMIN, path := tmp_path / "backup.zip")
    participations.withdraw(clinic, ANNA, "A", study.id)
    enrol(clinic, study, "B")
    of_a, of_b, of_study = restore(clinic, ADMIN, path, replace=True).warnings
    assert "undone: consent." in of_a and "enrolment in a study" in of_b
    assert "Trial has lost its later enrolments" in of_study
    after = participations.running(clinic, ANNA, "A"), donors.of_study(clinic, RITA, study.id)
    assert after == before
    enrol(clinic, study, "B")
    assert [each.arm for each in released(clinic, study)] == [DESIGN.arm_of(n) for n in (1, 2)]
    assert "Close it again" in restore(clinic, ADMIN, path, replace=True).warnings[-1]


def test_a_donor_is_added_once_and_its_absent_recording_names_no_path(clinic):
    study, record = studies.create(clinic, RITA, "Trial", DESIGN), lend(clinic)
    donor = donors.add(clinic, RITA, study.id, record.id)
    assert studies.get(clinic, ANNA, study.id).levels == ("two-hands",)
    with pytest.raises(ConflictError, match="already"):
        donors.add(clinic, RITA, study.id, record.id)
    donors.remove(clinic, RITA, study.id, donor.id)
    assert studies.get(clinic, ANNA, study.id).levels == ()
    (clinic.folder / record.folder / "summary.json").unlink()
    with pytest.raises(InputError, match=r"^That session has no summary"):
        donors.add(clinic, RITA, study.id, record.id)
