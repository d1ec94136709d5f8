"""Events against a pulse in the signal itself, from an amplifier whose clock is not ours."""

import numpy as np
import pytest

from regrasp.hardware.sources.marker_clock import MarkerClock
from regrasp.hardware.sources.stream_timing import StreamTiming
from regrasp.signals import xdf_writer
from regrasp.signals.recording import read_recording
from regrasp.signals.xdf_writer import XdfStream
from tests.session.drifting import KINDS, delivery, pulse_onsets, record_drifting_hour
from tests.support import events

SFREQ, BLOCK = 250.0, 25


def placed(stamps, arrivals, **options):
    timing = StreamTiming(SFREQ, **options)
    blocks = zip(stamps.reshape(-1, BLOCK), arrivals, strict=True)
    return np.concatenate([timing.place(block, arrival)[0] for block, arrival in blocks])


@pytest.mark.parametrize(
    ("stamping", "ppm", "seconds"),
    [
        pytest.param("counted", 1000, 3600, marks=pytest.mark.slow),
        ("on-arrival", -100, 300),
        ("counted", -100, 300),
        ("own-clock", -1000, 300),
        ("counted-with-jitter", 300, 300),
        ("at-the-push", 1000, 300),
        ("true", 1000, 300),
    ],
)
def test_every_event_is_within_a_sample_of_its_pulse(tmp_path, stamping, ppm, seconds):
    record_drifting_hour(tmp_path, ppm, stamping, seconds=seconds)
    recording = read_recording(tmp_path)
    pulses = pulse_onsets(recording.data[1])
    assert pulses[-1] > (seconds - 10) * SFREQ
    in_table = [int(row["sample"]) for row in events(tmp_path) if row["trial_type"] in KINDS]
    assert [m.sample for m in recording.markers if m.label in KINDS] == in_table
    assert np.abs(in_table - pulses).max() <= 1
    for first, kind, column in ((0, "cue/", "shown_at"), (1, "stimulation/left", "written_at")):
        times = np.array([float(row[column]) for row in events(tmp_path, kind)])
        assert np.abs(times * SFREQ - (pulses[first::3] - 0.5)).max() <= 1
    assert not events(tmp_path, "signal-break")


@pytest.mark.parametrize("age_s", [10, 900])
def test_what_a_count_drifted_before_the_session_is_taken_out_too(age_s):
    true, stamps, arrivals = delivery(-100, "counted", seconds=90)
    times = placed(stamps - 100e-6 * age_s, arrivals, age_s=age_s)
    assert np.abs(times - true)[round(30 * SFREQ) :].max() < 0.0015


def test_a_young_stream_keeps_its_latency_as_it_drifts():
    true, stamps, arrivals = delivery(1000, "counted", seconds=120)
    assert np.abs(placed(stamps, arrivals + 0.03) - true)[round(20 * SFREQ) :].max() < 0.0015


def test_true_stamps_are_not_moved_by_a_spell_of_slow_transport():
    true, stamps, arrivals = delivery(200, "true", seconds=120)
    late = 0.02 + 0.05 * (np.abs(arrivals - arrivals[700]) < 15)
    assert np.array_equal(placed(stamps, np.maximum.accumulate(arrivals + late), age_s=900), true)


def test_a_short_loss_among_jittering_stamps_is_made_up_within_seconds():
    true, stamps, arrivals = delivery(100, "at-the-push", seconds=60)
    lost = 0.06 * (np.arange(len(true)) >= 30 * SFREQ)
    errors = placed(stamps + lost, arrivals + lost[::BLOCK]) - (true + lost)
    assert np.abs(errors[round(33 * SFREQ) :]).max() < 0.5 / SFREQ


@pytest.mark.parametrize("offset", [-0.3, -0.03, 0.03, 0.3])
@pytest.mark.parametrize("is_shared", [False, True])
def test_a_marker_is_read_on_its_own_senders_clock_however_the_signal_lags(offset, is_shared):
    clock, stamp = MarkerClock(), 100.0 - offset * is_shared
    clock.note(stamp, offset, (99.995, 100.005))
    assert clock.time_of(stamp, offset, newest=99.95) == pytest.approx(100.0)


@pytest.mark.parametrize("stamping", ["at-the-push", "on-arrival", "true"])
def test_an_outside_xdf_files_markers_are_not_moved_by_its_stamps_jitter(tmp_path, stamping):
    true, stamps, _ = delivery(500, stamping, seconds=300)
    samples = np.arange(2000, len(true), 1237)
    signal = XdfStream(1, "amp", "EEG", [{"label": "C3", "unit": "volts"}], SFREQ)
    markers = XdfStream(2, "cues", "Markers", [{"label": "cue"}], is_text=True)
    pieces = [xdf_writer.file_header(), signal.header(true[0]), markers.header(true[0])]
    pieces.append(signal.numbers(np.random.default_rng(0).normal(0, 1e-5, (1, len(true))), stamps))
    pieces += [markers.text(["go"], true[sample]) for sample in samples]
    (tmp_path / "a.xdf").write_bytes(b"".join(pieces))
    found = [m.sample for m in read_recording(tmp_path / "a.xdf").markers if m.label == "go"]
    assert np.abs(found - samples).max() <= 1
