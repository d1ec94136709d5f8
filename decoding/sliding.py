"""The last stretch of a running signal, which a step moves on without copying it."""

import numpy as np

from regrasp.signals.chunk import Array

_PADDING = 8  # rows that lie a power of two apart would crowd each other out of the cache


class SlidingWindow:
    """Time is the last axis of `shape`. It starts as NaN.

    Each sample is kept twice, a window apart, so that the window is always one slice.
    """

    def __init__(self, *shape: int) -> None:
        self._length, self._start = shape[-1], 0
        self._ring = np.full((*shape[:-1], 2 * self._length + _PADDING), np.nan)

    @property
    def samples(self) -> Array:
        """A view that ends with the newest sample, and is good until the next `push`."""
        return self._ring[..., self._start : self._start + self._length]

    def push(self, data: Array) -> None:
        length, newest = self._length, data[..., -self._length :]
        count = newest.shape[-1]
        self._start = (self._start + data.shape[-1]) % length
        first = (self._start - count) % length
        self._ring[..., first : first + count] = newest
        unwrapped = min(count, length - first)
        self._ring[..., length + first : length + first + unwrapped] = newest[..., :unwrapped]
        if unwrapped < count:
            self._ring[..., : count - unwrapped] = newest[..., unwrapped:]
