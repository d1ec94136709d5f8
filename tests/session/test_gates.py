"""Cued trials that need the gaze or a muscle as well as the decoder."""

from collections import Counter

import numpy as np
import pytest

from regrasp.levels.schema import Level
from regrasp.session.gating.for_level import gates_for
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.arm_labels import side_of
from regrasp.signals.channels import Layout, channel_type
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import InputError
from regrasp.signals.movement import OBJECTS
from tests.session.scripted import AGREES, SFREQ, Echo, RestingEcho, Rig

TAKE = {"movement": "take", "hands": "right"}
CUP, BALL, BLOCK = (x for x, _ in OBJECTS.values())


def taking(sensors, markers=None, **tables):
    model = RestingEcho().fit(y=("right", "rest"))
    return Rig(markers, model, sensors=sensors, task=TAKE, gates={"gaze": True}, **tables)


def tries(cue, since):
    return AGREES["right"]


def look_for_the_cup(x, cue="right", chunk=7):
    sensors = {"Gaze x": lambda trial, since: x(since) if trial else 0.0, "Gaze y": lambda *_: 0.5}
    rig = taking(sensors, [Marker(100, cue), Marker(100, "action/cup")])
    return rig.play(7, tries, chunk)


def between(start, stop, inside, outside):
    return lambda since: np.where((start <= since) & (since < stop), inside, outside)


@pytest.mark.parametrize("chunk", [1, 7])
@pytest.mark.parametrize(
    ("x", "moves", "interruptions"),
    [
        (lambda since: CUP, [1.5, 4], 0),
        (lambda since: BALL, [], 0),
        (between(2, 2.2, CUP, BALL), [], 0),
        (between(0, 2, BALL, CUP), [2.3, 4.8], 0),
        (between(2, 2.3, np.nan, CUP), [1.5, 4], 0),
        (between(2, 2.1, BLOCK, CUP), [1.5, 4], 0),
        (between(2, 2.4, BLOCK, CUP), [1.5, 2.2], 1),
        (between(2, 3, np.nan, CUP), [1.5, 2.55], 1),
    ],
    ids=["right", "wrong", "too brief", "late", "blink", "glance", "away", "eyes shut"],
)
def test_the_movement_needs_the_gaze_on_its_object(x, moves, interruptions, chunk):
    rig = look_for_the_cup(x, chunk=chunk)
    assert [time - 1 for time, _ in rig.log("feedback/")] == pytest.approx(moves)
    assert rig.protocol.figures()["gaze"]["interruptions"] == interruptions
    assert len(rig.log("interruption")) == interruptions


@pytest.mark.parametrize(
    ("x", "picked", "outcome"), [(CUP, "cup", "false"), (BALL, "ball", "rested")]
)
def test_a_false_activation_needs_the_gaze_too(x, picked, outcome):
    rig = look_for_the_cup(lambda since: x, "rest")
    assert (rig.outcomes, [label for _, label in rig.log("pick/")]) == (
        [outcome],
        [f"pick/{picked}"],
    )
    assert ((x, 0.5), picked) in {(view.gaze, view.picked) for view in rig.views}


def test_objects_have_equal_shares_and_a_void_trials_comes_again():
    sensors = {"Gaze x": lambda *_: CUP, "Gaze y": lambda *_: 0.5}
    rig = taking(sensors, runs={"trials": 6, "feedback_rest": 0}).play(7, tries)
    rig.protocol.interrupt("a fault")
    void, *others = rig.play(patient=tries).trials
    assert Counter(trial.action for trial in others) == dict.fromkeys(OBJECTS, 2)
    assert (void.action, len(rig.log("action/"))) == (others[-1].action, 7)
    assert {trial.action for trial in others if trial.outcome == "hit"} == {"cup"}
    assert rig.protocol.figures()["gaze"]["right_pick_rate"] == 1 / 3


def eog(v_per_width, looks_at=lambda trial: trial.action, until_s=9):
    """On a large offset, with noise, a blink in each trial and a drift of 8 µV a second."""
    rng, count = np.random.default_rng(0), [0]

    def volts(trial, since):
        count[0] += len(since)
        turn = OBJECTS[looks_at(trial)][0] - 0.5 if trial else 0.0
        eyes = v_per_width * between(0.3, until_s, turn, 0.47 * (since > until_s))(since)
        blink = between(2, 2.15, 100e-6, 0)(since)
        noise = rng.normal(0, 8e-6, len(since))
        return 0.02 + 8e-6 * count[0] / SFREQ + noise + (eyes + blink) * bool(trial)

    return {"HEOG": volts}


SIX = {"trials": 6, "feedback_rest": 0}


@pytest.mark.parametrize("v_per_width", [400e-6, -900e-6])
@pytest.mark.parametrize(("until_s", "interruptions"), [(9, 0), (2.5, 6)])
def test_eog_is_calibrated_in_a_practice_run(v_per_width, until_s, interruptions):
    rig = taking(eog(v_per_width, until_s=until_s), runs=SIX).play(patient=tries)
    assert [trial.run.scripted for trial in rig.trials] == [True] * 6 + [False] * 6
    assert (rig.outcomes[6:], rig.heard.warnings) == (["hit"] * 6, [])
    assert rig.protocol.figures()["gaze"]["interruptions"] == interruptions


def test_eog_does_not_credit_a_look_at_the_wrong_object():
    wrong = {"cup": "block", "ball": "cup", "block": "ball"}
    sensors = eog(400e-6, lambda t: t.action if t.run.scripted else wrong[t.action])
    rig = taking(sensors, runs={**SIX, "trials": 3}).play(patient=tries)
    assert rig.outcomes[6:] == ["miss"] * 3


def test_eog_without_looks_picks_nothing_and_says_so():
    rig = taking(eog(0), runs=SIX).play(patient=tries)
    assert (rig.outcomes[6:], rig.log("pick/")) == (["miss"] * 6, [])
    assert "not shown clear looks" in rig.heard.warnings[0]


def muscles(names, **level):
    layout = Layout(names, tuple(map(channel_type, names)), 500.0)
    return gates_for(Level(name="a", title="A", **{"gates": {"emg": True}, **level}), layout)


@pytest.mark.parametrize(
    ("level", "quiet_s", "open_for"),
    [
        ({}, 0, {"left"}),
        ({}, 0.8, {"left"}),
        ({}, 1.5, set()),
        ({"protocol": "self-paced"}, 0, {"left"}),
        ({"protocol": "self-paced"}, 0.8, set()),
        ({"gates": {"emg": True, "muscles": ["EMG neck"]}}, 0, set()),
    ],
)
def test_a_muscle_opens_the_gate_for_its_own_arm(level, quiet_s, open_for):
    gates = muscles(("EMG_L flexor", "EMG-right", "EMG neck"), **level)
    data = np.random.default_rng(0).normal(0, 3e-6, (3, 5500 + round(500 * quiet_s)))
    data[0, 5000:5500] *= 20
    gates.push(data)
    for cues in ([("left", None), ("right", None)], [("rest", "left"), ("rest", "right")]):
        trials = [Trial(1, Run(1, 1), cue, 0, 9000, decoy) for cue, decoy in cues]
        assert {t.decoy or t.cue for t in trials if gates.is_open(t)} == open_for


@pytest.mark.parametrize(
    ("label", "side"),
    [
        ("EMG right ECR-L", "right"),
        ("left FC-R", "left"),
        ("EMG_L", "left"),
        ("radialis", None),
        ("FlexorLeft", "left"),
        ("EMG R ECR-L", None),
        ("EMG upright trunk", None),
    ],
)
def test_an_arms_name_outweighs_a_letter_of_the_muscles(label, side):
    assert side_of(label) == side


@pytest.mark.parametrize(
    ("names", "level", "message"),
    [
        (("C3",), {}, "needs an EMG channel"),
        (("EMG 1",), {"gates": {"emg": True, "muscles": ["EMG 2"]}}, "needs EMG 2"),
        (("EMG-left",), {}, "no muscle of the right arm"),
        (("EOG_V",), {"gates": {"gaze": True}, "task": TAKE}, "horizontal EOG"),
        (("VEOG", "Gaze x"), {"gates": {"gaze": True}, "task": TAKE}, "horizontal EOG"),
    ],
)
def test_a_gate_without_its_channels_is_refused(names, level, message):
    with pytest.raises(InputError, match=message):
        muscles(names, **level)


def test_nothing_starts_again_after_a_look_away_with_any_decoder():
    sensors = {"Gaze x": lambda _, t: between(2, 2.4, BLOCK, CUP)(t), "Gaze y": lambda *_: 0.5}
    markers, model = (
        [Marker(100, "right"), Marker(100, "action/cup")],
        Echo().fit(y=("rest", "right")),
    )
    rig = Rig(markers, model, sensors=sensors, task=TAKE, gates={"gaze": True}).play(7, tries)
    assert [label for _, label in rig.log("feedback/")] == ["feedback/right", "feedback/off"]


def test_a_trackers_other_channels_are_no_axes():
    sensors = {"Gaze validity": lambda *_: 1, "Gaze x": lambda *_: CUP, "Gaze y": lambda *_: 0.5}
    rig = taking(sensors, [Marker(100, "right"), Marker(100, "action/cup")])
    assert rig.play(7, tries).outcomes == ["hit"]
