import tracemalloc
from importlib import import_module

import mne
import numpy as np
import pytest

from regrasp.signals import xdf_writer
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording
from regrasp.signals.stamps import RecentStamps


def test_events_count_from_the_first_sample_of_a_cropped_file(tmp_path):
    raw = mne.io.RawArray(np.ones((1, 1000)), mne.create_info(["C3"], 100, "eeg"), verbose=False)
    raw.set_annotations(mne.Annotations([5.0], [2.0], ["left"]))
    raw.crop(3.0).save(tmp_path / "cut_raw.fif", verbose=False)
    assert read_recording(tmp_path / "cut_raw.fif").markers == (Marker(200, "left", 2.0),)


def xdf_pieces(samples, times):
    channels = [{"label": "C3", "unit": "microvolts"}, {"label": "<C4&>", "unit": "uV"}]
    signal = xdf_writer.XdfStream(1, "signal", "EEG", channels, 100.0)
    columns = [{"label": "label"}, {"label": "duration"}]
    markers = xdf_writer.XdfStream(2, "events", "Markers", columns, is_text=True)
    head = xdf_writer.file_header() + signal.header(0) + markers.header(0)
    blocks = [signal.numbers(samples[:, i : i + 50], times[i : i + 50]) for i in (0, 50, 100)]
    return [head + markers.text(["links ä" * 60, "1.5"], times[20]), *blocks, signal.footer()]


SAMPLES = np.arange(300.0).reshape(2, 150)
TIMES = 10_000 + np.arange(150) / 100


def test_what_is_written_is_read_back(tmp_path):
    (tmp_path / "a.xdf").write_bytes(b"".join(xdf_pieces(SAMPLES, TIMES)))
    recording = read_recording(tmp_path / "a.xdf")
    assert np.array_equal(recording.data, SAMPLES * 1e-6)
    assert recording.layout.ch_names == ("C3", "<C4&>")
    assert recording.markers == (Marker(20, "links ä" * 60, 1.5),)
    assert recording.warnings == ()


@pytest.mark.parametrize(("piece", "kept", "n_samples"), [(3, 2, 100), (3, 700, 100), (4, 30, 150)])
def test_an_xdf_that_is_cut_off_keeps_each_whole_chunk(tmp_path, piece, kept, n_samples):
    pieces = xdf_pieces(SAMPLES, TIMES)
    (tmp_path / "a.xdf").write_bytes(b"".join(pieces[:piece]) + pieces[piece][:kept])
    recording = read_recording(tmp_path / "a.xdf")
    assert np.array_equal(recording.data, SAMPLES[:, :n_samples] * 1e-6)
    assert f"last {kept} bytes" in recording.warnings[0]


def test_a_gap_in_an_xdf_is_a_break(tmp_path):
    (tmp_path / "a.xdf").write_bytes(b"".join(xdf_pieces(SAMPLES, TIMES + 3 * (TIMES >= 10_001))))
    assert read_recording(tmp_path / "a.xdf").markers[-1] == Marker(100, "signal-break")


@pytest.mark.parametrize("name", ["a.edf", "a.xdf", "a.fif", "a.vhdr", "a.set", "a.docx"])
@pytest.mark.parametrize("content", [b"", b"this is no recording" * 50])
def test_what_is_no_recording_is_refused_by_name(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        read_recording(tmp_path / name)


def test_stamps_and_samples_convert_both_ways_and_beyond_the_ends():
    stamps = RecentStamps(100.0, 50.0)
    assert stamps.time_of(0) == pytest.approx(50.0)
    for second in range(20):
        stamps.extend(50 + second + np.arange(100) / 100)
    for sample in (3, 1900, 1999, 2050):
        assert stamps.time_of(sample) == pytest.approx(50 + sample / 100)
        assert stamps.sample_at(50.004 + sample / 100) == sample
        assert stamps.sample_after(stamps.time_of(sample)) == sample + 1


def test_a_channel_marked_bad_is_kept_from_the_decoder(tmp_path):
    raw = mne.io.RawArray(
        np.ones((2, 99)), mne.create_info(["C3", "C4"], 100, "eeg"), verbose=False
    )
    raw.info["bads"] = ["C4"]
    raw.save(tmp_path / "bad_raw.fif", verbose=False)
    recording = read_recording(tmp_path / "bad_raw.fif")
    assert recording.layout.eeg_names == ["C3"]
    assert "marked bad, and not used: C4" in recording.warnings[0]


def test_an_xdf_files_unit_can_be_set(tmp_path):
    (tmp_path / "a.xdf").write_bytes(b"".join(xdf_pieces(SAMPLES, TIMES)))
    assert np.array_equal(read_recording(tmp_path / "a.xdf", "mV").data, SAMPLES * 1e-3)
    with pytest.raises(InputError, match="--unit cannot be 'banana'"):
        read_recording(tmp_path / "a.xdf", "banana")


def test_an_xdf_files_signal_is_held_once(tmp_path):
    data = np.random.default_rng(0).normal(0, 1e-5, (64, 40_000))
    labels = [{"label": f"EEG {number}", "unit": "V"} for number in range(len(data))]
    stream, times = xdf_writer.XdfStream(1, "amp", "EEG", labels, 100.0), np.arange(40_000) / 100
    parts = map(stream.numbers, np.split(data, 80, axis=1), np.split(times, 80))
    path = tmp_path / "a.xdf"
    path.write_bytes(xdf_writer.file_header() + stream.header(0) + b"".join(parts))
    import_module("regrasp.signals.readers.xdf")  # or its import would count
    tracemalloc.start()
    recording = read_recording(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(recording.data, data)
    assert peak < 1.5 * data.nbytes


def test_a_repeated_stream_header_loses_no_earlier_sample(tmp_path):
    data, times = np.random.default_rng(0).normal(0, 1e-5, (1, 200)), np.arange(200) / 100
    stream = xdf_writer.XdfStream(1, "amp", "EEG", [{"label": "C3", "unit": "V"}], 100.0)
    first, second = map(stream.numbers, np.split(data, 2, axis=1), np.split(times, 2))
    parts = [stream.header(0), first, stream.header(0), xdf_writer.boundary(), second]
    (path := tmp_path / "a.xdf").write_bytes(xdf_writer.file_header() + b"".join(parts))
    recording = read_recording(path)
    assert np.array_equal(recording.data, data)
    assert any("damaged" in warning for warning in recording.warnings)
