"""`--decoder csp-lda`, which plays the protocol of Irimia et al. (2018). Simulated."""

from pathlib import Path

import pytest

from tests.cli.in_process import regrasp_json
from tests.support import FES, events, pulses, streams

FAST = ["--headless", "--fast"]


@pytest.fixture(scope="module")
def play(quick_level, tmp_path_factory):
    return lambda traits, *options: regrasp_json(
        *["play", quick_level, "--decoder", "csp-lda", "--source", f"simulated:sfreq=128,{traits}"],
        *[*options, *FAST, "--out", tmp_path_factory.mktemp("published")],
    )


@pytest.fixture(scope="module")
def first_session(play):
    return play("skill=1", "--trials", 12, "--runs", 4, *FES)


def test_a_first_session_calibrates_plays_refits_and_reports_its_last_runs(first_session):
    folder = Path(first_session["session"])
    kinds = [run["detail"] for run in events(folder, "run/")]
    assert kinds == ["calibration"] * 2 + ["feedback"] * 4
    assert (len(events(folder, "phase/break")), events(folder, "cue/rest")) == (5, [])
    assert [trial["model"] for trial in first_session["trials"]] == [1] * 24 + [2] * 24
    assert (first_session["calibration_trials"], first_session["n_trials"]) == (24, 24)
    assert first_session["accuracy"] > first_session["chance_bound"]
    assert {path.name for path in folder.iterdir()} == {
        *("session.xdf", "events.tsv", "summary.json", "scores.tsv", "level.toml"),
        *("inputs.jsonl", "emulated-pulses.tsv"),
        *("model-1.json", "model-1.png", "model-2.json", "model-2.png"),
    }


def test_calibration_stimulates_nothing_and_the_refit_avoids_stimulation(first_session):
    start = streams(first_session["session"])["EEG"]["time_stamps"][0]
    assert pulses(first_session["session"])[0].time - start > first_session["trials"][0]["onset"]
    assert [len(model["candidates"]) for model in first_session["models"]] == [5, 1]
    assert first_session["models"][1]["window_s"] == [0.5, 2.5]


@pytest.mark.slow
def test_a_session_played_again_from_its_folder_gives_the_same_trials(first_session, tmp_path):
    folder = first_session["session"]
    again = regrasp_json(
        "play", f"{folder}/level.toml", "--source", folder, *FES, *FAST, "--out", tmp_path
    )
    assert again["trials"] == first_session["trials"]
    assert (again["simulated"], again["accuracy"]) == (True, first_session["accuracy"])


@pytest.mark.slow
def test_the_next_day_calibrates_on_the_last_session(first_session, play):
    start = ["--calibrate", first_session["session"]]
    summary = play("skill=1,day=2", "--trials", 20, "--runs", 1, *start)
    assert (summary["calibration_trials"], summary["stimulations"]) == (0, 0)
    assert summary["accuracy"] > summary["chance_bound"]


@pytest.mark.slow
def test_a_patient_who_does_not_try_scores_at_chance_though_stimulated(first_session, play):
    """With a good model, so that what the stimulation does to the EEG could flatter the figure."""
    start = ["--model", f"{first_session['session']}/model-1.json"]
    summary = play("skill=0", "--trials", 60, "--runs", 1, *start, *FES)
    assert summary["stimulations"] > 20
    assert 1 - summary["chance_bound"] < summary["accuracy"] < summary["chance_bound"]
