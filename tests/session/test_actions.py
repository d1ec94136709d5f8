"""The targets and grips of one arm as classes, and recalibrating an earlier model."""

from collections import Counter

import pytest

from regrasp.decoding.chance import chance_bound
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.hardware.sources.paced import Simulation
from regrasp.levels.schema import Level
from regrasp.session.classes import repertoire_of
from regrasp.session.options import PlayOptions
from regrasp.session.plan import plan_runs
from regrasp.session.preparation import prepare
from regrasp.signals.chunk import Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.movement import GRIPS
from tests.session.scripted import Chooser, Rig

CLASSES = sorted([*GRIPS, "rest"])
TASK = {"movement": "grips", "hands": "left"}


def gripping(markers=None, **tables):
    return Rig(markers, Chooser().fit(y=CLASSES), task=TASK, **tables)


def obeys(cue, since):
    return CLASSES.index(cue)


def test_the_cue_is_the_grip_and_all_that_moves_is_the_arm():
    rig, feedback = gripping(runs={"trials": 5}), set()
    while not rig.protocol.finished:
        protocol = rig.play(0.5, obeys).protocol
        now, prompt = protocol.feedback(0), protocol.prompt_in(protocol.view)
        if trial := now.trial:
            feedback.add((now.side, trial.action))
            arms = ("rest", "left") if trial.decoy else ("left", None)
            assert (prompt.cue, prompt.decoy, prompt.action) == (*arms, trial.decoy or trial.cue)
    assert sorted(label for _, label in rig.log("cue/")) == [f"cue/{name}" for name in CLASSES]
    assert {action for side, action in feedback if side == "left"} == set(GRIPS)
    assert {(view.cue, view.action) for view in rig.views} == {
        (None, None),
        *(("left", grip) for grip in GRIPS),
    }
    assert Counter(rig.outcomes) == {"hit": 4, "rested": 1}


def test_the_bar_grows_towards_the_arm_only_for_the_grip_that_is_shown():
    tables = {"scene": {"bar": True}, "runs": {"trials": 4, "feedback_rest": 0}}
    rig = gripping(**tables)
    rig.play(patient=lambda cue, since: obeys("pinch" if cue == "key" else cue, since))
    assert {view.action for view in rig.views if view.bar < -0.5} == set(GRIPS) - {"key"}
    assert max(view.bar for view in rig.views) == 0


def test_a_wrong_grip_moves_nothing_and_shows_in_the_confusion_table():
    rig = gripping(runs={"trials": 8, "feedback_rest": 0})
    rig.play(patient=lambda cue, since: obeys("pinch" if cue == "key" else cue, since))
    result = rig.protocol.figures()
    assert {row["cue"] for row in result["trials"] if row["outcome"] == "miss"} == {"key"}
    assert (result["accuracy"], result["chance_bound"]) == (0.75, chance_bound(8, chance=0.25))
    assert result["confusion"]["key"] == {"pinch": 2, "key": 0, "cylinder": 0, "point": 0}


def test_a_grip_is_seen_through_once_it_has_begun():
    rig = gripping([Marker(100, "cue/key")])
    rig.play(7, lambda cue, since: obeys(cue if since < 1.7 else "rest", since))
    assert rig.log("feedback/") == [(2.5, "feedback/left"), (5, "feedback/off")]


@pytest.mark.parametrize("decoy_at", [100, 109])
def test_a_marked_rest_trial_is_false_only_for_its_decoy(decoy_at):
    markers = [(100, "rest"), (decoy_at, "decoy/key"), (700, "rest"), (700, "decoy/point")]
    rig = gripping([Marker(*each) for each in markers])
    rig.play(13, lambda cue, since: obeys("key", since), chunk=1)
    assert [(t.action, t.outcome) for t in rig.trials] == [("key", "false"), ("point", "rested")]


def test_a_decoder_that_lacks_rest_learns_it_as_a_class_of_the_listed_actions():
    task, runs = {**TASK, "actions": ["point", "key"]}, {"trials": 6, "feedback": 0}
    rig = Rig(model="Chooser", task=task, runs=runs).play(patient=obeys)
    assert Counter(rig.last_model().fitted_[1]) == {"key": 4, "point": 4, "rest": 4}


def test_an_earlier_model_learns_a_short_first_run_with_no_break_after_it():
    rig = gripping(runs={"recalibration": 5, "calibration_rest": 0.2}).play(patient=obeys)
    assert [trial.model for trial in rig.trials] == [None] * 5 + [2] * 4
    assert sorted(rig.last_model().learnt_) == CLASSES
    assert not rig.log("phase/break")


def test_a_recordings_cues_are_shared_out_over_runs_of_any_length():
    level = PlayOptions(level="grips", source="").load_level()
    assert [run.n_trials for run in plan_runs(level, has_model=True, n_cues=30)] == [5, 22, 3]


def test_a_two_class_decoder_gets_rest_trials_to_count_but_not_to_learn():
    runs = {"trials": 10, "calibration": 1, "always_rest": True}
    rig = Rig(model="Echo", runs=runs).play()
    assert Counter((t.run.kind, t.cue == "rest") for t in rig.trials) == {
        ("calibration", False): 10,
        ("feedback", False): 8,
        ("feedback", True): 2,
    }


def test_cues_name_the_levels_own_classes():
    cues = CueMap.parse("1=Pinch,2=rest", actions=GRIPS)
    assert list(map(cues.get, ["1", "2", "cue/key", "key"])) == ["pinch", "rest", "key", None]
    assert (CueMap(actions=GRIPS).get("key"), CueMap().get("key")) == ("key", None)
    with pytest.raises(InputError, match="one of pinch, key, cylinder, point, rest"):
        CueMap.parse("1=left", actions=GRIPS)


def test_an_action_that_the_movement_lacks_is_refused():
    with pytest.raises(InputError, match=r"fist.*Choose from: pinch"):
        repertoire_of(Level(name="a", title="A", task={**TASK, "actions": ["fist"]}))


@pytest.mark.parametrize(
    ("level", "task", "more", "message"),
    [
        ("squeeze", "grips", {}, "2 or more EEG channels"),
        ("four-targets", "targets", {"decoder": "csp-lda"}, "two classes apart"),
        ("grips", "grips", {"trials": 10}, "each action and for rest. Raise --trials to 16"),
        ("look-and-take", "grasp", {}, "Gaze x"),
    ],
)
def test_what_cannot_work_is_refused_before_the_first_trial(level, task, more, message):
    options = PlayOptions(level=level, source="simulated", **more)
    source = Simulation(SimulatedPatient(Traits(task=task)), realtime=False)
    with pytest.raises(InputError, match=message):
        prepare(options, options.load_level(), source, 0, None, print)
