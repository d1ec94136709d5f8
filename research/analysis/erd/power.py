"""Power over trial time, and its change from a baseline."""

import mne
import numpy as np
from numpy.typing import NDArray
from scipy import signal

from regrasp.research.analysis.excerpts import Span, margin_of, mean_of
from regrasp.signals.chunk import Array

Kernels = NDArray[np.complex128]

# No kernel sees further than this, so it is known exactly which powers an artefact can touch.
REACH_S = 0.4
_TRIALS_AT_ONCE = 32


def band_kernels(bands: list[Span], sfreq: float) -> Kernels:
    """Bands × taps: Hann-windowed band-passes whose output is the analytic signal."""
    lags = _lags(sfreq)
    kernels = [
        signal.firwin(len(lags), (high - low) / 2, window="hann", fs=sfreq)
        * np.exp(1j * np.pi * (low + high) * lags)
        for low, high in bands
    ]
    return _without_offset(np.array(kernels))


def wavelet_kernels(frequencies: Array, sfreq: float) -> Kernels:
    """Frequencies × taps: Morlet wavelets of half as many cycles as hertz, so of one length."""
    wavelets = np.array(mne.time_frequency.morlet(sfreq, frequencies, n_cycles=frequencies / 2))
    spare = (len(_lags(sfreq)) - wavelets.shape[1]) // 2
    fitted = np.pad(wavelets, ((0, 0), (spare, spare))) if spare >= 0 else wavelets[:, -spare:spare]
    return _without_offset(fitted)


def _lags(sfreq: float) -> Array:
    reach = round(REACH_S * sfreq)
    return np.asarray(np.arange(-reach, reach + 1) / sfreq)


def _without_offset(kernels: Kernels) -> Kernels:
    """Blind to a constant: an electrode's offset is thousands of times its rhythms."""
    taper = signal.windows.hann(kernels.shape[1])
    return np.asarray(kernels - kernels.sum(axis=1, keepdims=True) * taper / taper.sum())


def power_at(row: Array, at: NDArray[np.int64], kernels: Kernels) -> Array:
    """Trials × kernels × times, from one channel and the samples `at`, trials × times."""
    taps = np.arange(kernels.shape[1]) - kernels.shape[1] // 2
    real = np.concatenate([kernels.real, kernels.imag]).T
    powers = []
    for some in np.array_split(at, -(-len(at) // _TRIALS_AT_ONCE)):
        squares = (row.take(some[..., None] + taps, mode="clip") @ real) ** 2
        powers.append(squares[..., : len(kernels)] + squares[..., len(kernels) :])
    return np.asarray(np.concatenate(powers).swapaxes(1, 2))


def smoothed(power: Array, reach: int) -> Array:
    """The mean of the times up to `reach` steps either side, along the last axis. NaN stays NaN."""
    padded = np.pad(power, ((0, 0), (reach, reach)), constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1, axis=-1)
    return np.where(np.isnan(power), np.nan, mean_of(windows, axis=-1))


def ratio(power: Array, rest: Array) -> Array:
    """Mean power over mean power at rest, along the first axis, of the trials that are not NaN.

    A mean of each trial's own ratio would lean towards a rise, as a weak baseline inflates it.
    """
    return np.asarray(mean_of(power) / mean_of(np.where(np.isnan(power), np.nan, rest)))


def percent_change(power: Array, rest: Array) -> tuple[Array, Array, Array]:
    """`ratio` in percent from rest, and its interval by the delta method on the logarithm."""
    paired = np.where(np.isnan(power), np.nan, rest)
    margin = margin_of(power / mean_of(power) - paired / mean_of(paired))
    middle = ratio(power, rest)
    return (
        100 * (middle - 1),
        100 * (middle / np.exp(margin) - 1),
        100 * (middle * np.exp(margin) - 1),
    )
