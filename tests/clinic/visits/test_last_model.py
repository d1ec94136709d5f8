import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from regrasp.clinic.planning.steps import level_for
from regrasp.clinic.records import sessions, visits
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.station.briefing import brief
from regrasp.clinic.station.last_model import carries_over, last_model, what_a_fit_fixes
from regrasp.clinic.station.step_play import play_options, record_finished
from regrasp.levels.schema import Level
from regrasp.session.play import play
from tests.clinic.visits.planned import planned, step


@pytest.fixture
def add_session(clinic, therapist, simulated_session):
    """Records a copy of a session that was really played, with changes to its summary."""
    planned(clinic)

    def add(name, *, source="simulated", usable=True, **changes):
        folder = clinic.patient_folder("P001") / "sessions" / name
        shutil.copytree(simulated_session["session"], folder)
        summary = json.loads((folder / "summary.json").read_text())
        summary |= {"session": str(folder), **changes}
        summary["settings"]["options"]["source"] = source
        summary["models"][-1]["usable"] = usable
        (folder / "summary.json").write_text(json.dumps(summary))
        visit = visits.begin(clinic, therapist, "P001", Plan(), Setup())
        record_finished(clinic, therapist, visit.id, summary)
        return folder

    return add


@pytest.fixture
def find(clinic, therapist):
    def folder_of_model(source="simulated", **settings):
        played = sessions.of_patient(clinic, therapist, "P001")
        found = last_model(clinic, therapist, played, level_for(step(**settings)), source)
        return found and found.path.parent

    return folder_of_model


def test_the_newest_usable_model_is_taken(add_session, find):
    add_session("oldest")
    good = add_session("good")
    add_session("guessing", usable=False)
    (add_session("damaged") / "summary.json").write_text("{")
    for model in add_session("lost").glob("model-*.json"):
        model.unlink()
    assert find() == good


def test_a_simulated_model_never_serves_a_real_signal_nor_the_reverse(add_session, find):
    simulated = add_session("simulated")
    add_session("simulated-over-a-stream", source="lsl")
    assert find("lsl") is None
    real = add_session("real", source="lsl", simulated=False)
    assert (find("lsl"), find("lsl:another"), find()) == (real, None, simulated)


@pytest.mark.parametrize(
    "settings",
    [{"task__hands": "left"}, {"decoder__name": "csp-lda"}, {"decoder__slow_potentials": False}],
)
def test_another_arm_or_decoder_gets_no_model(add_session, find, settings):
    add_session("played")
    assert find() and find(**settings) is None


@pytest.mark.parametrize("name", ["two-hands", "grips", "elbow-ball", "reach-the-glass"])
def test_a_level_is_the_same_after_its_way_through_a_summary(name):
    level = level_for(step(name).but(settings={}))
    stored = Level.model_validate_json(level.model_dump_json())
    assert what_a_fit_fixes(stored) == what_a_fit_fixes(level)


def test_only_decoders_that_can_meet_a_new_day_carry_over():
    names = ("two-hands", "grips", "elbow-ball", "free-arm", "squeeze", "first-steps")
    carried = [name for name in names if carries_over(level_for(step(name).but(settings={})))]
    assert carried == ["two-hands", "grips", "elbow-ball"]


@pytest.mark.slow
def test_the_engine_plays_on_from_the_model_unless_it_is_to_calibrate_afresh(
    add_session, clinic, therapist
):
    add_session("yesterday")
    assert brief(clinic, therapist, "P001", afresh=True).steps[0].model is None
    today = brief(clinic, therapist, "P001")
    level, model = level_for(step(trials=2)), today.steps[0].model.path
    options = play_options(clinic, today.patient, today.setup, level, visit_number=2, model=model)
    summary = play(replace(options, fast=True))
    first = json.loads((Path(summary["session"]) / "model-1.json").read_text())
    assert first["fitted_on"] == json.loads(model.read_text())["fitted_on"]
    assert summary["ended"] == "completed"
