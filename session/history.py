"""The last stretch of a running signal."""

from collections.abc import Sequence

import numpy as np

from regrasp.signals.chunk import Array


class History:
    """Keeps the newest `length` samples, in a ring."""

    def __init__(self, n_channels: int, length: int) -> None:
        self.position = 0  # samples taken so far
        self._ring = np.full((n_channels, length), np.nan)

    def push(self, data: Array) -> None:
        length = self._ring.shape[1]
        self.position += data.shape[1]
        kept = data[:, -length:]
        first = (self.position - kept.shape[1]) % length
        n_fitting = min(kept.shape[1], length - first)
        self._ring[:, first : first + n_fitting] = kept[:, :n_fitting]
        self._ring[:, : kept.shape[1] - n_fitting] = kept[:, n_fitting:]

    def take(self, rows: Sequence[int], start: int, stop: int, known_from: int = 0) -> Array:
        """A copy, with NaN for the samples that are gone, to come, or before `known_from`."""
        length = self._ring.shape[1]
        oldest, first = max(known_from, self.position - length), start % length
        if oldest <= start <= stop <= self.position and first + stop - start <= length:
            return self._ring[:, first : first + stop - start].take(rows, axis=0)
        samples = np.arange(start, stop)
        data: Array = self._ring[np.array(rows)[:, None], samples % length]
        data[:, (samples < oldest) | (samples >= self.position)] = np.nan
        return data
