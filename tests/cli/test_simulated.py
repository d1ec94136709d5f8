"""Whole sessions of the simulated patient, by default. They prove plumbing, not therapy."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests import support
from tests.cli.in_process import regrasp_json
from tests.support import FES, events, pulses, streams

FAST = ["--headless", "--fast"]


def test_a_skilled_patient_is_stimulated_for_attempts_and_never_in_a_rest_trial(simulated_session):
    summary = simulated_session
    assert (summary["decoder"], summary["simulated"], summary["warnings"]) == ("adaptive", True, [])
    assert (summary["n_trials"], summary["accuracy_basis"]) == (16, "before_feedback")
    assert summary["accuracy"] > 0.85
    assert summary["hit_rate"] > 0.6 > 0.3 > summary["false_activation_rate"]
    assert all(trial["stimulated"] == (trial["outcome"] == "hit") for trial in summary["trials"])
    decoys = sorted(trial["decoy"] for trial in summary["trials"] if trial["cue"] == "rest")
    assert decoys == ["left", "left", "right", "right"]
    assert summary["models"][0]["verdict"]["headline"] == "Usable."


@pytest.fixture
def next_day(simulated_session, quick_level, tmp_path):
    return lambda traits, trials: regrasp_json(
        *["play", quick_level, "--source", f"simulated:day=2,{traits}", "--trials", trials],
        *["--runs", 1, "--model", simulated_session["session"], *FES, *FAST, "--out", tmp_path],
    )


@pytest.mark.slow
def test_a_patient_who_only_looks_at_the_cue_is_seldom_stimulated(next_day):
    summary = next_day("skill=0,glance=1,watching=1", 25)
    assert summary["n_trials"] == 20
    assert summary["stimulations"] <= 4
    # The patient sees a decoy as they see a cue, and looks that way.
    signal = streams(summary["session"])["EEG"]
    labels = [c["label"][0] for c in signal["info"]["desc"][0]["channels"][0]["channel"]]
    leftwards = np.subtract(*(signal["time_series"][:, labels.index(n)] for n in ("F7", "F8")))
    rests = [trial for trial in summary["trials"] if trial["cue"] == "rest"]
    for trial in rests:
        cue = round(trial["onset"] * 256)
        step = leftwards[cue + 128 : cue + 256].mean() - leftwards[cue - 128 : cue].mean()
        assert step * {"left": 1, "right": -1}[trial["decoy"]] > 50e-6
    assert len(rests) == 5


@pytest.mark.parametrize("failure", ["missing", pytest.param("flat", marks=pytest.mark.slow)])
def test_an_electrode_that_fails_in_mid_session_voids_no_trial(next_day, failure):
    summary = next_day(f"fails=C1,fails_at_s=13,failure={failure}", 6)
    outcomes = [trial["outcome"] for trial in summary["trials"]]
    assert len(outcomes) == 6 and "void" not in outcomes and "hit" in outcomes[2:]
    (warning,) = summary["warnings"]  # the stimulation's artefact is not taken for a second one
    assert f"{failure} at C1" in warning


@pytest.mark.slow
def test_with_no_display_or_graphics_library_the_demo_says_where_its_pictures_are(
    tmp_path, monkeypatch
):
    for library in ("libX11.so.6", "libGL.so.1", "libEGL.so.1"):
        (tmp_path / library).touch()  # found first, and cannot be loaded
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    result = support.regrasp("demo", "--fast", "--skill", 0, "--trials", 3, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert "unusable" in result.stderr
    for words in ("(simulated patient)", "Not usable: no better than chance.", "Check the"):
        assert words in result.stdout
    folder = Path(result.stdout.split("The pictures are in ")[1].strip())
    names = " ".join(picture.name for picture in folder.glob("*.png"))
    for phase in ("fixation", "ready", "cue", "decoy", "feedback", "rest", "break", "end"):
        assert f"_{phase}" in names


@pytest.fixture(scope="module")
def first_session(quick_level, tmp_path_factory):
    return regrasp_json(
        *["play", quick_level, "--source", "simulated:skill=1,sfreq=128", "--hands", "left"],
        *["--trials", 12, "--runs", 1, *FES, *FAST, "--out", tmp_path_factory.mktemp("first")],
    )


def test_calibration_scripts_a_whole_movement_and_stimulates_nothing(first_session):
    folder = first_session["session"]
    onsets = [float(row["onset"]) for row in events(folder, "scripted/")]
    assert np.subtract(onsets[1::2], onsets[::2]) == pytest.approx([2.3] * 16, abs=0.01)
    start = streams(folder)["EEG"]["time_stamps"][0]
    assert pulses(folder)[0].time - start > first_session["trials"][0]["onset"]
    assert {trial["cue"] for trial in first_session["trials"]} == {"left", "rest"}


@pytest.mark.slow
def test_a_session_played_again_from_its_folder_learns_the_same(first_session, tmp_path):
    folder = first_session["session"]
    again = regrasp_json(
        "play", f"{folder}/level.toml", "--source", folder, *FES, *FAST, "--out", tmp_path
    )
    assert again["trials"] == first_session["trials"]
    learnt, first = (Path(each["session"]) / "model-2.json" for each in (again, first_session))
    assert json.loads(learnt.read_text()) == json.loads(first.read_text())
