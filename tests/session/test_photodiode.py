"""Finding flashes of a known delay in a photodiode's signal, and refusing what holds none."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

from regrasp.session.game_setup import viewing_of
from regrasp.session.options import PlayOptions
from regrasp.session.photodiode.delay import channel_row, measure_delay
from regrasp.session.photodiode.played import measure_session
from regrasp.signals.channels import Layout
from regrasp.signals.errors import InputError
from tests.session.drifting import PULSE, record_drifting_hour

SFREQ = 1000.0
TIMES = np.arange(32_000) / SFREQ
FRAMES = 1 + np.arange(30) * 1.0137
NOISE = np.random.default_rng(0).normal(0, 0.02, len(TIMES))


def light(delays_s):
    since = TIMES[:, None] - (FRAMES + delays_s)
    return ((since >= 0) & (since < 0.4)).any(axis=1).astype(float)


SENSORS = {
    "plain": lambda lit: lit,
    "inverted": lambda lit: 5 - lit,
    "ac-coupled": lambda lit: lfilter([1, -1], [1, -0.997], lit),
    "humming": lambda lit: lit + 0.1 * np.sin(2 * np.pi * 50 * TIMES),
    "with-a-loss": lambda lit: np.where(np.abs(TIMES - 5.1) < 0.05, np.nan, lit),
}


@pytest.mark.parametrize("sensor", SENSORS)
@pytest.mark.parametrize("delay_ms", [-8, 17, 210])
def test_a_known_delay_is_found(sensor, delay_ms):
    found = measure_delay(SENSORS[sensor](light(delay_ms / 1000)) + NOISE, SFREQ, FRAMES, "x")
    assert found.median_ms == pytest.approx(delay_ms, abs=0.5) and found.spread_ms < 1
    assert (len(found.delays_ms), found.n_frames) == (30 - (sensor == "with-a-loss"), 30)


def test_the_spread_is_that_of_the_refresh():
    found = measure_delay(light(0.02 + np.linspace(0, 0.016, 30)) + NOISE, SFREQ, FRAMES, "x")
    assert (found.median_ms, found.spread_ms) == pytest.approx((28, 8), abs=0.6)


@pytest.mark.parametrize(
    "line",
    [
        NOISE,
        0 * NOISE,
        np.nan * NOISE,
        NOISE.cumsum(),
        TIMES,
        np.sin(2 * np.pi * 50 * TIMES),
        light(0.5) + NOISE,
        light(0.02) * (TIMES < 15) + NOISE,
    ],
    ids=["noise", "flat", "lost", "wandering", "ramp", "hum", "too-late", "fallen-off"],
)
def test_a_channel_without_the_flashes_is_refused(line):
    with pytest.raises(InputError, match="of the 30 flashes"):
        measure_delay(line, SFREQ, FRAMES, "x")


def test_the_channel_is_found_by_its_label_and_never_guessed():
    layout = Layout(("C3", "AUX1", "Photo"), ("eeg", "misc", "misc"), SFREQ)
    assert (channel_row(layout, None), channel_row(layout, "aux1")) == (2, 1)
    with pytest.raises(InputError, match="one of C3, AUX1, Photo"):
        channel_row(layout, "AUX2")


def test_a_drifting_amplifier_adds_no_delay_to_a_session(tmp_path):
    found = measure_session(record_drifting_hour(tmp_path, 1000, seconds=400), PULSE)
    assert len(found.delays_ms) == 6 and np.abs(found.delays_ms).max() < 3


def test_a_fast_session_has_no_frames_to_measure(simulated_session):
    with pytest.raises(InputError, match="no frame times"):
        measure_session(Path(simulated_session["session"]), "C3")


def test_the_option_wins_over_the_station(tmp_path):
    station = tmp_path / "station.toml"
    station.write_text('[photodiode]\ncorner = "top-left"\n')

    def patch(**options):
        return viewing_of(PlayOptions(level="", source="", headless=True, **options)).patch

    assert (patch(), patch(photodiode=True)) == (None, "bottom-right")
    assert (patch(station=station), patch(station=station, photodiode=False)) == ("top-left", None)
    assert patch(station=station, view="headset") is None
    with pytest.raises(InputError, match="not in a headset"):
        patch(photodiode=True, view="headset")
