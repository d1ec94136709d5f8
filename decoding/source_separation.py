"""Removing eye and muscle sources by second-order blind source separation.

The result is one matrix. It acts on each sample by itself, so it is causal and has no state.
"""

import re
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import signal, stats

from regrasp.decoding import areas
from regrasp.decoding.csp import spanned_directions
from regrasp.decoding.filters import BandPass
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array

_LOW_HZ, _HIGH_HZ = 1.0, 70.0
_LONGEST_LAG_S, _N_LAGS = 0.1, 10
_MOST_TRIALS, _LEAST_S = 80, 10.0  # more signal adds only time; less gives chance findings
_CHANNELS_FOR_EACH_REMOVAL = 4

_NEAR_EYES = f"{areas.NEAR_EYES}|.*eog.*"
_EYE_HZ, _EYE_SHARE = 5.0, 0.7  # an eye source has that share of its power below that frequency
_BLINK_KURTOSIS = 5.0
_RHYTHM_HZ, _MUSCLE_FROM_HZ = (7.0, 15.0), 30.0
_MUSCLE_RATIO = 1.5  # of spectral densities; the brain's falls with frequency, white noise gives 1


def fit_cleaning(trials: Sequence[Array], ch_names: Sequence[str], sfreq: float) -> Array:
    """Channels × channels: multiply the signal by it to take out the artefacts of these trials.

    It removes the strongest of them, at most one for every four independent channels.
    """
    identity = np.eye(len(ch_names))
    stretches = _broad_band(trials, sfreq)
    seconds = sum(stretch.shape[1] for stretch in stretches) / sfreq
    if len(ch_names) < _CHANNELS_FOR_EACH_REMOVAL or seconds < _LEAST_S:
        return identity
    unmixing = _separate(stretches, sfreq)
    mixing = np.linalg.pinv(unmixing)
    sources = np.hstack([unmixing @ stretch for stretch in stretches])
    frequencies, density = _densities(sources, sfreq)

    near_eyes = np.array([bool(re.fullmatch(_NEAR_EYES, canonical(name))) for name in ch_names])
    is_slow = density[:, frequencies < _EYE_HZ].sum(axis=1) > _EYE_SHARE * density.sum(axis=1)
    is_frontal = near_eyes[np.abs(mixing).argmax(axis=0)]
    is_spiky = np.array([stats.kurtosis(source) for source in sources]) > _BLINK_KURTOSIS
    is_eye = is_slow & (is_frontal | is_spiky)
    found = np.flatnonzero(is_eye | _is_muscle(frequencies, density, sfreq))

    strength = (mixing[:, found] ** 2).sum(axis=0) * sources[found].var(axis=1)
    removed = found[np.argsort(-strength)][: len(unmixing) // _CHANNELS_FOR_EACH_REMOVAL]
    return np.asarray(identity - mixing[:, removed] @ unmixing[removed])


def removed_share(cleaning: Array, covariance: Array) -> float:
    """The share of a signal's power that `cleaning` takes out."""
    return max(0.0, float(1 - np.trace(cleaning @ covariance @ cleaning.T) / covariance.trace()))


def _top_hz(sfreq: float) -> float:
    return min(_HIGH_HZ, 0.45 * sfreq)


def _broad_band(trials: Sequence[Array], sfreq: float) -> list[Array]:
    """Trials from all through the calibration, filtered, without their missing samples."""
    chosen = np.linspace(0, len(trials) - 1, min(len(trials), _MOST_TRIALS)).round().astype(int)
    filtered = (BandPass(_LOW_HZ, _top_hz(sfreq), sfreq)(trials[index]) for index in chosen)
    return [trial[:, np.isfinite(trial[0])] for trial in filtered]


def _separate(stretches: Sequence[Array], sfreq: float) -> Array:
    """Sources × channels: the sources are uncorrelated at every lag, as nearly as can be."""
    from pyriemann.geometry.ajd import uwedge  # slow to import, and only a fit needs it

    longest = max(2, round(_LONGEST_LAG_S * sfreq))
    lags = np.unique(np.geomspace(1, longest, _N_LAGS).round().astype(int))
    lagged = np.array([_lagged_covariance(stretches, lag) for lag in (0, *lags)])
    basis = spanned_directions(lagged[0])
    whitening = (basis / np.sqrt(np.diag(basis.T @ lagged[0] @ basis))).T
    if len(whitening) < 2:
        return np.asarray(whitening)
    whitened = whitening @ lagged @ whitening.T
    start = np.linalg.eigh(whitened[1:].mean(axis=0))[1].T
    with warnings.catch_warnings():
        # Sources with like spectra never settle. Artefacts are unlike the rest, and settle first.
        warnings.filterwarnings("ignore", "Convergence not reached")
        rotation = uwedge(whitened, init=start)[0]
    return np.asarray(rotation @ whitening)


def _lagged_covariance(stretches: Sequence[Array], lag: int) -> Array:
    products = [each[:, lag:] @ each[:, : max(0, each.shape[1] - lag)].T for each in stretches]
    total = np.sum(products, axis=0) / sum(each.shape[1] for each in stretches)
    return np.asarray((total + total.T) / 2)


def _densities(sources: Array, sfreq: float) -> tuple[Array, Array]:
    """Welch's estimate. `signal.welch` gives the same, but takes its segments one by one."""
    length, densities = round(sfreq), []
    for source in sources:
        frequencies, _, segments = signal.spectrogram(source, sfreq, "hann", length, length // 2)
        densities.append(segments.mean(axis=1))
    return frequencies, np.array(densities)


def _is_muscle(frequencies: Array, density: Array, sfreq: float) -> NDArray[np.bool_]:
    high = (frequencies > _MUSCLE_FROM_HZ) & (frequencies < _top_hz(sfreq))
    if not high.any():
        return np.zeros(len(density), dtype=bool)
    rhythm = (frequencies >= _RHYTHM_HZ[0]) & (frequencies <= _RHYTHM_HZ[1])
    level = np.median(density[:, high], axis=1)  # the median passes over mains hum
    return np.asarray(level > _MUSCLE_RATIO * density[:, rhythm].mean(axis=1))
