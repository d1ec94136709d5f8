"""The protocol, with a decoder that says whatever the first channel holds."""

from collections import Counter

import numpy as np
import pytest

from regrasp.levels.schema import Level
from regrasp.session.plan import plan_runs
from regrasp.session.summary import figures
from regrasp.session.trial import Trial
from regrasp.session.void_streak import UnusableSignalError
from regrasp.signals.chunk import Marker
from tests.session.scripted import AGREES, SFREQ, EchoStream, Rig


def test_a_trial_keeps_the_papers_times():
    rig = Rig().play()
    cue = rig.protocol.trials[0].cue
    assert [(time - 2, name) for time, name in rig.log()[1:10]] == [
        (0, "phase/fixation"),
        (2, "phase/ready"),
        (3, f"cue/{cue}"),
        (4, "phase/feedback"),
        (4.5, f"feedback/{cue}"),
        (8, "feedback/off"),
        (8, "outcome/hit"),
        (8, "phase/rest"),
        (10, "phase/fixation"),
    ]
    assert rig.protocol.view.score == 4 * (10 + 5 + 5 + 20)


@pytest.mark.parametrize("chunk", [1, 20])
def test_chunks_change_nothing(chunk):
    assert Rig().play(chunk=chunk).log() == Rig().play().log()


def test_a_stream_that_can_work_ahead_gets_its_samples_as_they_come(monkeypatch):
    usual, n_seen = Rig().play(10, chunk=1), []

    def work_ahead(stream):
        n_seen.append(sum(part.shape[1] for part in stream._parts))

    monkeypatch.setattr(EchoStream, "work_ahead", work_ahead, raising=False)
    assert Rig().play(10, chunk=1).entries == usual.entries
    assert n_seen[:7] == list(range(300, 307))  # from 2 s before the cue to 1 s after, and on


@pytest.mark.parametrize(
    "patient",
    [
        lambda cue, since: 1 - AGREES[cue],
        lambda cue, since: 0.55 if cue == "right" else 0.45,
        lambda cue, since: AGREES[cue] if since % 0.5 < 0.4 else 0.5,
        lambda cue, since: AGREES[cue] if since < 1.2 else 0.5,
    ],
    ids=["the wrong hand", "under the threshold", "never held", "before feedback only"],
)
def test_nothing_moves_for(patient):
    rig = Rig().play(patient=patient)
    assert rig.outcomes == ["miss"] * 4
    assert {(view.moving, view.score) for view in rig.views} == {(None, 0)}


def test_the_movement_lasts_only_while_the_decoder_agrees():
    rig = Rig().play(10, lambda cue, since: 0.5 if 2.5 <= since < 3 else AGREES[cue])
    assert [time - 5 for time, _ in rig.log("feedback/")] == [1.5, 2.5, 3.5, 5]


def test_accuracy_before_feedback_is_blind_to_the_cue_and_to_what_follows():
    rig = Rig().play(patient=lambda cue, since: 1 - AGREES[cue] if since < 1.8 else AGREES[cue])
    felt = figures(rig.protocol.trials, SFREQ, feedback_felt=True)
    assert (felt["hit_rate"], felt["accuracy"], felt["accuracy_during_feedback"]) == (1, 0, 1)
    assert figures(rig.protocol.trials, SFREQ, feedback_felt=False)["accuracy"] == 1


def test_a_pause_stops_the_movement_voids_the_trial_and_its_cue_comes_again():
    rig = Rig().play(8)
    assert rig.protocol.moving
    rig.protocol.pause("Stopped.")
    assert (rig.protocol.moving, rig.protocol.view.phase) == (None, "paused")
    assert rig.play(100).outcomes == ["void"]
    rig.protocol.resume()
    assert rig.play().outcomes == ["void"] + ["hit"] * 4
    assert Counter(trial.cue for trial in rig.protocol.trials[1:]) == {"left": 2, "right": 2}
    assert figures(rig.protocol.trials, SFREQ, feedback_felt=True)["hit_rate"] == 1


def test_a_pause_before_the_cue_spoils_nothing():
    rig = Rig().play(3)
    rig.protocol.pause("Paused.")
    rig.play(20).protocol.resume()
    assert rig.play().outcomes == ["hit"] * 4


def test_a_break_counts_down_and_can_be_cut_short():
    rig = Rig(runs={"feedback": 2}).play(52)
    assert (rig.protocol.view.phase, rig.protocol.view.seconds_left) == ("break", 50)
    rig.protocol.resume()
    assert rig.play(0.5).protocol.view.phase == "fixation"
    assert [time for time, _ in Rig(runs={"feedback": 2}).play().log("run/")] == [0, 102]


def test_calibration_is_scripted_and_never_counts():
    rig = Rig(model="Echo").play(40)
    assert len(rig.log("scripted/")) == 8
    assert not rig.log("feedback/")
    assert all(view.scripted for view in rig.views)
    result = figures(rig.protocol.trials, SFREQ, feedback_felt=True)
    assert (result["trials"], result["accuracy"], result["score"]) == ([], None, 0)
    assert result["calibration_trials"] == 4


def test_an_unusable_signal_voids_trials_and_then_asks_for_a_person():
    rig = Rig()
    with pytest.raises(UnusableSignalError, match="flat at C3"):
        rig.play(patient=lambda cue, since: np.nan)
    assert rig.outcomes == ["void"] * 3


def test_marked_trials_are_clipped_to_their_event_or_the_next_cue():
    cues = [(103, "left", 4.1), (700, "blink"), (900, "right"), (1200, "left", 0.1), (1900, "left")]
    rig = Rig([Marker(*cue) for cue in [*cues, (2020, "right")]]).play(26)
    spans = [(trial.onset, trial.end) for trial in rig.protocol.trials]
    assert spans == [(103, 513), (900, 1200), (1200, 1700), (1900, 2020), (2020, 2520)]
    assert rig.outcomes == ["hit", "hit", "hit", "void", "hit"]
    assert rig.protocol.unknown_markers == {"blink": 1}


def test_a_rest_trial_moves_nothing_and_measures_false_activations():
    rig = Rig([Marker(100, "rest"), Marker(700, "rest")]).play(6.5)
    assert rig.play(6, lambda cue, since: 0.95).outcomes == ["rested", "false"]
    assert not any(view.moving for view in rig.views)
    assert figures(rig.protocol.trials, SFREQ, feedback_felt=False)["false_activation_rate"] == 0.25


def test_marked_cues_that_come_in_a_pause_are_void():
    rig = Rig([Marker(100, "left"), Marker(700, "right")])
    rig.protocol.pause("Paused.")
    rig.play(6).protocol.resume()
    assert rig.play(7).outcomes == ["void", "hit"]


def test_the_plan_is_the_papers():
    level = Level(name="a", title="A", decoder={"name": "csp-lda"})
    first = plan_runs(level, has_model=False)
    assert [run.scripted for run in first] == [True] * 2 + [False] * 6
    assert [run.number for run in first if run.fit_after] == [2, 6]
    later = plan_runs(level, has_model=True)
    assert [run.teaches for run in later] == [True] * 4 + [False] * 2
    assert [run.n_trials for run in plan_runs(level, has_model=True, n_cues=55)] == [40, 15]


@pytest.mark.parametrize("voided_at", [101, 350])
def test_a_trial_that_was_void_is_void_when_played_again(voided_at):
    log = [(100, "cue/left"), (voided_at, "outcome/void"), (400, "phase/rest"), (700, "cue/left")]
    rig = Rig([Marker(*entry) for entry in log]).play(13)
    assert rig.outcomes == ["void", "hit"]
    assert not rig.protocol.unknown_markers


def test_one_hand_alone_gives_no_accuracy():
    rig = Rig([Marker(100, "left"), Marker(700, "left")]).play(13)
    assert figures(rig.protocol.trials, SFREQ, feedback_felt=False)["accuracy"] is None


@pytest.mark.parametrize(("n_played", "n_counted"), [(9, 9), (12, 4)])
def test_the_runs_after_the_refit_count_once_one_is_whole(n_played, n_counted):
    counts = {"trials": 4, "feedback": 3, "after_refit": 1}
    level = Level(name="a", title="A", decoder={"name": "csp-lda"}, runs=counts)
    runs = plan_runs(level, has_model=True)
    trials = [Trial(n, runs[n // 4], "left", 0, 0, outcome="hit") for n in range(n_played)]
    assert figures(trials, SFREQ, feedback_felt=True)["n_trials"] == n_counted
