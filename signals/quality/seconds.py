"""A signal's electrodes second by second, without the seconds that stimulation has touched."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from regrasp.signals.chunk import Array, Marker

_WORKING_HZ = 250  # a faster signal is averaged down to between this and twice this
_LINGERS_S = 0.5  # after stimulation
_STIMULATION = re.compile(r"(?:.*/)?stimulation/(\w+)")


class CalmSeconds:
    """They are the same wherever the chunks are cut. `sfreq` is their own rate."""

    def __init__(self, rows: Sequence[int], sfreq: float) -> None:
        self._rows = np.array(rows, dtype=int)
        self._factor = max(1, int(sfreq // _WORKING_HZ))
        self.sfreq = sfreq / self._factor
        self._second = np.empty((len(rows), max(1, round(self.sfreq))))
        self._filled, self._left_over = 0, np.empty((len(rows), 0))
        self._position, self._linger = 0, round(_LINGERS_S * sfreq)
        self._calm_from, self._marked_on = 0, False

    def cut(
        self, data: Array, markers: Sequence[Marker], stimulated: bool
    ) -> Iterator[tuple[int, Array]]:
        """The sample after each second that `data` completes, and the second, until the next."""
        first = self._position
        for marker in markers:
            if switch := _STIMULATION.fullmatch(marker.label):
                until = max(marker.sample, self._position)
                yield from self._take(data[:, self._position - first : until - first], stimulated)
                self._marked_on = switch[1] != "off"
        yield from self._take(data[:, self._position - first :], stimulated)

    def _take(self, data: Array, stimulated: bool) -> Iterator[tuple[int, Array]]:
        length = self._second.shape[1] * self._factor
        while data.shape[1]:
            part, data = np.split(data, [length - self._position % length], axis=1)
            self._position += part.shape[1]
            if stimulated or self._marked_on:
                self._calm_from = self._position + self._linger
            self._keep(part[self._rows])
            if not self._position % length and self._position - length >= self._calm_from:
                yield self._position, self._second

    def _keep(self, part: Array) -> None:
        if self._factor > 1:
            part = np.hstack((self._left_over, part))
            whole = part.shape[1] - part.shape[1] % self._factor
            self._left_over = part[:, whole:]
            groups = np.ascontiguousarray(part[:, :whole]).reshape(len(part), -1, self._factor)
            with np.errstate(invalid="ignore", over="ignore"):  # it then counts as missing
                part = np.einsum("ijk->ij", groups) / self._factor
        end = self._filled + part.shape[1]
        self._second[:, self._filled : end] = part
        self._filled = end % self._second.shape[1]
