import numpy as np
import pytest
from scipy import signal
from tensorpac.methods import modulation_index as tensorpac_index

from regrasp.research.analysis.pac.bands import Grid
from regrasp.research.analysis.pac.channel import Splitter, comodulogram
from regrasp.research.analysis.pac.index import surrogate_indices

SFREQ = 500.0
GRID = Grid(np.array([4.0, 8.5, 28.0]), np.array([30.0, 81.0, 170.0]))


def split(samples):
    return Splitter(GRID, SFREQ, [(0, len(samples))], np.ones(len(samples), bool))(samples)


def analytic(samples, centres_hz):
    bands = [[2 * hz / 3, 4 * hz / 3] for hz in centres_hz]
    designs = [signal.butter(4, band, "bandpass", fs=SFREQ, output="sos") for band in bands]
    return signal.hilbert([signal.sosfiltfilt(each, samples) for each in designs])


def test_the_index_is_tensorpacs_on_scipys_filters_and_across_the_joins_of_pieces():
    slow, fast = np.random.default_rng(0).normal(size=(2, 70_000))
    theta = analytic(slow, [8.0])[0]
    samples = 5 * theta.real + fast * (1 + 0.5 * np.cos(np.angle(theta))) + 2000
    inner = np.s_[:, 1000:-1000]
    bins, envelopes = split(samples)
    phases = np.angle(analytic(samples, GRID.phase_hz))[inner]
    amplitudes = np.abs(analytic(samples, GRID.amplitude_hz))[inner]

    ours = comodulogram(bins[inner], envelopes[inner], 18, 0).index

    assert ours[1, 1] > 0.01
    np.testing.assert_allclose(envelopes[inner], amplitudes, atol=2e-3)
    # One phase at a time: given several, tensorpac pools their bins' counts.
    theirs = [tensorpac_index(phase[None], amplitudes)[:, 0] for phase in phases]
    np.testing.assert_allclose(ours, theirs, rtol=0.01, atol=1e-7)


@pytest.mark.parametrize("n_samples", [4020, 4007, 70_001])
def test_each_surrogate_is_the_index_with_two_blocks_swapped(n_samples):
    bins, envelopes = split(np.random.default_rng(1).normal(size=n_samples))
    surrogates = surrogate_indices(bins, envelopes, 18, 19)
    block = -(-n_samples // 20)
    padded = np.pad(envelopes, [(0, 0), (0, 20 * block - n_samples)], constant_values=np.nan)
    for cut in (1, 7, 19):
        swapped = np.roll(padded, cut * block, axis=1)[:, :n_samples]
        known = np.isfinite(swapped[0])
        expected = comodulogram(bins[:, known], swapped[:, known], 18, 0).index
        np.testing.assert_allclose(surrogates[cut - 1], expected, rtol=0.01)


def test_the_index_runs_from_even_to_all_in_one_bin():
    bins = np.tile(np.arange(18, dtype=np.uint8), (1, 10))
    envelopes = np.array([np.ones(180), bins[0] == 3], np.float32)
    np.testing.assert_allclose(comodulogram(bins, envelopes, 18, 0).index, [[0, 1]], atol=1e-12)
