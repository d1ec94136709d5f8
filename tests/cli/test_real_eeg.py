"""PhysioNet's person 42 (Schalk et al. 2004), from the file and over LSL."""

import json
import uuid
from pathlib import Path

import mne
import numpy as np
import pytest
from mne.decoding import CSP
from PIL import Image
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from tests.cli.in_process import regrasp_json
from tests.support import (
    CHANNEL,
    FES,
    events,
    feedback_spans,
    pulses,
    running,
    streams,
    without_paths,
    xdotool,
)

MEANING = {"T1": "left", "T2": "right"}


@pytest.fixture(scope="module")
def files(data):
    return [data / "physionet" / f"S042R{run:02d}.edf" for run in (4, 8, 12)]


@pytest.fixture(scope="module")
def play(files):
    calibrate = ["--calibrate", files[0], "--calibrate", files[1]]
    return ["play", "two-hands", "--decoder", "csp-lda", *calibrate, "--cues", "T1=left,T2=right"]


@pytest.fixture(scope="module")
def summary(files, play, tmp_path_factory):
    options = ["--headless", "--fast", "--screenshots", "shots", "--out", "sessions"]
    folder = tmp_path_factory.mktemp("real")
    return regrasp_json(*play, "--source", files[2], *FES, *options, cwd=folder)


@pytest.fixture(scope="module")
def raw(files):
    return mne.io.read_raw(files[2], verbose=False)


def mne_trials(path):
    raw = mne.io.read_raw(path, preload=True).filter(8, 30)
    cues, _ = mne.events_from_annotations(raw, {"T1": 0, "T2": 1})
    return mne.Epochs(raw, cues, tmin=0.5, tmax=3.5, baseline=None).get_data(), cues[:, 2]


def test_the_accuracy_is_within_a_trial_of_mnes(summary, files):
    with mne.use_log_level("ERROR"):
        (X1, y1), (X2, y2), tested = map(mne_trials, files)
        peer = make_pipeline(CSP(4), LinearDiscriminantAnalysis())
        peer_accuracy = peer.fit(np.vstack((X1, X2)), np.hstack((y1, y2))).score(*tested)
    assert len(summary["trials"]) == summary["n_trials"] == 15
    assert summary["accuracy"] > max(0.7, peer_accuracy - 1.5 / 15)
    assert (summary["ended"], summary["simulated"]) == ("completed", False)


def check_recording(folder, raw):
    recorded = streams(folder)
    signal, markers = recorded["EEG"], recorded["Markers"]
    assert np.array_equal(signal["time_series"].T, raw.get_data())
    described = signal["info"]["desc"][0]["channels"][0]["channel"]
    assert [(c["label"][0], c["unit"][0]) for c in described] == [
        (n, "volts") for n in raw.ch_names
    ]
    cued = [note for note in raw.annotations if note["description"] in MEANING]
    in_xdf = [
        (row[0], stamp - signal["time_stamps"][0])
        for row, stamp in zip(markers["time_series"], markers["time_stamps"], strict=True)
        if row[0].startswith("cue/")
    ]
    in_table = [(row["trial_type"], float(row["onset"])) for row in events(folder, "cue/")]
    expected = [
        (f"cue/{MEANING[note['description']]}", pytest.approx(note["onset"], abs=1 / 160))
        for note in cued
    ]
    assert in_xdf == expected
    assert in_table == expected


def test_the_recording_holds_the_files_samples_and_cues(summary, raw):
    check_recording(summary["session"], raw)
    stored = json.loads((Path(summary["session"]) / "summary.json").read_text())
    assert without_paths(stored) == without_paths(summary)


def check_pulses(summary, slack_s):
    spans, delivered = feedback_spans(summary["session"]), pulses(summary["session"])
    for pulse in delivered:
        (side,) = {s for s, start, end in spans if start - 0.01 <= pulse.time <= end + slack_s}
        assert pulse.channel == CHANNEL[side]
    peaks = {c: max(p.current_ma for p in delivered if p.channel == c) for c in CHANNEL.values()}
    assert peaks == {1: 14, 2: 20}
    assert {pulse.width_us for pulse in delivered} == {300}


def test_pulses_come_on_the_cued_side_only_and_only_in_feedback(summary):
    check_pulses(summary, slack_s=0)
    start = streams(summary["session"])["EEG"]["time_stamps"][0]
    left_over = pulses(summary["session"])
    for trial in summary["trials"]:
        during = [p for p in left_over if 1 < p.time - start - trial["onset"] <= 4.1]
        assert {p.channel for p in during} == ({CHANNEL[trial["cue"]]} if during else set())
        assert bool(during) == trial["stimulated"] == (trial["outcome"] == "hit")
        left_over = [pulse for pulse in left_over if pulse not in during]
    assert not left_over


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_pictures_show_the_cued_hand_moving_and_the_other_still(summary, side):
    def hands(path):
        pixels = np.asarray(Image.open(path).convert("RGB"), dtype=int)
        return {"left": pixels[460:, 200:450], "right": pixels[460:, 830:1080]}

    shots = Path(summary["screenshots"])
    still = hands(min(shots.glob("*_fixation.png")))
    moving = hands(min(shots.glob(f"*_moving_{side}.png")))
    changed = {hand: (np.abs(moving[hand] - still[hand]) > 40).any(axis=2).mean() for hand in still}
    assert changed.pop(side) > 0.2
    assert changed.popitem()[1] < 0.005


@pytest.mark.slow
def test_the_same_recording_over_lsl_in_a_window_gives_the_same_outcomes(
    summary, files, raw, play, display, tmp_path
):
    name = f"s042-{uuid.uuid4().hex[:8]}"
    with (
        running("stream", files[2], "--name", name) as server,
        running(
            *play, "--source", f"lsl:{name}", *FES, "--out", tmp_path, "--json", display=display
        ) as player,
    ):
        xdotool(display, "search", "--sync", "--name", "^Regrasp$")
        printed, said = player.communicate()
        assert player.returncode == 0, said
        assert server.wait(30) == 0
    live = json.loads(printed)
    assert live["trials"] == summary["trials"]
    assert (live["score"], live["accuracy"]) == (summary["score"], summary["accuracy"])
    check_recording(live["session"], raw)
    check_pulses(live, slack_s=0.25)
    decisions = [streams(each["session"])["Decisions"]["time_series"] for each in (live, summary)]
    assert np.array_equal(*decisions, equal_nan=True)  # csp-lda has no rest class
    assert all(float(c["shown_at"]) > float(c["onset"]) for c in events(live["session"], "cue/"))


@pytest.mark.slow
def test_the_session_played_again_reports_the_same(summary, tmp_path):
    folder = summary["session"]
    options = ["--model", folder, *FES, "--headless", "--fast", "--out", tmp_path]
    again = regrasp_json("play", f"{folder}/level.toml", "--source", folder, *options)
    for key in ("trials", "accuracy", "accuracy_basis", "score", "warnings"):
        assert again[key] == summary[key]
