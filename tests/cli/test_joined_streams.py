"""A whole session from separate streams of EEG, EMG, motion and gaze."""

import numpy as np
import pytest

from regrasp.signals import xdf_writer
from regrasp.signals.channels import Layout, describe_channels
from regrasp.signals.recording import read_recording
from tests.support import regrasp_json, running, streams, two_class_trials

SFREQ, TRIAL_S = 200, 4
NAMES = ("C3", "C4", "Cz", "EMG biceps", "Gyro", "Gaze x", "Gaze y")
LAYOUT = Layout(NAMES, ("eeg",) * 3 + ("emg",) + ("misc",) * 3, SFREQ)


def recorded(path, n_trials, seed):
    """Each cue comes a second into its trial. Motion and gaze tell the time."""
    X, y = two_class_trials(n_trials, 4, TRIAL_S, SFREQ, seed, since_s=1.0)
    times = np.arange(n_trials * TRIAL_S * SFREQ) / SFREQ
    signal = xdf_writer.XdfStream(1, "all", "EEG", describe_channels(LAYOUT), SFREQ)
    columns = [{"label": "cue"}, {"label": "duration"}]
    cues = xdf_writer.XdfStream(2, "cues", "Markers", columns, is_text=True)
    parts = [xdf_writer.file_header(), signal.header(0), cues.header(0)]
    parts.append(signal.numbers(np.vstack((np.hstack(X), times, [times / 100] * 2)), times))
    parts += [cues.text([cue, "3"], 1 + TRIAL_S * trial) for trial, cue in enumerate(y)]
    path.write_bytes(b"".join([*parts, signal.footer(), cues.footer()]))
    return path


@pytest.mark.slow
def test_split_streams_are_played_as_one_and_recorded_raw_as_well(tmp_path, quick_level):
    name, played = tmp_path.name, recorded(tmp_path / "played.xdf", 2, seed=1)
    sides = [
        word for kind in ("emg", "motion", "gaze") for word in ("--with", f"lsl:{name}-{kind}")
    ]
    with running("stream", played, "--name", name, "--split"):
        summary = regrasp_json(
            *["play", quick_level, "--source", f"lsl:{name}", *sides, "--decoder", "csp-lda"],
            *["--calibrate", recorded(tmp_path / "before.xdf", 20, seed=0)],
            *["--trials", 1, "--runs", 1, "--headless", "--out", tmp_path / "out"],
        )
    assert [(t["cue"], t["outcome"]) for t in summary["trials"]] == [("left", "hit")]

    session = read_recording(next((tmp_path / "out").iterdir()))
    sent = read_recording(played).data[:, : session.data.shape[1]]
    assert (session.layout, session.warnings) == (LAYOUT, ())
    assert np.array_equal(session.data[:3], sent[:3])
    assert np.isfinite(session.data).mean(axis=1).min() > 0.8  # a busy machine may lose a few
    assert np.isin(session.data[3, np.isfinite(session.data[3])], sent[3]).all()
    age_s = (sent - session.data)[4:] * [[1], [100], [100]]
    assert np.nanmin(age_s, axis=1) == pytest.approx([0] * 3, abs=1e-9)

    found = streams(summary["session"])
    for kind, rows, stride in (("EMG", [3], 1), ("Motion", [4], 2), ("Gaze", [5, 6], 4)):
        raw, expected = found[f"Raw/{kind}"], sent[rows, :-SFREQ:stride].T
        assert float(raw["info"]["nominal_srate"][0]) == SFREQ / stride
        assert np.array_equal(raw["time_series"][: len(expected)], expected)
        assert raw["time_stamps"][0] == pytest.approx(found["EEG"]["time_stamps"][0], abs=0.001)
