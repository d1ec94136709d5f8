"""Causal filters of any design, which keep their state as `BandPass` does."""

from typing import Literal

import numpy as np
from scipy import signal

from regrasp.decoding.filters import BandPass
from regrasp.signals.chunk import Array

MAINS_HZ = (50.0, 60.0)
_NOTCH_QUALITY = 5.0
_START_S = 0.1  # whole cycles of either mains


class Cascade(BandPass):
    """Second-order sections, one after the other.

    The first 0.1 s, and that after each gap, comes out as NaN and sets the level to start from.
    A single sample would be off by the hum, and a slow filter would ring with that for seconds.
    """

    def __init__(self, sfreq: float, *sections: Array) -> None:
        self._sections = np.ascontiguousarray(np.vstack(sections), dtype=float)
        self._steady_state = signal.sosfilt_zi(self._sections)
        self._state = None
        self._n_first = round(_START_S * sfreq)

    def _filter(self, data: Array) -> Array:
        if self._state is None:
            self._state, self._first = np.empty(0), data[:, :0]
        wanted = self._n_first - self._first.shape[1]
        if not wanted:
            return super()._filter(data)
        self._first = np.ascontiguousarray(np.hstack((self._first, data[:, :wanted])))
        self._state = self._settled_at(self._first.mean(axis=1))
        filtered = np.full(data.shape, np.nan)
        if data.shape[1] > wanted:
            filtered[:, wanted:] = super()._filter(data[:, wanted:])
        return filtered


def butterworth(
    order: int,
    edges_hz: float | tuple[float, float],
    kind: Literal["lowpass", "highpass", "bandpass"],
    sfreq: float,
) -> Array:
    return np.asarray(signal.butter(order, edges_hz, kind, fs=sfreq, output="sos"))


def mains_notches(sfreq: float) -> Array:
    below = [hz for hz in MAINS_HZ if hz < sfreq / 2]
    notches = [np.hstack(signal.iirnotch(hz, _NOTCH_QUALITY, fs=sfreq)) for hz in below]
    return np.reshape(notches, (-1, 6))
