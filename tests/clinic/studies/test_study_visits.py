"""What a level is played with, or refused for, in each arm."""

import pytest

from regrasp.cli.clinic_play import play_from_record
from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import donors, participations, plans, sessions, setups, studies, visits
from regrasp.clinic.station.briefing import brief
from regrasp.session.options import PlayOptions
from regrasp.session.sham.timing import load
from regrasp.signals.errors import InputError
from tests.clinic.records.invented import ANNA
from tests.clinic.studies.invented import RITA, begin_visit, enrol_pair, lend, study_with_donor
from tests.clinic.visits.planned import planned, step

ARMS = "REAL", "SHAM"


@pytest.fixture
def study(clinic):
    made = study_with_donor(clinic)
    for code in ARMS:
        planned(clinic, code=code, setup={"headless": True})
    enrol_pair(clinic, made)
    return made


def options_of(clinic, code):
    return begin_visit(clinic, code)[1].prepare(ANNA, 0, afresh=False)[0]


def replan(clinic, *steps):
    for code in ARMS:
        plans.save(clinic, ANNA, code, plans.current(clinic, ANNA, code).but(steps=steps))


def refusal(clinic):
    real, sham = (brief(clinic, ANNA, code).obstacles for code in ARMS)
    assert real == sham
    return " ".join(each.text for each in real)


def test_both_arms_are_blind_and_one_is_sham(clinic, study):
    real, sham = (options_of(clinic, code) for code in ARMS)
    assert (real.blind, real.sham, sham.blind) == (True, None, True)
    assert load(sham.sham) == donors.of_study(clinic, RITA, study.id)[0].timing


@pytest.mark.parametrize("visits_apart", [0, 1, 2])
def test_a_level_takes_its_donors_in_turn_however_it_is_planned(clinic, study, visits_apart):
    donors.add(clinic, RITA, study.id, lend(clinic, first_movement_s=2.0).id)
    (visit, levels), starts = begin_visit(clinic, "SHAM"), []
    for number in range(3):
        options, _ = levels.prepare(ANNA, 0, afresh=False)
        starts.append(load(options.sham).attempts[0].movements_s[0][0])
        for level in "two-hands", "first-steps":
            sessions.begin(clinic, ANNA, visit.id, level, options.out / f"{level}-{number}")
        for _ in range(visits_apart):
            visit, levels = begin_visit(clinic, "SHAM")
    assert starts in ([1, 2, 1], [2, 1, 2])


@pytest.mark.parametrize(
    ("planned_step", "message"),
    [
        (step("elbow-ball", trials=None), "no donor for it"),
        (step("look-and-take", trials=None), "has no sham"),
        (step(feedback__hold_s=0.75), "same settings"),
    ],
)
def test_a_level_is_refused_in_the_same_words_in_both_arms(clinic, study, planned_step, message):
    assert refusal(clinic) == ""
    replan(clinic, planned_step)
    assert message in refusal(clinic)


def test_a_simulated_donor_serves_no_person_in_either_arm(clinic, study):
    for code in ARMS:
        setups.save(clinic, ANNA, code, setups.current(clinic, ANNA, code).but(source="lsl:Cap"))
    assert "serve no person" in refusal(clinic)
    donors.add(clinic, RITA, study.id, lend(clinic, simulated=False).id)
    assert refusal(clinic) == ""


def test_a_donor_that_is_removed_during_a_visit_fails_the_level_in_both_arms(clinic, study):
    begun = [begin_visit(clinic, code)[1] for code in ARMS]
    donors.remove(clinic, RITA, study.id, donors.of_study(clinic, RITA, study.id)[0].id)
    for levels in begun:
        with pytest.raises(InputError, match="no donor for it"):
            levels.prepare(ANNA, 0, afresh=False)


def test_a_lesson_needs_no_donor(clinic, study):
    replan(clinic, step("first-steps", trials=None, runs=None))
    assert [options_of(clinic, code).sham for code in ARMS] == [None, None]


@pytest.mark.parametrize("code", ARMS)
@pytest.mark.parametrize("ending", ["withdrawal", "closing"])
def test_leaving_stops_the_visit_and_later_ones_are_ordinary(clinic, study, code, ending):
    _, levels = begin_visit(clinic, code)
    participations.unblind(clinic, ANNA, code, study.id, "It changes no treatment")
    levels.check_still_confirmed(ANNA)
    shown = brief(clinic, ANNA, code)
    if ending == "closing":
        studies.close(clinic, RITA, study.id)
    else:
        participations.withdraw(clinic, ANNA, code, study.id)
    with pytest.raises(ConflictError, match="left a study"):
        levels.check_still_confirmed(ANNA)
    assert not brief(clinic, ANNA, code).is_as(shown)
    later = options_of(clinic, code)
    assert (later.blind, later.sham) == (False, None)


def test_the_terminal_plays_nobody_in_a_study_and_no_sham_outside_one(clinic, study, monkeypatch):
    monkeypatch.setenv("REGRASP_CLINIC", str(clinic.folder))
    monkeypatch.delenv("REGRASP_DATABASE", raising=False)
    planned(clinic, code="OPEN")

    def said(code, **more):
        with pytest.raises(InputError) as refused:
            play_from_record(code, PlayOptions(level="two-hands", source="simulated", **more))
        assert visits.of_patient(clinic, ANNA, code) == []
        return str(refused.value).replace(code, "")

    assert said("REAL") == said("SHAM") and "in the console" in said("REAL")
    assert "neither sham nor blind" in said("OPEN", sham=clinic.folder)
