"""Rest trials, one hand against rest, and the single movement of a decoder that sums evidence."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from regrasp.session.calibration import UNCUED_REST, cut_epochs
from regrasp.session.offline import play_offline
from regrasp.session.summary import figures
from regrasp.signals.chunk import Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.recording import Recording
from tests.session.scripted import AGREES, LAYOUT, SFREQ, Echo, Learner, RestingEcho, Rig


def resting(markers=None, classes=("left", "right", "rest"), **more):
    return Rig(
        markers and [Marker(*each) for each in markers], RestingEcho().fit(y=classes), **more
    )


def recording_of(rig):
    markers = [Marker(e.sample, e.trial_type, e.duration) for e in rig.events]
    markers.sort(key=lambda marker: marker.sample)
    return Recording("session", LAYOUT, np.hstack(rig.signal), tuple(markers))


def test_a_rest_trial_has_its_sign_from_fixation_then_a_hands_cue_and_moves_nothing():
    rig = resting(runs={"trials": 10}).play(patient=lambda cue, since: AGREES["left"])
    shown = Counter((trial.cue, trial.decoy) for trial in rig.trials)
    assert shown == {
        ("left", None): 4,
        ("right", None): 4,
        ("rest", "left"): 1,
        ("rest", "right"): 1,
    }
    assert [time for time, _ in rig.log("decoy/")] == [time for time, _ in rig.log("cue/rest")]
    for number, trial in enumerate(rig.trials, 1):
        views = [v for v in rig.views if v.trial == number and v.phase not in ("waiting", "rest")]
        assert {view.phase for view in views} == {"fixation", "ready", "cue", "feedback"}
        assert {view.rest_sign for view in views} == {trial.cue == "rest"}
        assert {view.cue for view in views} == {None, trial.decoy or trial.cue}
        assert any(view.moving for view in views) == (trial.cue == "left")
    result = figures(rig.trials, SFREQ, feedback_felt=True)
    rests = {row["decoy"]: row["outcome"] for row in result["trials"] if row["cue"] == "rest"}
    assert (rests, result["false_activation_rate"]) == ({"left": "false", "right": "rested"}, 0.5)


def test_a_void_rest_trial_comes_again_with_its_decoy():
    rig = resting(runs={"trials": 1, "feedback_rest": 0.8}).play(7)
    rig.protocol.interrupt("a fault")
    first, second = rig.play().trials
    assert (rig.outcomes, second.decoy) == (["void", "rested"], first.decoy)


def test_rest_is_never_held_or_chosen():
    model = RestingEcho().fit()
    model.hold_rule = Echo().hold_rule  # one that does not know which class is rest
    rig = Rig(model=model, runs={"trials": 10}).play(patient=lambda cue, since: 0.48)
    assert rig.decisions[0].probabilities["rest"] > 0.99
    assert Counter(rig.outcomes) == {"miss": 8, "rested": 2}
    assert {(t.choice_whole_trial, t.choice_before_feedback) for t in rig.trials} == {("left",) * 2}


@pytest.mark.parametrize("decoy_at", [98, 100, 109])
def test_a_markers_decoy_may_come_just_before_or_after_its_cue(decoy_at):
    markers = sorted([(100, "rest"), (decoy_at, "decoy/right"), (700, "rest")])
    rig = resting(markers).play(13, lambda cue, since: AGREES["right"], chunk=1)
    assert [(t.decoy, t.false_activation) for t in rig.trials] == [("right", 1), (None, 0.5)]
    assert (rig.log("decoy/"), rig.protocol.unknown_markers) == ([(1, "decoy/right")], {})


@pytest.mark.parametrize(("hand", "bar"), [("left", -1), ("right", 1)])
def test_one_hand_is_played_against_rest(hand, bar):
    tables = {"task": {"hands": hand}, "scene": {"bar": True}, "runs": {"trials": 5}}
    rig = resting(classes=(hand, "rest"), **tables).play(patient=lambda cue, since: AGREES[hand])
    assert Counter(rig.outcomes) == {"hit": 4, "false": 1}
    assert {round(view.bar) for view in rig.views} == {0, bar}
    result = figures(rig.trials, SFREQ, feedback_felt=True)
    assert (result["accuracy"], result["false_activation_rate"]) == (None, 1)


def test_a_two_class_decoder_gets_rest_trials_only_with_one_hand():
    for hands, labels in (("both", {"left": 6, "right": 6}), ("left", {"left": 8, "rest": 4})):
        rig = Rig(model="Echo", task={"hands": hands}, runs={"trials": 6, "feedback": 0}).play()
        assert Counter(rig.last_model().fitted_[1]) == labels


def test_an_unforeseen_cue_that_has_no_class_is_void():
    (trial,) = resting([(100, "right")], classes=("left", "rest")).play(7).trials
    assert trial.void_reason == "the model has no class for right"


@pytest.mark.parametrize(
    ("patient", "times"),
    [
        (lambda cue, since: AGREES[cue], [1.5, 4]),
        (lambda cue, since: 0.5 if 1.6 < since < 2 else AGREES[cue], [1.5, 4]),
        (lambda cue, since: AGREES[cue] if since >= 3 else 0.5, [3.5, 5]),
        (lambda cue, since: np.nan if 2 <= since < 2.1 else AGREES[cue], [1.5, 2]),
        (lambda cue, since: np.nan if since >= 1.6 else AGREES[cue], [1.5, 1.6]),
    ],
    ids=["not prolonged", "not shortened", "to the end", "not restarted", "not made void"],
)
def test_a_trial_earns_one_movement(patient, times):
    rig = resting([(100, "left")])
    while rig.protocol.position < 700:
        feedback = rig.play(0.05, patient).protocol.feedback(0)
        assert feedback.usable  # else the supervisor latches a fault
    assert [time - 1 for time, _ in rig.log("feedback/")] == pytest.approx(times)
    assert rig.outcomes == ["hit"]


def test_with_summed_evidence_the_last_decision_is_the_whole_trials_choice():
    rig = resting([(100, "left")]).play(7, lambda cue, since: 0.05 if since < 4.9 else 0.6)
    (trial,) = rig.trials
    choices = trial.choice_before_feedback, trial.choice_during_feedback, trial.choice_whole_trial
    assert choices == ("left", None, "right")


@pytest.mark.parametrize(
    ("timing", "learnt_s"), [({}, 2.7), ({"scripted_s": 1}, 4), ({"feedback_s": 2}, 2)]
)
def test_scripted_movement_comes_late_and_is_not_learnt_in_play_or_from_the_recording(
    timing, learnt_s
):
    rig = Rig(model="RestingEcho", timing=timing, runs={"trials": 6, "feedback": 0}).play()
    X, y = rig.last_model().fitted_
    assert Counter(y) == {"left": 4, "right": 4, "rest/left": 2, "rest/right": 2}
    attempts = [trial.onset / SFREQ + learnt_s for trial in rig.trials if trial.cue != "rest"]
    assert [time for time, name in rig.log("scripted/") if name != "scripted/off"] == attempts
    epochs = cut_epochs(recording_of(rig), CueMap(), rig.level, LAYOUT.ch_names)
    for played, label, epoch, trial in zip(X, y, epochs, rig.trials, strict=True):
        end = trial.end if trial.cue == "rest" else trial.onset + learnt_s * SFREQ
        assert (np.nanmin(played[1]) - 1, np.nanmax(played[1])) == (trial.onset - 200, end)
        assert (epoch.label, epoch.data[1, -1]) == (label, end)


def test_a_marker_stream_with_no_rest_cues_teaches_rest_between_its_trials():
    onsets = [300, 1300, 2300, 3100]  # the last gap is too short
    markers = [Marker(*each) for each in zip(onsets, ["left", "right"] * 2, strict=True)]
    rig = Rig(markers, "RestingEcho", runs={"calibration": 1}).play(40)
    X, y = rig.models.decoder.fitted_
    assert y == ["left", "rest", "right", "rest", "left", "right"]
    assert (X[1, 1, 200] - 1, np.nanmax(X[1, 1])) == (800 + 150, 1300)
    assert rig.heard.warnings == [UNCUED_REST]


def test_a_decoders_notice_reaches_the_therapist():
    rig = resting([(100, "left")])
    push = rig.models.memory.push
    rig.models.memory.push = lambda data: push(data * [[1], [0]])
    assert set(rig.play(7).heard.warnings) == {"C4 is flat, and is left out"}


def test_offline_play_gives_the_trials_of_live_play():
    model = Learner(sfreq=SFREQ, ch_names=LAYOUT.ch_names, tmin=-2.0)
    model.fit(np.ones(3), ["left", "right", "rest"]).adapts = False
    rng = np.random.default_rng(0)
    rig = Rig(model=model, runs={"trials": 30}).play(patient=lambda cue, since: rng.random())
    assert set(rig.outcomes) == {"hit", "miss", "rested", "false"}
    epochs = cut_epochs(recording_of(rig), CueMap(), rig.level, LAYOUT.ch_names, whole=True)
    for live, epoch in zip(rig.trials, epochs, strict=True):
        offline, shift = play_offline(model, rig.level, epoch), live.onset - 200
        moved = offline.first_feedback and offline.first_feedback + shift
        of_play = ("number", "run", "model", "refits", "trusted", "score", "moved_s", "movements")
        place = {key: getattr(live, key) for key in of_play}
        assert live == replace(
            offline, onset=live.onset, end=live.end, first_feedback=moved, **place
        )
