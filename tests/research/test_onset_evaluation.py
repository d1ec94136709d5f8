"""`evaluate` for the self-paced decoders."""

import mne
import numpy as np
import pytest

from regrasp.cli.evaluation_rows import evaluation_rows
from regrasp.research import evaluate
from regrasp.signals.errors import InputError
from tests.decoding.onset.movements import NAMES, SFREQ, eeg, emg, onset_times
from tests.support import regrasp_json

TAUGHT, TESTED = onset_times(12), onset_times(4, seed=1)


def save(path, onsets, *, seed=0, moved=None, label="go"):
    """The EEG has all of `onsets`; the muscle and the events have those that `moved`."""
    data, moved = eeg(onsets, seed=seed), onsets if moved is None else moved
    info = mne.create_info([*NAMES, "EMG"], SFREQ, ["eeg"] * len(NAMES) + ["emg"])
    signal = np.vstack((data, emg(moved, data.shape[1] / SFREQ)))
    raw = mne.io.RawArray(signal, info, verbose=False)
    if label:
        raw.set_annotations(mne.Annotations(moved, 0, label))
    raw.save(path, fmt="double", verbose=False)
    return path


@pytest.fixture
def train(tmp_path):
    return save(tmp_path / "train_raw.fif", TAUGHT)


@pytest.fixture
def unseen(tmp_path):
    """Its second slow potential comes with no movement."""
    return save(tmp_path / "test_raw.fif", TESTED, seed=1, moved=np.delete(TESTED, 1))


def test_the_command_gives_the_public_keys(train, unseen):
    files = ("--train", train, "--test", unseen)
    result = regrasp_json("evaluate", "--decoder", "onset", *files, "--cues", "go=onset")
    assert (result["n_onsets"], result["true_positive_rate"]) == (3, 1)
    assert result["false_positives_per_minute"] == pytest.approx(60 / (TESTED[-1] + 4))
    assert result["detections"] == pytest.approx(TESTED, abs=0.75)
    late_s = np.delete(result["detections"] - TESTED, 1).mean()
    assert result["latency_ms"] == pytest.approx(1000 * late_s, abs=1)
    assert dict(evaluation_rows(result))["Detected"].startswith("100.0% within ±750 ms")


def test_the_gate_stops_what_no_muscle_confirms_in_each_file(train, unseen):
    result = evaluate(train, [unseen, unseen], decoder="onset", cues="go=onset", emg_gate=True)
    assert (result["n_hits"], result["n_false"]) == (6, 0)
    first, second = np.reshape(result["detections"], (2, 3))
    assert first == pytest.approx(np.delete(TESTED, 1) + 0.25, abs=0.2)
    assert second - first == pytest.approx(TESTED[-1] + 4)


def test_onsets_come_from_the_muscle_if_none_is_marked_and_flattery_is_named(tmp_path):
    bare = save(tmp_path / "bare_raw.fif", TAUGHT, label="")
    result = evaluate(bare, bare, decoder="onset", emg_gate=True)
    assert result["files"][0]["onsets"] == pytest.approx(TAUGHT, abs=0.06)
    for words in ("found by its emg", "among the training files", "opens the gate"):
        assert words in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cues": "go=left"}, "Write LABEL=onset"),
        ({"cues": "start=onset"}, r"Its events are: go \(3\)"),
        ({"threshold": 2}, "between 0 and 1"),
        ({"false_per_minute": 0}, "a number above 0 and at most 20"),
        ({"decoder": "mrcp-svm", "false_per_minute": 1}, "takes no --false-per-minute"),
        ({"level": "two-hands"}, "self-paced"),
    ],
)
def test_bad_options_are_refused(train, unseen, options, words):
    with pytest.raises(InputError, match=words):
        evaluate(train, unseen, **{"decoder": "onset", "cues": "go=onset"} | options)


def test_the_gate_needs_a_muscle(train, tmp_path):
    raw = mne.io.read_raw_fif(train, verbose=False).pick("eeg")
    raw.save(path := tmp_path / "eeg_raw.fif", verbose=False)
    with pytest.raises(InputError, match="The EMG gate needs an EMG channel"):
        evaluate(train, path, decoder="onset", cues="go=onset", emg_gate=True)
