"""What the records give out of a study's sessions, whose summaries are written and not played."""

import pytest

from regrasp.clinic.outcomes.exports import export_sessions
from regrasp.clinic.outcomes.for_research import tables_of
from regrasp.clinic.records import participations, patients, sessions, studies, visits
from regrasp.clinic.records.backup import backup
from regrasp.clinic.records.whole_patient import export_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from tests.clinic.records.invented import ANNA, SUMMARY, begin_session, patient
from tests.clinic.studies.invented import RITA, enrol, enrol_pair, study_with_donor

ARMS = "REAL", "SHAM"


@pytest.fixture
def study(clinic):
    made = study_with_donor(clinic)
    for code in ARMS:
        patients.create(clinic, ANNA, patient(code))
    enrol_pair(clinic, made)
    for code in ARMS:
        summary = SUMMARY | {"score": 98765, "stimulations": 7, "sham": code == "SHAM"}
        record = sessions.update(clinic, ANNA, begin_session(clinic, code, summary).id)
        visits.end(clinic, ANNA, record.visit_id)
    return made


def figures(clinic):
    played = [sessions.of_patient(clinic, ANNA, code)[0] for code in ARMS]
    return [(each.withheld, each.score, each.stimulations) for each in played]


def arms(tables):
    return list(tables.participants["arm"])


def test_results_are_withheld_until_the_end_and_a_shams_for_good(clinic, study, tmp_path):
    assert figures(clinic) == [("blind", None, 7)] * 2
    assert b"98765" not in export_sessions(clinic, RITA).content
    for code in ARMS:
        (record,) = sessions.of_patient(clinic, ANNA, code)
        assert not {"sham", "score"} & sessions.summary(clinic, ANNA, record.id).keys()
        export_patient(clinic, ADMIN, code, path := tmp_path / f"{code}.zip")
        assert b"summary.json" not in path.read_bytes()
    studies.close(clinic, RITA, study.id)
    assert figures(clinic) == [("", 98765, 7), ("sham", None, 7)]


def test_research_gets_neither_an_arm_nor_a_session_until_it_is_known(clinic, study):
    tables = tables_of(clinic, ADMIN, ARMS)
    assert arms(tables) == [None, None] and len(tables.concealed) == 2
    studies.close(clinic, RITA, study.id)
    tables = tables_of(clinic, ADMIN, ARMS)
    assert arms(tables) == ["real", "sham"] and not tables.concealed and not tables.notes


def test_research_is_told_of_a_withdrawal_and_given_no_arm_for_two_studies(clinic, study):
    participations.withdraw(clinic, ANNA, "SHAM", study.id)
    studies.close(clinic, RITA, study.id)
    enrol(clinic, second := study_with_donor(clinic, "Second"), "REAL")
    studies.close(clinic, RITA, second.id)
    tables = tables_of(clinic, ADMIN, ARMS)
    assert arms(tables) == [None, "sham"]
    assert "REAL was in 2 studies" in tables.notes[0] and "SHAM withdrew" in tables.notes[1]


def test_a_backup_warns_that_it_tells_the_arms(clinic, study, tmp_path):
    (warning,) = backup(clinic, ADMIN, tmp_path / "open.zip").warnings
    assert "still blind" in warning
    studies.close(clinic, RITA, study.id)
    assert backup(clinic, ADMIN, tmp_path / "closed.zip").warnings == ()
