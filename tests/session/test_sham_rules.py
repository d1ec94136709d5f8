"""Sham trials, with decoders whose answers a test dictates."""

from dataclasses import replace

import numpy as np
import pytest

from regrasp.session.self_paced.own_time import OwnTime
from regrasp.session.self_paced.sensor import OnsetSensor
from regrasp.session.sham.control import Control
from regrasp.session.sham.timing import BorrowedTrial, Timing
from tests.session import whole_runs
from tests.session.scripted import AGREES, SFREQ, Echo, RestingEcho, Rig
from tests.session.test_self_paced import CHANNELS, patient, waits

MISS = RESTED = BorrowedTrial()
NO_REST = {"feedback_rest": 0}
PATIENTS = {
    "tries": lambda cue, since: AGREES[cue],
    "does nothing": lambda cue, since: 0.5,
    "does the opposite": lambda cue, since: 1 - AGREES[cue],
}


def hit(*movements_s):
    return BorrowedTrial(earned=True, movements_s=movements_s, steadiness=0.8)


def heard(after_s):
    return BorrowedTrial(earned=True, detection_s=after_s)


def sham(*attempts, rests=(), blind=False):
    timing = Timing(level="test", shape={}, simulated=True, attempts=attempts, rests=rests)
    return Control(timing, blind=blind)


def movements(rig):
    return [row["movements_s"] for row in rig.protocol.figures()["trials"]]


def self_paced(control, false_per_minute=1.0, **options):
    def begin(stage, layout):
        return OwnTime(replace(stage, control=control), 0, OnsetSensor("auto", layout, "right"))

    model = whole_runs.Dictated(["Score"], false_per_minute=false_per_minute)
    return whole_runs.Rig(begin, CHANNELS, model, **options)


def test_all_that_the_patient_sees_is_the_same_whatever_they_do():
    def views(behaviour, control):
        runs = {"trials": 6, "feedback_rest": 0.34}
        tables = {"scene": {"bar": True}, "difficulty": {"success_rate": 0.7}, "runs": runs}
        return Rig(model=RestingEcho().fit(), control=control, **tables).play(1000, behaviour).views

    lent, rests = (hit((2, 4.5)), MISS, hit((2.5, 5))), (BorrowedTrial(earned=True), RESTED)
    first, *others = (views(each, sham(*lent, rests=rests)) for each in PATIENTS.values())
    assert others == [first, first]
    assert first[-1].hits >= 2 and {view.bar for view in first} > {0}
    assert len({views(each, None)[-1].score for each in PATIENTS.values()}) > 1


@pytest.mark.parametrize("chunk", [1, 7, 20])
def test_a_movement_that_came_and_went_is_repeated_as_it_was(chunk):
    lent = hit((1.5, 2), (3, 4.5)), MISS
    rig = Rig(control=sham(*lent), runs={"trials": 2}).play(chunk=chunk)
    assert movements(rig) == [[[1.5, 2], [3, 4.5]], []]
    assert rig.outcomes == ["hit", "miss"]


def test_rest_trials_follow_the_donors_rest_trials_and_move_nothing():
    control = sham(hit((2, 4.5)), rests=(BorrowedTrial(earned=True), RESTED))
    runs = {"trials": 4, "feedback_rest": 0.5}
    rig = Rig(model=RestingEcho().fit(), control=control, runs=runs).play()
    rests = [trial for trial in rig.trials if trial.cue == "rest"]
    assert [(trial.outcome, trial.movements) for trial in rests] == [("false", []), ("rested", [])]


def test_sham_is_marked_and_never_counts_as_accuracy_though_the_decoder_is_recorded():
    real, rig = Rig().play(), Rig(control=sham(hit((2, 3)))).play()
    assert rig.decisions == real.decisions
    assert [time for time, _ in rig.log("sham")] == [time for time, _ in rig.log("cue/")]
    told = [e for e in rig.events if e.trial_type.startswith(("feedback/", "outcome/"))]
    assert len(told) == 12 and all(event.detail.startswith("sham") for event in told)
    assert not any("sham" in event.trial_type + event.detail for event in real.events)

    figures, earned = rig.protocol.figures(), real.protocol.figures()
    for key in ("accuracy", "accuracy_whole_trial", "hit_rate", "confusion", "runs", "n_trials"):
        assert earned[key] and not figures[key], key
    assert figures["scores"]["classification"]["n_hits"] == 0 < figures["score"]
    rows = {
        (r["sham"], r["choice_whole_trial"], r["classification"]["right"])
        for r in figures["trials"]
    }
    assert rows == {(True, None, None)}


def test_calibration_is_the_same_in_both_arms_and_takes_nothing_from_the_donor():
    runs = {"trials": 10, "calibration": 1, "after_refit": 0}
    controls = Control(blind=True), sham(MISS, hit((2, 3)))
    real, rig = (Rig(model="Echo", control=each, runs=runs).play() for each in controls)
    assert [e for e in rig.events if e.run == 1] == [e for e in real.events if e.run == 1]
    assert [trial.sham for trial in rig.trials] == [False] * 10 + [True] * 10
    assert rig.outcomes[10:12] == ["miss", "hit"]
    assert rig.protocol.position == real.protocol.position


def test_a_short_donor_keeps_its_hit_rate_and_gives_no_pattern():
    lent = [hit((start, 4.5)) for start in (1.5, 2, 2.5)] + [MISS] * 2
    played = movements(Rig(control=sham(*lent), runs={"trials": 20}).play(chunk=20))
    laps = [played[first : first + 5] for first in range(0, 20, 5)]
    assert laps[0] == [[[1.5, 4.5]], [[2, 4.5]], [[2.5, 4.5]], [], []]
    assert all(sorted(lap) == sorted(laps[0]) for lap in laps)
    assert len({str(lap) for lap in laps}) == 4


def test_a_void_trial_leaves_its_timing_to_the_next():
    rig = Rig(control=sham(hit((2, 4)), MISS), runs={"trials": 2})
    while not rig.protocol.moving:
        rig.play(0.1)
    rig.protocol.pause("Stopped.")
    assert rig.protocol.feedback(0.0).side is None
    rig.protocol.resume()
    assert rig.play().outcomes == ["void", "hit", "miss"]


@pytest.mark.parametrize(
    ("model", "gap_s", "expected"),
    [
        (RestingEcho, (3, 3.2), [[2, 3]]),
        (RestingEcho, (1.8, 2.2), [[2.7, 4.5]]),
        (Echo, (3, 3.2), [[2, 3]]),
        (Echo, (1, 5.1), []),
    ],
)
def test_an_unusable_signal_ends_a_sham_movement_and_lets_none_begin(model, gap_s, expected):
    def spoilt(cue, since):
        return np.nan if gap_s[0] <= since + 1e-6 < gap_s[1] else 0.5

    rig = Rig(model=model().fit(), control=sham(hit((2, 4.5))), runs={"trials": 1, **NO_REST})
    told_unusable = False
    while not rig.trials or rig.protocol.trial:
        rig.play(0.05, spoilt)
        told_unusable |= not rig.protocol.feedback(0.0).usable
    assert movements(rig) == [expected]
    assert rig.outcomes == ["hit" if expected else "void"]
    assert told_unusable == (model is Echo or gap_s[0] < 2)  # as in a real trial


def test_a_harder_trial_than_the_donors_starts_later_or_is_missed():
    bounds = {"hold_s": {"easiest": 0.5, "hardest": 1.5}, "time_s": {"easiest": 4, "hardest": 2}}
    control, runs = sham(hit((1.5, 3)), hit((3.5, 5))), {"trials": 2}
    rig = Rig(control=control, runs=runs, difficulty={"start": 1, **bounds}).play()
    assert movements(rig) == [[[2.5, 4]], []]


def test_a_blind_real_sessions_bar_shows_the_feedback_and_not_the_decoder():
    def bars(control):
        views = Rig(control=control, scene={"bar": True}).play().views
        return {(view.moving, round(view.bar, 2)) for view in views}

    assert bars(Control(blind=True)) == {(None, 0), ("left", -1), ("right", 1)}
    assert (None, 0.9) in bars(None)


@pytest.mark.parametrize("does", [{}, {"score": [(1, 1.5)], "muscle": [(0, 15)]}])
def test_a_self_paced_sham_moves_at_the_donors_time_whatever_the_gate_and_decoder_say(does):
    control = sham(heard(3.2), heard(7.5), MISS)
    rig = self_paced(control, gate=whole_runs.LastRowGate(), runs={"trials": 3})
    rig.play(patient(rig, gyro=[(3.3, 4)], **does))
    assert rig.outcomes == ["hit", "hit", "miss"]
    assert waits(rig) == pytest.approx([3.2, 7.5])
    assert waits(rig, "feedback/off") == pytest.approx([5.7, 10])
    assert len(rig.times("detection")) == 3 * bool(does)
    figures = control.marked(rig.figures)
    assert figures["sham"] and figures["hit_rate"] is None
    assert {key for key, value in figures["self_paced"].items() if value} == {"onsets_from"}


def test_a_sham_catch_trial_runs_its_whole_time_and_moves_nothing():
    runs = {"trials": 4, "feedback_rest": 0.5}
    rig = self_paced(sham(MISS, rests=(heard(2), RESTED)), runs=runs).play(lambda _: [0, 0, 0])
    catches = [trial for trial in rig.protocol.trials if trial.cue == "rest"]
    assert [(t.outcome, t.end - t.onset) for t in catches] == [
        ("false", 15 * SFREQ),
        ("rested", 15 * SFREQ),
    ]
    assert not any(feedback.side for feedback in rig.feedback)


def test_a_self_paced_sham_waits_for_a_usable_signal():
    rig = self_paced(sham(heard(3)))
    rig.play(lambda time: [np.nan if 2 <= rig.since_cue(time) < 3.95 else 0, 0, 0])
    assert waits(rig) == pytest.approx([4, 4])


def test_a_gap_voids_a_self_paced_sham_movement():
    rig = self_paced(sham(heard(3)))
    rig.play(lambda time: [np.nan if rig.since_cue(time) >= 4 else 0, 0, 0], seconds=14)
    assert rig.protocol.trials[0].void_reason == "the signal has a gap"
    assert waits(rig, "feedback/off") == pytest.approx([4.05], abs=0.05)


def test_a_distrusted_model_is_told_alike_in_both_arms_and_with_no_figure():
    told = []
    for control in (Control(blind=True), sham(heard(1), blind=True)):
        rig = self_paced(control, false_per_minute=7.0).play(lambda _: [1, 0, 0])
        assert [trial.trusted for trial in rig.protocol.trials] == [False, False]
        told.append(rig.heard.warnings[0])
    assert told[0] == told[1] and "no device will act" in told[0] and "7" not in told[0]
