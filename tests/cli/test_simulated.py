"""Whole sessions of the simulated patient. They prove plumbing, not therapy."""

from pathlib import Path

import pytest

from tests.support import FES, events, pulses, regrasp, regrasp_json, streams

FAST = ["--headless", "--fast"]


def test_a_skilled_patient_scores_above_85_percent(simulated_session):
    assert simulated_session["simulated"]
    assert simulated_session["n_trials"] == 40
    assert simulated_session["accuracy_basis"] == "before_feedback"
    assert simulated_session["accuracy"] > 0.85


def test_a_patient_who_does_not_try_scores_at_chance_though_stimulated(
    simulated_session, quick_level, tmp_path
):
    """With a good model, so that what the stimulation does to the EEG could flatter the figure."""
    summary = regrasp_json(
        *["play", quick_level, "--source", "simulated:skill=0", "--trials", 100, "--runs", 1],
        *["--model", simulated_session["session"], *FES, *FAST, "--out", tmp_path],
    )
    assert summary["stimulations"] > 20
    assert 1 - summary["chance_bound"] < summary["accuracy"] < summary["chance_bound"]


def test_with_no_display_or_graphics_library_the_demo_says_where_its_pictures_are(
    tmp_path, monkeypatch
):
    for library in ("libX11.so.6", "libGL.so.1", "libEGL.so.1"):
        (tmp_path / library).touch()  # found first, and cannot be loaded
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    result = regrasp("demo", "--fast", "--skill", 0, "--trials", 2, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert "unusable" in result.stderr
    assert "(simulated patient)" in result.stdout
    folder = Path(result.stdout.split("The pictures are in ")[1].strip())
    names = " ".join(picture.name for picture in folder.glob("*.png"))
    for phase in ("fixation", "ready", "cue", "feedback", "rest", "break", "end"):
        assert f"_{phase}" in names


@pytest.fixture(scope="module")
def first_session(quick_level, tmp_path_factory):
    return regrasp_json(
        *["play", quick_level, "--source", "simulated:skill=1", "--trials", 12, "--runs", 4],
        *[*FES, *FAST, "--out", tmp_path_factory.mktemp("first")],
    )


def test_a_first_session_calibrates_plays_refits_and_reports_its_last_runs(first_session):
    folder = Path(first_session["session"])
    kinds = [run["detail"] for run in events(folder, "run/")]
    assert kinds == ["calibration"] * 2 + ["feedback"] * 4
    assert len(events(folder, "phase/break")) == 5
    assert [trial["model"] for trial in first_session["trials"]] == [1] * 24 + [2] * 24
    assert (first_session["calibration_trials"], first_session["n_trials"]) == (24, 24)
    assert {path.name for path in folder.iterdir()} == {
        *("session.xdf", "events.tsv", "summary.json", "level.toml"),
        *("model-1.json", "model-2.json", "emulated-pulses.tsv"),
    }


def test_calibration_stimulates_nothing_and_the_refit_avoids_stimulation(first_session):
    start = streams(first_session["session"])["EEG"]["time_stamps"][0]
    assert pulses(first_session["session"])[0].time - start > first_session["trials"][0]["onset"]
    assert [len(model["candidates"]) for model in first_session["models"]] == [5, 1]
    assert first_session["models"][1]["window_s"] == [0.5, 2.5]


def test_a_session_played_again_from_its_folder_gives_the_same_trials(first_session, tmp_path):
    folder = first_session["session"]
    again = regrasp_json(
        "play", f"{folder}/level.toml", "--source", folder, *FES, *FAST, "--out", tmp_path
    )
    assert again["trials"] == first_session["trials"]
    assert (again["simulated"], again["accuracy"]) == (True, first_session["accuracy"])


def test_the_next_day_calibrates_on_the_last_session(first_session, quick_level, tmp_path):
    summary = regrasp_json(
        *["play", quick_level, "--source", "simulated:skill=1,day=2", "--trials", 20, "--runs", 1],
        *["--calibrate", first_session["session"], *FAST, "--out", tmp_path],
    )
    assert (summary["calibration_trials"], summary["stimulations"]) == (0, 0)
    assert summary["accuracy"] > summary["chance_bound"]
