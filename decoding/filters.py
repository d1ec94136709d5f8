"""Causal filtering that keeps its state."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import signal

from regrasp.decoding.sections import filter_in_place
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_ORDER = 4


class BandPass:
    """A Butterworth band-pass whose output does not depend on how its input is chunked.

    A sample that is not finite on some channel comes out as NaN on all, and the filter starts
    afresh after it.
    """

    def __init__(self, low_hz: float, high_hz: float, sfreq: float) -> None:
        if not 0 < low_hz < high_hz < sfreq / 2:
            raise InputError(
                f"A band of {low_hz:g}–{high_hz:g} Hz needs a rate above {2 * high_hz:g} Hz, and "
                f"the signal's is {sfreq:g} Hz. Lower the decoder's highest frequency."
            )
        self._sections, self._steady_state = _design(low_hz, high_hz, sfreq)
        self._state: Array | None = None

    def __call__(self, data: Array) -> Array:
        """Filter the next channels × samples."""
        if np.isfinite(data).all():
            return self._filter(data) if data.size else data
        finite = np.asarray(np.isfinite(data).all(axis=0))
        filtered = np.full(data.shape, np.nan)
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(finite)) + 1), len(finite)]):
            if finite[start]:
                filtered[:, start:stop] = self._filter(data[:, start:stop])
            else:
                self._state = None
        return filtered

    def _filter(self, data: Array) -> Array:
        if self._state is None:  # as if the first sample had always been: an offset does not ring
            self._state = self._settled_at(data[:, 0])
        if len(data) != len(self._state):  # the compiled loop would write past its arrays
            raise ValueError(f"The filter has {len(self._state)} channels, and got {len(data)}.")
        filtered = np.array(data, dtype=float, order="C")
        filter_in_place(self._sections, filtered, self._state)
        return filtered

    def _settled_at(self, levels: Array) -> Array:
        return np.ascontiguousarray(levels[:, None, None] * self._steady_state)


@cache
def _design(low_hz: float, high_hz: float, sfreq: float) -> tuple[Array, Array]:
    sections = signal.butter(_ORDER, (low_hz, high_hz), "bandpass", fs=sfreq, output="sos")
    return sections, signal.sosfilt_zi(sections)
