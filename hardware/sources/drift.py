"""Following a sender's clock as it drifts from ours, by when its promptest samples arrive."""

from collections import deque

import numpy as np

from regrasp.signals.chunk import Array

LONGEST_DELAY_S = 0.1  # from a stamp to its sample's arrival. Beyond it, the stamp is wrong
_SPAN_S = 1.0  # each span gives its least delay
_TREND_SPANS, _FEWEST_TREND_SPANS, _LEVEL_SPANS = 600, 6, 10
_AGREEMENT = 0.9  # the share of changes in the delay that go one way in a drift
_STEEPEST = 0.01
_FASTEST_EASING = 0.1  # seconds of correction in a second of signal
_LEAST_TOLERANCE_S = 0.001
_YOUNG_S = 30.0


class Drift:
    """Transport can only make a sample late, so the least delay moves with the clocks alone.

    Stamps are left as they are until that delay shows a trend or is impossible. `age_s` is how
    long the stream had been running when it was first read.
    """

    def __init__(self, sfreq: float, age_s: float = 0.0) -> None:
        self.correction = 0.0  # added to the newest stamp
        self._sfreq, self._age_s = sfreq, age_s
        self._tolerance_s = max(_LEAST_TOLERANCE_S, 0.25 / sfreq)
        self._leasts = deque[tuple[float, float]](maxlen=_TREND_SPANS)  # arrivals and delays
        self._first_leasts: list[tuple[float, float]] = []
        self._n_since_step = 0
        self._least, self._span_start = (0.0, np.inf), np.inf
        self._slope = 0.0
        self._aim = (0.0, 0.0)  # a time, and the correction that is right then
        self._is_drifting = self._is_correcting = False

    def correct(self, stamps: Array, arrival: float) -> Array:
        """A change of the correction is spread over the samples, so that no stamp goes back."""
        since, wanted = self._aim
        if self._is_drifting:
            wanted += self._slope * (arrival - since)
        most = _FASTEST_EASING * len(stamps) / self._sfreq
        before = self.correction
        self.correction += min(max(wanted - before, -most), most)
        shares = np.arange(1, len(stamps) + 1) / len(stamps)
        return stamps + (before + (self.correction - before) * shares)

    def note(self, stamp: float, arrival: float, *, is_counted: bool) -> None:
        """The newest sample has come. `is_counted`: the stamps only count at the declared rate."""
        self._span_start = min(self._span_start, arrival)
        if arrival - stamp < self._least[1]:
            self._least = arrival, arrival - stamp
        if arrival - self._span_start < _SPAN_S:
            return
        self._leasts.append(self._least)
        if len(self._first_leasts) < _LEVEL_SPANS:
            self._first_leasts.append(self._least)
        self._n_since_step += 1
        self._least, self._span_start = (0.0, np.inf), arrival
        self._take_aim(arrival, is_counted)

    def note_step(self) -> None:
        """The stamps have jumped, so the delays before say nothing of the present one."""
        self._n_since_step, self._least, self._span_start = 0, (0.0, np.inf), np.inf

    def _take_aim(self, time: float, is_counted: bool) -> None:
        leasts = np.array(self._leasts)
        self._find_trend(leasts)
        delay = self._least_delay_at(time, leasts[-min(self._n_since_step, _LEVEL_SPANS) :])
        if is_counted and self._age_s > _YOUNG_S:
            latency = 0.0  # the count has drifted for who knows how far, so only arrivals tell
        elif self._is_drifting:
            first = np.array(self._first_leasts)
            latency = self._least_delay_at(first[0, 0] - self._age_s * is_counted, first)
        else:
            latency = delay
        wanted = delay - min(max(latency, 0.0), LONGEST_DELAY_S)
        self._is_correcting |= abs(wanted) > self._tolerance_s
        self._aim = time, wanted if self._is_correcting else 0.0

    def _find_trend(self, leasts: Array) -> None:
        """A step or a busy spell touches few of the changes, and a drift all of them."""
        if len(leasts) < _FEWEST_TREND_SPANS:
            return
        lag = max(2, len(leasts) // 5)
        seconds, changes = (leasts[lag:] - leasts[:-lag]).T
        slope = float(np.clip(np.median(changes / seconds), -_STEEPEST, _STEEPEST))
        is_steady = np.mean(changes * slope > 0) >= _AGREEMENT
        moved_s = abs(slope) * (leasts[-1, 0] - self._first_leasts[0][0])
        self._is_drifting |= bool(is_steady and moved_s > self._tolerance_s)
        self._slope = slope if self._is_drifting else 0.0

    def _least_delay_at(self, time: float, leasts: Array) -> float:
        return float(np.min(leasts[:, 1] + self._slope * (time - leasts[:, 0])))
