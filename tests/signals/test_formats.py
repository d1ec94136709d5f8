import gzip
import struct
import tracemalloc

import numpy as np
import pytest

from regrasp.signals import bounds, xdf_writer
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording
from tests.signals.files import (
    MICROVOLTS,
    NAMES,
    VHDR,
    as_text,
    brainvision,
    edf,
    eeglab,
    eeglab_hdf5,
    fif,
    table,
)

STEPS = np.arange(300).reshape(3, 100) % 50
EDF = edf({"C3": ("uV", STEPS)})
TIMES = 100 + np.arange(500) / 250


def saved(path, content):
    path.write_bytes(content)
    return path


def said(recording):
    return " ".join(recording.warnings)


def assert_samples(recording):
    np.testing.assert_allclose(recording.data, MICROVOLTS * 1e-6, rtol=1e-6)


def stream(number, name, kind="EEG", labels=("C3", "Cz", "C4"), sfreq=250.0):
    channels = [{"label": label, "unit": "uV"} for label in labels]
    return xdf_writer.XdfStream(number, name, kind, channels, sfreq)


def xdf(*streams_and_data):
    parts = [s.header(0) + s.numbers(data, TIMES) + s.footer() for s, data in streams_and_data]
    return xdf_writer.file_header() + b"".join(parts)


XDF = xdf((stream(1, "amp"), MICROVOLTS))


@pytest.mark.parametrize(
    ("unit", "volts"), [("uV", 1e-6), ("UV", 1e-6), ("nV", 1e-9), ("mV", 1e-3), ("", 1e-6)]
)
def test_edf_units(tmp_path, unit, volts):
    recording = read_recording(saved(tmp_path / "a.edf", edf({"C3": (unit, STEPS)})))
    np.testing.assert_allclose(recording.data[0], STEPS.ravel() * volts)
    assert ("states no unit" in said(recording)) == (not unit)


def test_edf_types_and_a_trigger_channel_by_any_name(tmp_path):
    codes = np.zeros((3, 100))
    codes[1, 20:25] = 769
    signals = {"EEG C3-Ref": ("uV", STEPS), "Oxygen": ("%", STEPS), "Marker": ("uV", codes)}
    recording = read_recording(saved(tmp_path / "a.edf", edf(signals)))
    assert recording.layout.ch_types == ("eeg", "misc", "stim")
    assert recording.layout.rows(["C3"]) == [0]
    assert recording.markers == (Marker(120, "769"),)


def test_biosemis_status_bits_are_no_events(tmp_path):
    status = np.full(500, float(1 << 20))
    status[100:] += 1 << 16
    status[200:210] += 7
    path = fif(tmp_path / "a.fif", status[None], ["Status"], "stim")
    assert read_recording(path).markers == (Marker(200, "7"),)


def test_events_follow_an_edfs_records_across_a_gap(tmp_path):
    tals = ["+0\x14\x14\0", "+1\x14\x14\0", "+60\x14\x14\0+60.5\x152\x14left\x14\0"]
    content = edf({"C3": ("uV", STEPS)}, tals=tals, kind="EDF+D")
    recording = read_recording(saved(tmp_path / "a.edf", content))
    assert recording.markers == (Marker(200, "signal-break"), Marker(250, "left", 2.0))


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_an_accent_survives_in_an_edf_with_a_gap(tmp_path, encoding):
    label = "Füße".encode(encoding).decode("latin-1")
    tals = ["+0\x14\x14\0", "+1\x14\x14\0", f"+60\x14\x14\0+60.5\x14{label}\x14\0"]
    content = edf({"C3": ("uV", STEPS)}, tals=tals, kind="EDF+D")
    assert read_recording(saved(tmp_path / "a.edf", content)).markers[-1] == Marker(250, "Füße")


def test_an_edf_that_is_cut_off_keeps_its_whole_records(tmp_path):
    recording = read_recording(saved(tmp_path / "a.edf", EDF[:-7]))
    assert recording.data.shape == (1, 200)
    assert "holds 2 s of the 3 s" in said(recording)


def test_a_spare_input_becomes_eeg_when_it_is_named(tmp_path):
    path = saved(tmp_path / "a.edf", edf(dict.fromkeys(["EXG1", "EXG2", "A1"], ("uV", STEPS))))
    recording = read_recording(path, channels=["C3", "wire", "EMG-left"])
    assert recording.layout.ch_types == ("eeg", "misc", "emg")


def test_an_edf_keeps_its_own_unit_and_rate(tmp_path):
    recording = read_recording(saved(tmp_path / "a.edf", EDF), "mV", sfreq=100)
    assert recording.data.max() == pytest.approx(49e-6)
    assert "--unit is not used" in said(recording)
    with pytest.raises(InputError, match="states its own rate, 100 Hz"):
        read_recording(tmp_path / "a.edf", sfreq=250)


def test_a_fif_saved_in_microvolts(tmp_path):
    recording = read_recording(fif(tmp_path / "a.fif", MICROVOLTS))
    assert_samples(recording)
    assert "it is in microvolts" in said(recording)


@pytest.mark.parametrize(
    "encode",
    [
        str.encode,
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("µ", "μ").replace("=", " = ").encode(),
        lambda text: text.replace("1953.125", "1953,125").encode(),
        lambda text: text.replace("=a.", "=C:\\Vision\\Raw\\A.").encode(),
        lambda text: text.replace("=a.", "=before-renaming.").encode(),
    ],
)
def test_brainvision_as_people_save_it(tmp_path, encode):
    recording = read_recording(brainvision(tmp_path, encode=encode))
    assert_samples(recording)
    assert recording.layout.sfreq == 512
    assert recording.markers == (
        Marker(10, "Comment/Füße, links", 0.5),
        Marker(300, "New Segment/"),
        Marker(300, "signal-break"),
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("C3,,0.5", "C3,,0,5", "line 17"),
        ("C3,,0.5", "C3,,1,5", "line 17"),
        ("Ch3=C4,,0.5,µV", "", "no Ch3"),
        ("1953.125", "1,000", "line 11: SamplingInterval cannot be '1,000'"),
        ("1953.125", "0", "SamplingInterval cannot be '0'"),
        ("1953.125", "1", "rate of 1,000,000 Hz"),
        ("Channels=3", "Channels=2000000000", "2,000,000,000 channels"),
        ("Channels=3", "Channels=2", "lists 3 channels"),
        ("FLOAT_32", "FLOAT_32\nUseBigEndianOrder=YES", "little-endian"),
        ("MULTIPLEXED", "VECTORIZED\nDataPoints=600", "not of the length"),
    ],
)
def test_a_brainvision_header_that_would_give_wrong_numbers(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_recording(brainvision(tmp_path, VHDR.replace(old, new)))


def test_an_eeglab_boundary_is_a_break(tmp_path):
    recording = read_recording(eeglab(tmp_path))
    assert_samples(recording)
    assert [(m.sample, m.label) for m in recording.markers] == [
        (10, "left"),
        (300, "boundary"),
        (300, "signal-break"),
    ]


@pytest.mark.parametrize(
    ("write", "name"), [(brainvision, "a.eeg"), (brainvision, "a.vmrk"), (eeglab, "a.fdt")]
)
def test_companions(tmp_path, write, name):
    header = write(tmp_path)
    assert_samples(read_recording(tmp_path / name))
    moved = (tmp_path / name).rename(tmp_path / f"other-{name}")
    with pytest.raises(InputError, match=f"missing.*{name}|{name}.*missing"):
        read_recording(header)
    with pytest.raises(InputError, match="without its header"):
        read_recording(moved)


WRITERS = {
    "vhdr": lambda folder: brainvision(folder, VHDR.replace("Number", "DataPoints=500\nNumber")),
    "set": eeglab,
    "fif": lambda folder: fif(folder / "a.fif"),
    "fif.gz": lambda folder: fif(folder / "a.fif.gz"),
    "xdf": lambda folder: saved(folder / "a.xdf", XDF),
    "xdf.gz": lambda folder: saved(folder / "a.b.xdf.gz", gzip.compress(XDF)),
    "xdfz": lambda folder: saved(folder / "a.xdfz", gzip.compress(XDF)),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_names_in_either_case(tmp_path, kind):
    path = WRITERS[kind](tmp_path)
    assert_samples(read_recording(path))
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    assert_samples(read_recording(path.with_name(path.name.upper())))


@pytest.mark.parametrize("kind", [*WRITERS, "edf"])
def test_a_file_cut_anywhere_is_refused_or_gives_true_samples_and_says_so(tmp_path, kind):
    path = saved(tmp_path / "a.edf", EDF) if kind == "edf" else WRITERS[kind](tmp_path)
    whole = read_recording(path)
    for file in tmp_path.iterdir():
        content = file.read_bytes()
        for length in np.linspace(0, len(content) - 1, 12).astype(int):
            file.write_bytes(content[:length])
            try:
                part = read_recording(path)
            except InputError as error:
                assert str(tmp_path) in str(error)
            else:
                assert np.array_equal(part.data, whole.data[:, : part.data.shape[1]])
                assert part.data.shape == whole.data.shape or "cut off" in said(part)
        file.write_bytes(content)


@pytest.mark.parametrize(
    ("name", "content", "remedy"),
    [
        ("a.bdf", EDF, r"end in \.edf"),
        ("a.csv", XDF, r"end in \.xdf"),
        ("a", EDF, r"end in \.edf"),
        ("a.xdf", gzip.compress(XDF), r"Add \.gz"),
        ("a.xdf.gz", XDF, r"take \.gz off"),
        ("a.edf", as_text(table()).encode(), "no whole EDF header"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_misnamed_file(tmp_path, name, content, remedy):
    with pytest.raises(InputError, match=remedy):
        read_recording(saved(tmp_path / name, content))


def test_the_choice_among_an_xdfs_signals_is_stated_and_can_be_changed(tmp_path):
    muscles = stream(1, "armband", "EMG", ["a", "b", "c", "d"]), np.ones((4, 500))
    path = saved(tmp_path / "a.xdf", xdf(muscles, (stream(2, "amp"), MICROVOLTS)))
    assert_samples(read_recording(path))
    assert "'amp' is read" in said(read_recording(path))
    for choice in ("armband", "1"):
        assert read_recording(tmp_path / f"a.xdf#{choice}").layout.ch_types == ("emg",) * 4
    with pytest.raises(InputError, match=r"1: armband .* 2: amp"):
        read_recording(tmp_path / "a.xdf#eyes")


def test_an_xdfs_trigger_channel_and_sampled_marker_stream(tmp_path):
    line = np.zeros((1, 500))
    line[0, 40:45] = 3
    signal = stream(1, "amp", labels=["C3", "TRIGGER"]), np.vstack([MICROVOLTS[0], line])
    codes = stream(2, "box", "Markers", ["code"]), np.roll(line, 100) * 2
    recording = read_recording(saved(tmp_path / "a.xdf", xdf(signal, codes)))
    assert recording.markers == (Marker(40, "3"), Marker(140, "6"))


def test_damage_within_an_xdf_is_skipped_and_stated(tmp_path):
    amp = stream(1, "amp")
    first, last = (amp.numbers(MICROVOLTS[:, s], TIMES[s]) for s in (slice(100), slice(300, 500)))
    content = xdf_writer.file_header() + amp.header(0) + first + bytes(99)
    content += xdf_writer.boundary() + last + amp.footer()
    recording = read_recording(saved(tmp_path / "a.xdf", content))
    assert np.array_equal(recording.data, np.delete(MICROVOLTS, slice(100, 300), 1) * 1e-6)
    assert recording.markers == (Marker(100, "signal-break"),)
    assert "damaged" in said(recording)


def sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


TOO_MUCH = {
    "over 4 GB": lambda folder: sparse(folder / "a.edf", EDF, bounds.LARGEST_FILE_BYTES + 1),
    "values in all": lambda folder: sparse(folder / "a.edf", EDF, 2 * bounds.MOST_VALUES + 10**4),
    "1,100 channels": lambda folder: saved(
        folder / "a.edf", edf({f"E{n}": ("uV", [[0]]) for n in range(1100)})
    ),
    "100,000 Hz": lambda folder: saved(
        folder / "a.edf", edf({"C3": ("uV", STEPS)}, record_s=0.001)
    ),
    "1,000,000 Hz": lambda folder: saved(
        folder / "a.xdf", xdf((stream(1, "amp", sfreq=1e6), MICROVOLTS))
    ),
    "4,000,000,000 channels": lambda folder: saved(
        folder / "a.gdf", b"GDF 1.25".ljust(252) + struct.pack("<I", 4_000_000_000)
    ),
    "200,000,000 samples": lambda folder: eeglab(folder, n_samples=200_000_000),
    "cut off": lambda folder: eeglab(folder, n_samples=50_000_000),
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_a_file_beyond_the_limits_is_refused_before_memory_is_spent(tmp_path, cause):
    read_recording(eeglab(tmp_path))  # the imports' memory is not the file's
    path = TOO_MUCH[cause](tmp_path)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_recording(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_the_limits_hold_for_packed_files_and_for_text(tmp_path, monkeypatch):
    monkeypatch.setattr(bounds, "LARGEST_FILE_BYTES", 100_000)
    monkeypatch.setattr(bounds, "MOST_VALUES", 1000)
    with pytest.raises(InputError, match="unpacked, holds over"):
        read_recording(saved(tmp_path / "a.xdf.gz", gzip.compress(XDF * 20, 9)))
    with pytest.raises(InputError, match="1,000 values in all"):
        read_recording(saved(tmp_path / "a.csv", as_text(table()).encode()))


def test_a_lost_sample_and_minus_one_on_a_trigger_channel_are_no_events(tmp_path):
    line = np.full(500, -1.0)
    line[100:110], line[105], line[300] = 7, np.nan, 7
    path = fif(tmp_path / "a.fif", line[None], ["TRG"], "eeg")
    assert read_recording(path).markers == (Marker(100, "7"), Marker(300, "7"))


def described(**fields):
    channels = [
        {key: values[row] for key, values in fields.items()} for row in range(len(MICROVOLTS))
    ]
    return xdf_writer.XdfStream(1, "amp", "EEG", channels, 250.0)


def test_an_xdfs_counts_are_scaled_as_a_live_streams_are(tmp_path):
    amp = described(label=NAMES, unit=["uV"] * 3, scaling_factor=["0.01"] * 3)
    header = amp.header(0).replace(b">double64</channel_format>", b">int64</channel_format>   ")
    rows = zip(TIMES, np.rint(MICROVOLTS.T * 100).astype(int), strict=True)
    samples = b"".join(struct.pack("<Bd3q", 8, time, *counts) for time, counts in rows)
    chunk = struct.pack("<HIBI", 3, 1, 4, len(TIMES)) + samples
    content = xdf_writer.file_header() + header + struct.pack("<BI", 4, len(chunk)) + chunk
    assert_samples(read_recording(saved(tmp_path / "a.xdf", content)))
    assert_samples(read_recording(saved(tmp_path / "a.xdf", xdf((amp, MICROVOLTS)))))


def test_an_xdfs_labels_units_and_types_are_a_live_streams(tmp_path):
    amp = described(name=["C3", "C4", "X"], unit=["-9", "-9", "g"])
    recording = read_recording(saved(tmp_path / "a.xdf", xdf((amp, MICROVOLTS * 1000))))
    assert recording.layout == Layout(("C3", "C4", "X"), ("eeg", "eeg", "misc"), 250)
    np.testing.assert_allclose(recording.data[:2], MICROVOLTS[:2] * 1e-6)


def with_markers(labels, marker_times, *, times=TIMES, sfreq=0.0):
    amp = stream(1, "amp")
    cues = xdf_writer.XdfStream(2, "cues", "Markers", [{"label": "cue"}], sfreq, is_text=True)
    parts = [
        xdf_writer.file_header(),
        amp.header(0),
        cues.header(0),
        amp.numbers(MICROVOLTS, times),
    ]
    parts += [cues.text([label], time) for label, time in zip(labels, marker_times, strict=True)]
    return b"".join([*parts, amp.footer(), cues.footer()])


def test_an_xdfs_sampled_text_gives_each_label_once(tmp_path):
    content = with_markers([""] * 100 + ["left"] * 300 + [""] * 100, TIMES, sfreq=250.0)
    assert read_recording(saved(tmp_path / "a.xdf", content)).markers == (Marker(100, "left"),)


def test_an_event_within_a_dropout_stays_before_the_break(tmp_path):
    times = TIMES + 10 * (np.arange(500) >= 200)
    content = with_markers(["left", "right"], [times[200] - 3, times[200] - 0.01], times=times)
    markers = read_recording(saved(tmp_path / "a.xdf", content)).markers
    assert set(markers) == {Marker(199, "left"), Marker(200, "signal-break"), Marker(200, "right")}


def test_events_outside_the_signal_are_stated(tmp_path):
    content = with_markers(["start", "left", "right"], [TIMES[0] - 5, TIMES[9], 1.7e9])
    recording = read_recording(saved(tmp_path / "a.xdf", content))
    assert "2 of the 3 events lie outside the signal" in said(recording)


def test_an_eeglab_file_in_matlabs_hdf5_format(tmp_path):
    recording = read_recording(eeglab_hdf5(tmp_path / "a.set"))
    assert_samples(recording)
    assert recording.layout == Layout(NAMES, ("eeg",) * 3, 250)
    assert recording.markers == (Marker(10, "left"), Marker(300, "right"))
