"""The correlation of band-limited power time courses (CBPT) of Chowdhury et al."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from regrasp.decoding.epoch import Span
from regrasp.decoding.filters import BandPass
from regrasp.signals.chunk import Array

EEG_SMOOTHING_S, EMG_SMOOTHING_S = 1.0, 0.032
_SIGNIFICANCE = 0.05
SETTLING_S, _UNSETTLED_WEIGHT = 0.35, 0.001


def band_passed(data: Array, band_hz: Sequence[float], sfreq: float) -> Array:
    return BandPass(band_hz[0], band_hz[1], sfreq)(data)


def power_course(filtered: Array, smoothing_s: float, sfreq: float) -> Array:
    """The square, averaged over what is known of the last `smoothing_s`. NaN stays NaN.

    Samples just after the start or a gap count for little: the filter's rise is no change of power.
    """
    n, is_known = max(1, round(smoothing_s * sfreq)), np.isfinite(filtered)
    places = np.arange(filtered.shape[-1])
    since_gap = places - np.maximum.accumulate(np.where(is_known, -1, places), axis=-1)
    weights = is_known * np.where(since_gap > SETTLING_S * sfreq, 1, _UNSETTLED_WEIGHT)
    sums = np.cumsum([weights * np.where(is_known, filtered, 0) ** 2, weights], axis=-1)
    sums[..., n:] = sums[..., n:] - sums[..., :-n]
    return np.where(is_known, sums[0] / np.where(is_known, sums[1], 1), np.nan)


def index_from(correlations: Array, n_samples: int) -> Array:
    """The absolute Pearson correlation, and zero where p > 0.05."""
    t = stats.t.isf(_SIGNIFICANCE / 2, n_samples - 2)
    least = t / np.sqrt(n_samples - 2 + t**2)
    return np.where(np.abs(correlations) < least, 0.0, np.abs(correlations))


def cbpt(eeg: Array, emg: Array, span: Span, sfreq: float) -> Array:
    """The index of each row of band-passed `eeg` with the same row of `emg`, over `span`."""
    brain, muscle = (
        power_course(filtered, smoothing_s, sfreq)[:, span[0] : span[1]]
        for filtered, smoothing_s in ((eeg, EEG_SMOOTHING_S), (emg, EMG_SMOOTHING_S))
    )
    return index_from(stats.pearsonr(brain, muscle, axis=1).statistic, brain.shape[1])
