import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from regrasp.decoding.hold import HoldRule
from regrasp.research.analysis.accuracy import accuracy
from regrasp.research.analysis.accuracy.choices import BEFORE, DURING, scored
from regrasp.research.analysis.accuracy.detections import Listening
from regrasp.research.analysis.accuracy.logged import logged_choices
from regrasp.research.analysis.accuracy.luck import catch_test, timing_test
from regrasp.research.analysis.material import Reading
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.analysis.statistics import shuffles_within
from regrasp.research.loading import load_session
from regrasp.signals.errors import InputError
from tests.research.conftest import SFREQ

CUED = ["accuracy", "n_trials", "chance_bound", "accuracy_basis"]
CUED += [f"accuracy_{each}" for each in ("before_feedback", "during_feedback", "whole_trial")]
SIDES = ["left", "right"]


@pytest.mark.parametrize("folder", ["cued_folder", "emg_folder"])
def test_a_cued_session_agrees_with_its_summary(request, folder, tmp_path):
    session = load_session(request.getfixturevalue(folder))
    result = accuracy(session)
    assert {key: result.summary[key] for key in CUED} == pytest.approx(
        {key: session.summary[key] for key in CUED}
    )
    confusion = [list(row.values()) for row in session.summary["confusion"].values()]
    assert result.tables["confusion"].iloc[:, 1:].to_numpy().tolist() == confusion
    assert set(result.table.dropna(subset="p_corrected")["period"]) == {BEFORE}
    assert "Simulated" in result.figure.get_suptitle() and len(result.save(tmp_path)) == 5


def test_a_self_paced_session_agrees_with_its_summary(self_paced_folder, tmp_path):
    session = load_session(self_paced_folder)
    result, stated = accuracy(session), session.summary["self_paced"]
    stated = stated | {key: session.summary[key] for key in ("hit_rate", "false_activation_rate")}
    shared = stated.keys() & result.summary.keys()
    assert len(shared) == 15
    assert {k: result.summary[k] for k in shared} == pytest.approx({k: stated[k] for k in shared})
    assert result.summary["above_chance"] and len(result.save(tmp_path)) == 5
    assert accuracy([session, session]).summary["n_onsets"] == 2 * stated["n_onsets"]


def test_a_session_that_lost_its_summary_still_has_its_course(
    cued_folder, self_paced_folder, tmp_path
):
    for folder in (cued_folder, self_paced_folder):
        (shutil.copytree(folder, tmp_path / folder.name) / "summary.json").unlink()
        bare = accuracy(tmp_path / folder.name)
        pd.testing.assert_frame_equal(bare.table, accuracy(folder).table)


@pytest.mark.parametrize("column", ["scripted", "sham"])
def test_scripted_and_sham_trials_never_count(cued_folder, column):
    session = load_session(cued_folder)
    attempts = session.trials.index[session.trials["outcome"].isin(["hit", "miss"])]
    session.trials.loc[attempts[:3], column] = True
    assert accuracy(session).summary["n_trials"] == len(attempts) - 3
    session.trials[column] = True
    with pytest.raises(NotApplicable, match="never count"):
        accuracy(session)


def idle_session(rng, n_trials=60):
    """The decoder wanders whatever the cue, until feedback drives it to the cue's side."""
    trials, decisions = [], []
    for number, cue in enumerate(rng.permutation(np.arange(n_trials) % 2)):
        rule, start, began, first = HoldRule(0.7, 3), 100 * number, np.nan, None
        for step, drift in enumerate(np.cumsum(rng.normal(0, 0.4, 30)), 10):
            right = special.expit(drift) if np.isnan(began) else 0.01 + 0.98 * cue
            decisions.append((start + step, number, 1 - right, right))
            held = rule.update(step, np.array([1 - right, right]))
            first = held if first is None else first
            began = (start + step) / 10 if held == cue and np.isnan(began) else began
        choice = SIDES[int(drift > 0) if first is None else first]
        trials.append((number, start, start / 10, SIDES[cue], began, choice))
    columns = ["trial", "sample", "onset", "cue", "feedback_onset", "choice_before_feedback"]
    plain = {"run": 1, "scripted": False, "sham": False, "outcome": "miss"}
    return SimpleNamespace(
        folder=Path("idle"),
        sfreq=10,
        summary={},
        events=pd.DataFrame({"trial_type": []}),
        level=SimpleNamespace(
            feedback=SimpleNamespace(hold_s=0.3), decoder=SimpleNamespace(name="wander")
        ),
        trials=pd.DataFrame(trials, columns=columns).assign(**plain),
        decisions=pd.DataFrame(decisions, columns=["sample", "trial", *SIDES]).assign(onset=0.0),
    )


def test_feedback_cannot_lift_the_course_before_it_for_a_patient_who_does_nothing():
    rng, last, found = np.random.default_rng(0), [], []
    for _ in range(20):
        choices = logged_choices([idle_session(rng)], "all")
        course = scored(choices, choices.over_time[BEFORE], shuffles_within(choices.runs, 199, rng))
        last.append(course["accuracy"].iloc[-1])
        found.append((course["p"] < 0.05).any())
    assert scored(choices, choices.over_time[DURING], None)["accuracy"].iloc[-1] == 1
    assert np.mean(last) == pytest.approx(0.5, abs=0.04) and sum(found) <= 2


def test_the_permutation_test_of_two_classes_is_fishers():
    rng = np.random.default_rng(3)
    choices = logged_choices([idle_session(rng)], "all")
    made = np.where(np.arange(60) < 37, choices.cues, 1 - choices.cues)
    exact = stats.fisher_exact(pd.crosstab(choices.cues, made), alternative="greater").pvalue
    found = scored(choices, made[:, None], shuffles_within(choices.runs, 20_000, rng))
    assert found["p"][0] == pytest.approx(exact, abs=0.005)


def test_an_outside_recording_is_cross_validated_and_random_labels_give_chance(made, fif):
    X, y = made(48)
    true = accuracy(fif(X, y), folds=3, step_s=0.5).summary
    assert true["accuracy"] > 0.9 and true["n_trials"] == 48 and true["first_above_chance_s"] > 0
    random = accuracy(fif(X, np.random.default_rng(0).permutation(y)), folds=3, step_s=0.5).summary
    assert random["accuracy"] < random["chance_bound"] and not random["above_chance"]
    assert random["first_above_chance_s"] is None


def test_what_only_feedback_tells_apart_is_neither_learnt_nor_found(made, npz):
    X, y = made(48, seconds=4)
    half = round(2 * SFREQ)
    X[..., :half] = np.random.default_rng(0).normal(0, 1e-5, X[..., :half].shape)
    files = [npz(X[:24], y[:24]), npz(X[24:], y[24:])]
    assert accuracy(files, step_s=0.5).summary["above_chance"]
    result = accuracy(files, step_s=0.5, feedback_s=2)
    assert result.summary["method"] == "cross-validation over 2 runs"
    assert not result.summary["above_chance"] and result.summary["accuracy_basis"] == BEFORE
    assert result.table.groupby("period")["time_s"].max().to_dict() == {BEFORE: 2, DURING: 4}


def test_a_recording_that_cannot_be_scored_says_why(made, fif):
    with pytest.raises(NotApplicable, match="4 left"):
        accuracy(fif(*made(8)))
    path = fif(*made(16))
    with pytest.raises(InputError, match="a file for each run"):
        accuracy(path, split="run")
    with pytest.raises(InputError, match="does not classify cued"):
        accuracy(path, decoder="onset")


def waits(rng, follows):
    """Onsets come 3 to 9 s after the target, and so do detections."""
    stretches = []
    for onset, heard in rng.uniform(3, 9, (30, 2)):
        heard = onset + 0.2 if follows else heard
        seen = [onset] if onset <= heard + 0.75 else []
        stretches.append(Listening(0, heard, np.array(seen), np.array([heard]), 1, is_wait=True))
    return stretches


def test_a_decoder_that_only_keeps_time_with_the_target_is_luck():
    rng = np.random.default_rng(0)
    assert timing_test(waits(rng, follows=True), False, 999, rng)[1] == 0.001
    idle = [timing_test(waits(rng, follows=False), False, 199, rng)[1] for _ in range(100)]
    assert np.mean(np.array(idle) < 0.05) <= 0.07


def test_catch_trials_are_tested_as_fisher_would():
    heard = [True] * 14 + [False] * 6 + [True] * 2 + [False] * 6
    trials = [Listening(0, 9, [], [9] * h, 1, True, n >= 20) for n, h in enumerate(heard)]
    exact = stats.fisher_exact([[14, 6], [2, 6]], alternative="greater").pvalue
    assert catch_test(trials, 20_000, np.random.default_rng(0)) == pytest.approx(exact, abs=0.005)


@pytest.mark.slow
def test_real_imagery_and_real_onsets_beat_chance(data):
    runs = [data / "physionet" / f"S001R{run:02}.edf" for run in (4, 8, 12)]
    cued = accuracy(runs, Reading(cues="T1=left,T2=right"), step_s=0.25)
    assert cued.summary["n_trials"] == 45 and cued.summary["above_chance"]
    before_cue = cued.table[cued.table["time_s"] <= 0]
    assert len(before_cue) == 5 and (before_cue["p_corrected"] > 0.05).all()
    paced = accuracy(sorted((data / "self-paced-foot").glob("*.fif"))).summary
    assert paced["n_onsets"] == 50 and paced["p_timing"] < 0.01
    assert paced["true_positive_rate"] > 3 * paced["true_positive_rate_by_luck"]
