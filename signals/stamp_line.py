"""The line that a regular stream's stamps scatter about, whatever stalls its sender has."""

from collections import deque

import numpy as np

from regrasp.signals.chunk import Array

SPAN_S = 0.5  # each span of stamps gives one point, its median
_SPANS = 60
_FEWEST_FOR_SLOPE = 8
_LOSS_SPANS = 3
_LOSS_OVER_SCATTER = 4.0
_FASTEST_EASING = 0.5  # seconds of change in a second of signal


class StampLine:
    """A late block moves nothing. Stamps that stay late mean lost samples, and the line follows.

    `StampSmoother` takes every late block for a gap, which suits a resampler and not an event.
    """

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self._slope = 0.0
        self._begin()

    def follow(self, stamps: Array, breaks: list[int]) -> Array:
        """The times on the line. It begins anew at each of the indices in `breaks`."""
        parts = []
        for number, part in enumerate(np.split(stamps, breaks) if breaks else [stamps]):
            if number:
                self._begin()
            if len(part):
                parts.append(self._follow(part))
        return np.concatenate(parts)

    def _begin(self) -> None:
        self._count = 0
        self._origin = 0.0  # the stamp that the count starts from
        self._span: list[Array] = []  # how far each stamp is past its count
        self._span_start = 0
        self._points = deque[tuple[float, float]](maxlen=_SPANS)
        self._level = self._given = 0.0  # the line at the count's start, and at the last stamp

    def _follow(self, stamps: Array) -> Array:
        counted = (self._count + np.arange(len(stamps))) / self._sfreq
        if not self._count:
            self._origin = float(stamps[-1] - counted[-1])
        self._count += len(stamps)
        self._span.append(stamps - self._origin - counted)
        if self._count - self._span_start >= SPAN_S * self._sfreq:
            self._close_span()
        most = _FASTEST_EASING * len(stamps) / self._sfreq
        change = min(max(self._level + self._slope * counted[-1] - self._given, -most), most)
        eased = self._given + change * np.arange(1, len(stamps) + 1) / len(stamps)
        self._given += change
        return np.asarray(self._origin + counted + eased)

    def _close_span(self) -> None:
        excess = np.concatenate(self._span)
        # A block that is stamped on arrival has one stamp, which is its last sample's.
        is_piled = np.abs(np.diff(excess) * self._sfreq + 1) < 0.1
        is_own = np.append(~is_piled, is_piled.all() or not is_piled.any())
        middle = (self._span_start + self._count) / 2 / self._sfreq
        self._points.append((middle, float(np.median(excess[is_own]))))
        self._span, self._span_start = [], self._count
        self._follow_loss()
        seconds, points = np.array(self._points).T
        if len(points) >= _FEWEST_FOR_SLOPE:
            lag = len(points) // 2
            rises = (points[lag:] - points[:-lag]) / (seconds[lag:] - seconds[:-lag])
            self._slope = float(np.median(rises))
        self._level = float(np.median(points - self._slope * seconds))

    def _follow_loss(self) -> None:
        if len(self._points) < _FEWEST_FOR_SLOPE:
            return
        seconds, points = np.array(self._points).T
        off = points - self._level - self._slope * seconds
        older, newest = off[:-_LOSS_SPANS], off[-_LOSS_SPANS:]
        limit = max(0.5 / self._sfreq, _LOSS_OVER_SCATTER * float(np.median(np.abs(older))))
        if newest.min() > limit or newest.max() < -limit:
            points[:-_LOSS_SPANS] += np.median(newest)
            self._points = deque(zip(seconds, points, strict=True), maxlen=_SPANS)
