from dataclasses import replace

import pytest

from regrasp.clinic.demo import populate
from regrasp.clinic.demo_patients import INVENTED
from regrasp.clinic.records import assessments, patients, sessions, visits
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.station.briefing import brief
from regrasp.signals.errors import InputError


@pytest.mark.slow
def test_the_history_is_really_played_and_goes_on_where_it_was_cut_off(clinic, therapist):
    two_visits, said = (replace(INVENTED[0], skills=(0.9, 0.9)),), []

    def cut_off(line):
        if "visit 2" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        populate(clinic, cut_off, two_visits)
    for _ in range(2):
        populate(clinic, said.append, two_visits)

    assert said == ["The simulated patient plays visit 2 of 2 as DEMO1."]
    first, second = sessions.of_patient(clinic, therapist, "DEMO1")
    assert first.started < second.started
    assert first.charge_mc != second.charge_mc
    for record in (first, second):
        assert (record.state, record.simulated) == ("completed", True)
        events = (clinic.folder / record.folder / "events.tsv").read_text()
        assert events.count("outcome/hit") == record.outcomes["hit"] > 0
    assert all(visit.ended for visit in visits.of_patient(clinic, therapist, "DEMO1"))


def test_every_invented_patient_is_marked_and_ready_for_a_visit(clinic, therapist):
    class AdmittedError(Exception):
        pass

    def stop_before_playing(line):
        raise AdmittedError

    for each in INVENTED:
        with pytest.raises(AdmittedError):
            populate(clinic, stop_before_playing, (each,))
        today = brief(clinic, therapist, each.code, afresh=False)
        assert today.patient.invented
        assert today.obstacles == ()
        assert len(assessments.of_patient(clinic, therapist, each.code)) == 2 * len(each.scales)


def test_a_real_clinic_gets_no_invented_patients(clinic, therapist):
    patients.create(clinic, therapist, Patient(code="P001"))
    with pytest.raises(InputError, match="real patients"):
        populate(clinic, print)
    assert patients.search(clinic, therapist).total == 1
