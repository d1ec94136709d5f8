"""Recordings of every format, through the commands."""

import uuid

import numpy as np
import pytest

from regrasp.signals.recording import read_recording
from tests.cli.in_process import regrasp, regrasp_json
from tests.signals.files import as_text, edf, table
from tests.support import running

# Channels, rate, samples, events, and words that a warning must have.
PUBLIC_FILES = {
    "bdf/test.bdf": (73, 2048, 2048, 1, ""),
    "bdf/test_bdf_stim_channel.bdf": (4, 500, 5000, 9, ""),
    "brainvision/test.vhdr": (32, 1000, 7900, 13, ""),
    "brainvision/test_NO.vhdr": (65, 5000, 2238, 0, ""),
    "brainvision/test_old_layout_latin1_software_filter.vhdr": (29, 250, 251, 1, "a break"),
    "edf/chtypes_edf.edf": (42, 200, 1000, 8, ""),
    "edf/subsecond_starttime.edf": (3, 512, 2560, 2, ""),
    "edf/test.edf": (139, 512, 3072, 18, ""),
    "edf/test_uneven_samp.edf": (2, 100, 11000, 0, "resampled"),
    "eeglab/test_raw_2021.set": (3, 128, 1281, 6, ""),
    "gdf/test_1ch.gdf": (1, 150, 4500, 0, ""),
    "xdf/clock_resets.xdf": (8, 100, 27815, 175, "a break at 128.760 s"),
    "xdf/minimal.xdf": (3, 10, 9, 9, "states no unit"),
    "xdf/empty_streams.xdf": (1, 1, 10, 1, ""),
    "openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt": (8, 250, 22490, 0, "--channels"),
    "openbci/OpenBCI-RAW-S09_S1REST.txt": (4, 200, 4593, 0, "no labels"),
    "brainflow/cyton_Test.csv": (8, 250, 6426, 0, "by its time stamps"),
    "muse/data_2017-02-04-15_45_13.csv": (5, 256, 30732, 197, "by its time stamps"),
    "unicorn/UnicornRecorder_20221009_104033.csv": (8, 250, 1792, 0, "states no rate"),
}
CUES = ["--cues", "T1=left,T2=right,T0=rest"]
MONTAGE = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]


@pytest.mark.parametrize("name", PUBLIC_FILES)
def test_public_files(data, name):
    *counts, warning = PUBLIC_FILES[name]
    found = regrasp_json("inspect", data / "formats" / name)
    n_events = len(found["events"])
    assert [len(found["ch_names"]), found["sfreq"], found["n_samples"], n_events] == counts
    assert sum(found["event_counts"].values()) == n_events
    assert not warning or warning in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("folder", "layout", "columns"),
    [
        ("brainflow", {}, range(1, 9)),
        ("muse", {"delimiter": ",", "skiprows": 1}, range(1, 6)),
        ("unicorn", {"delimiter": ",", "skiprows": 1}, range(8)),
        ("openbci", {"delimiter": ",", "skiprows": 5}, range(1, 9)),
    ],
)
def test_public_text_files_give_their_microvolts_as_volts(data, folder, layout, columns):
    path = max((data / "formats" / folder).iterdir(), key=lambda file: file.stat().st_size)
    microvolts = np.loadtxt(path, usecols=columns, **layout).T
    assert np.array_equal(read_recording(path).data, microvolts * 1e-6)


def test_a_clinical_edfs_labels_and_types(data):
    layout = read_recording(data / "formats/edf/chtypes_edf.edf").layout
    rows = layout.rows(["Fp1", "T3", "ECG ECG1", "SaO2 X9", "POL DC01"])
    assert [layout.ch_types[row] for row in rows] == ["eeg", "eeg", "ecg", "misc", "misc"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.edf", b"", "is empty"),
        ("a.edf", edf({"C3": ("uV", [[1, 2]])})[:300], "no whole EDF header"),
        ("a.csv", b"time,C3\n0,1\n0.01,one\n0.02,3\n", "line 3, column 2 (C3)"),
        ("a.docx", b"words", "not a kind of file"),
        ("folder", None, "has no session.xdf"),
    ],
    ids=["empty", "cut off", "a bad cell", "no recording", "a folder"],
)
def test_a_bad_file_ends_with_status_2_and_a_sentence(tmp_path, name, content, cause):
    path = tmp_path / name
    path.mkdir() if content is None else path.write_bytes(content)
    result = regrasp("inspect", path)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("width", "cause"), [(4, "has no events"), (5, "Its events are: Füße (1), left (1)")]
)
def test_a_recording_without_the_cues_lists_the_events_that_it_has(tmp_path, width, cause):
    (tmp_path / "a.csv").write_bytes(as_text(row[:width] for row in table()).encode())
    source = ["--source", tmp_path / "a.csv", "--out", tmp_path]
    result = regrasp("play", "two-hands", *source, *CUES, "--fast", "--headless")
    assert result.returncode == 2
    assert cause in result.stderr


@pytest.fixture(scope="module")
def twins(data, tmp_path_factory):
    """Two runs as EDF, and as text with no header, unit or rate; and the text's options."""
    folder = tmp_path_factory.mktemp("twins")
    for name, run in (("train", "R04"), ("test", "R08")):
        recording = read_recording(min((data / "physionet").rglob(f"*{run}.edf")))
        microvolts = (recording.data[recording.layout.rows(MONTAGE)] * 1e6).round().astype(int)
        labels, tals = [""] * microvolts.shape[1], []
        for second in range(microvolts.shape[1] // 160):
            tals.append(f"+{second}\x14\x14\0")
        for marker in recording.markers:
            length = min(640, len(labels) - marker.sample)
            labels[marker.sample : marker.sample + length] = [marker.label] * length
            tal = f"+{marker.sample / 160}\x15{length / 160}\x14{marker.label}\x14\0"
            tals[marker.sample // 160] += tal
        rows = zip(*microvolts, labels, strict=True)
        (folder / f"{name}.csv").write_text(as_text(rows, ";"))
        records = microvolts.reshape(len(MONTAGE), -1, 160)
        signals = {label: ("uV", own) for label, own in zip(MONTAGE, records, strict=True)}
        (folder / f"{name}.edf").write_bytes(edf(signals, tals=tals))
    (folder / "cap.txt").write_text("\n".join(MONTAGE))
    return folder, ["--channels", folder / "cap.txt", "--sfreq", 160, "--unit", "uV"]


def test_text_is_evaluated_like_an_edf(twins):
    folder, given = twins

    def trials(train, test, *options):
        files = ["--train", folder / f"train.{train}", "--test", folder / f"test.{test}"]
        found = regrasp_json("evaluate", "--decoder", "csp-lda", *files, *CUES, *options)
        assert (found["ch_names"], found["n_trials"]) == (MONTAGE, 15)
        return [trial | {"file": None} for trial in found["trials"]]

    assert trials("csv", "csv", *given) == trials("edf", "csv", *given) == trials("edf", "edf")


def test_text_is_played_like_an_edf(twins, tmp_path):
    folder, given = twins

    def trials(kind, *options):
        files = ["--source", folder / f"test.{kind}", "--calibrate", folder / f"train.{kind}"]
        how = ["--decoder", "csp-lda", "--fast", "--headless", "--out", tmp_path]
        return regrasp_json("play", "two-hands", *files, *CUES, *how, *options)["trials"]

    from_text = trials("csv", *given)
    assert len(from_text) == 30
    assert from_text == trials("edf")


def test_text_is_streamed_with_its_montage_and_rate(twins, pylsl):
    (folder, given), name = twins, f"text-{uuid.uuid4().hex[:8]}"
    with running("stream", folder / "test.csv", "--name", name, *given):
        found = regrasp_json("inspect", f"lsl:{name}")
    assert (found["ch_names"], found["sfreq"]) == (MONTAGE, 160)
