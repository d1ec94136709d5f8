"""The frequency bands, and a causal filter for each in which a bad channel spoils no other."""

from functools import cache

import numpy as np
from scipy import signal

from regrasp.decoding.sections import filter_in_place
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

# Few channels leave room for finer bands.
_FINE = ((7, 10), (9, 12), (11, 14), (13, 16), (15, 19), (18, 23), (22, 27), (26, 31), (30, 36))
_COARSE = ((7.5, 11), (10, 14), (13, 19), (18, 26), (25, 35))
_MOST_CHANNELS_FOR_FINE = 6
_MUSCLE = (37.0, 46.0)  # above the rhythms and below the mains
_ORDER = 3
LOWEST_RATE_HZ = 50.0


def bands_for(sfreq: float, n_channels: int) -> Array:
    """Bands × 2, in hertz. The last only watches for muscle, and is not decoded."""
    if not sfreq >= LOWEST_RATE_HZ:
        raise InputError(
            f"adaptive needs a rate of {LOWEST_RATE_HZ:g} Hz or more, and the signal's is "
            f"{sfreq:g} Hz. Raise the amplifier's rate."
        )
    top = 0.48 * sfreq
    rhythms = _FINE if n_channels <= _MOST_CHANNELS_FOR_FINE else _COARSE
    muscle = _MUSCLE if _MUSCLE[1] <= top else (0.8 * top, top)
    return np.array([*(band for band in rhythms if band[1] <= top), muscle], dtype=float)


class FilterBank:
    """Its output does not depend on how its input is chunked."""

    def __init__(self, bands: Array, sfreq: float, n_channels: int) -> None:
        self._sections = [_design(low, high, sfreq) for low, high in bands.tolist()]
        self._states = np.zeros((len(bands), n_channels, _ORDER, 2))
        self._offset = np.full((n_channels, 1), np.nan)
        self._last = np.zeros((n_channels, 1))

    def __call__(self, data: Array) -> Array:
        """Bands × channels × samples, from the next channels × samples."""
        filtered = np.empty((*self._states.shape[:2], data.shape[1]))
        filtered[:] = self._bridged(data)
        for sections, samples, state in zip(self._sections, filtered, self._states, strict=True):
            filter_in_place(sections, samples, state)
        return filtered

    def _bridged(self, data: Array) -> Array:
        """Less each channel's first value, and level through any gap, so that neither rings."""
        finite = np.isfinite(data)
        if np.isnan(self._offset).any():
            first = np.take_along_axis(data, finite.argmax(axis=1)[:, None], axis=1)
            is_new = np.isnan(self._offset) & np.isfinite(first)
            self._offset = np.where(is_new, first, self._offset)
        steady = data - self._offset
        if not finite.all():
            latest = np.maximum.accumulate(finite * np.arange(1, data.shape[1] + 1), axis=1)
            steady = np.take_along_axis(np.hstack((self._last, steady)), latest, axis=1)
        self._last = steady[:, -1:]
        return np.asarray(steady)


@cache
def _design(low_hz: float, high_hz: float, sfreq: float) -> Array:
    return np.asarray(signal.butter(_ORDER, (low_hz, high_hz), "bandpass", fs=sfreq, output="sos"))
