"""What can be measured with no cue and no stimulation."""

import numpy as np
import pytest
from scipy.signal import butter, find_peaks, sosfiltfilt

from tests.hardware.simulation.measures import BETA, MU, UV, Recording


@pytest.fixture(scope="module")
def rest():
    return Recording(trials=60, active_s=0, rest_s=4, channels=32)


def density(recording, name, low, high):
    return recording.power(name, (low, high)) / (high - low)


def test_the_background_falls_as_one_over_f(rest):
    hz, spectra = rest.spectra("F7")
    keep = ((hz >= 4) & (hz <= 7)) | ((hz >= 28) & (hz <= 40))
    slope = np.polyfit(np.log(hz[keep]), np.log(spectra.mean(axis=0)[keep]), 1)[0]
    assert -2.2 < slope < -1


def test_near_electrodes_share_more_than_far_ones(rest):
    def correlation(first, second):
        traces = [rest.channel(name) for name in (first, second)]
        return np.corrcoef([(x - x.mean(axis=1, keepdims=True)).ravel() for x in traces])[0, 1]

    assert correlation("C3", "C1") > 0.7
    assert correlation("C3", "C6") < 0.5


@pytest.mark.parametrize(("name", "band"), [("C4", MU), ("C4", BETA), ("Oz", (8, 12))])
def test_each_rhythm_stands_out_above_its_source(rest, name, band):
    assert rest.power(name, band) > 2.5 * rest.power("F7", band)
    assert 3 * UV < rest.power(name, band) ** 0.5 < 20 * UV


def test_rhythms_wax_and_wane_together(rest):
    mu, beta = (np.log(rest.powers("C4", band)) for band in (MU, BETA))
    assert np.corrcoef(mu, beta)[0, 1] > 0.25


def test_blinks_come_every_few_seconds_on_the_forehead(rest):
    band_pass = butter(2, (0.5, 8), "band", fs=rest.sfreq, output="sos")

    def blinks_a_minute(name):
        trace = sosfiltfilt(band_pass, rest.channel(name).ravel())
        return len(find_peaks(trace, height=60 * UV)[0]) / (len(trace) / rest.sfreq / 60)

    assert 7 < blinks_a_minute("Fp1") < 20
    assert blinks_a_minute("Oz") < 1


@pytest.mark.parametrize(("mains_hz", "other"), [(50, 60), (60, 50)])
def test_hum_is_at_the_mains_frequency(mains_hz, other):
    rest = Recording(trials=3, mains_hz=mains_hz)
    hum, floor = (density(rest, "Cz", hz - 0.5, hz + 0.5) for hz in (mains_hz, other))
    assert hum > 8 * floor


def test_electrodes_have_offsets_that_drift(rest):
    levels = rest.data.mean(axis=2)
    assert 500 * UV < levels[0].std() < 5000 * UV
    assert (levels[-1] - levels[0]).std() > 3 * (levels[1] - levels[0]).std()


def test_sensor_noise_is_a_floor_in_every_direction(rest):
    high_pass = butter(4, 70, "high", fs=rest.sfreq, output="sos")
    weakest = np.linalg.eigvalsh(np.cov(sosfiltfilt(high_pass, np.hstack(rest.data[:5]))))[0]
    assert 0.4 * UV < weakest**0.5 < 2 * UV


def test_the_lesioned_hemisphere_has_the_weaker_rhythm():
    healthy, lesioned = (Recording(trials=4, lesion=lesion) for lesion in (0, 1))
    assert lesioned.ratio(healthy, "C3", MU) < 0.7
    assert lesioned.ratio(healthy, "C4", MU) == pytest.approx(1, abs=0.05)


def test_a_person_changes_from_day_to_day_but_less_than_people_differ():
    def pattern(seed, day):
        rest = Recording(trials=1, active_s=0, rest_s=120, seed=seed, day=day, sfreq=128)
        band_pass = butter(4, (8, 30), "band", fs=128, output="sos")
        halves = np.split(sosfiltfilt(band_pass, rest.data[0, :16]), 2, axis=1)
        return [np.cov(half) for half in halves]

    def distance(first, second):
        return np.linalg.norm(np.log(np.linalg.eigvals(np.linalg.solve(first, second)).real))

    early, late = pattern(0, 0)
    next_day, stranger = pattern(0, 1)[0], pattern(1, 0)[0]
    assert 1.3 * distance(early, late) < distance(early, next_day) < distance(early, stranger)
