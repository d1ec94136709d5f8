"""Judging a live stream's time stamps: their steps, their rate and their age."""

import numpy as np

from regrasp.hardware.sources.drift import LONGEST_DELAY_S, Drift
from regrasp.signals.chunk import Array
from regrasp.signals.stamp_line import StampLine
from regrasp.signals.stamps import LARGEST_JITTER_S, find_steps, has_jitter

RATE_TOLERANCE = 0.1
_RATE_SPAN_S = 4.0
_FOREIGN_CLOCK_S = 2.0
_COUNTED_WITHIN_S = 1e-8  # no clock is read so evenly
_DELAY_SPAN_S = 1.0
_STEADY_S = 0.05


def rate_problem(declared_hz: float, measured_hz: float) -> str:
    if abs(measured_hz / declared_hz - 1) <= RATE_TOLERANCE:
        return ""
    return (
        f"declares {declared_hz:g} Hz but sends {measured_hz:.0f} Hz. "
        "Check the amplifier's rate and its connection."
    )


class StreamTiming:
    """Keeps a stream's stamps on our clock, whatever the sender's does.

    Only delay on top of the usual makes samples old. The usual delay is the least one seen, and
    grows only to one that has held steady for two seconds with no backlog waiting.

    `age_s` is how long the stream has been running.
    """

    def __init__(
        self,
        sfreq: float,
        *,
        follows_drift: bool = True,
        is_regular: bool = True,
        keeps_jitter: bool = False,
        age_s: float = 0.0,
    ) -> None:
        self._line = StampLine(sfreq) if is_regular else None
        self._keeps_jitter = keeps_jitter
        self._drift = Drift(sfreq, age_s)
        self._jitters, self._is_counted = False, True
        self._shift = 0.0  # the sum of the steps that were taken out of the sender's stamps
        self.fresh_as_of = 0.0
        self._stamped_problem = self._arrival_problem = ""
        self._sfreq, self._follows_drift = sfreq, follows_drift
        self._last_stamp: float | None = None
        self._usual_delay = np.inf
        self._settled = False
        self._least_delays = [np.inf, np.inf]  # in the span before, and in this one
        self._delays_since = self._drained_at = -np.inf
        self._span_start, self._span_samples = 0.0, 0
        self._arrivals_since, self._arrived, self._arrival_hz = -np.inf, 0, sfreq

    @property
    def offset(self) -> float:
        """From the sender's clock to ours, at the newest sample."""
        return self._shift + self._drift.correction

    @property
    def problem(self) -> str:
        return self._stamped_problem or self._arrival_problem

    def place(
        self, stamps: Array, arrival: float, *, drained: bool = True
    ) -> tuple[Array, list[int]]:
        """The stamps on our clock, and the indices of those that follow a break.

        `drained` says that no more samples were waiting.
        """
        interval = 1 / self._sfreq
        if self._last_stamp is None:
            if not -LARGEST_JITTER_S < arrival - stamps[-1] < _FOREIGN_CLOCK_S:
                self._shift = arrival - stamps[-1]
            self._last_stamp = self._span_start = stamps[0] + self._shift - interval
        self._make_up_lost_time()
        latest = arrival - self._drift.correction + LARGEST_JITTER_S
        times = np.concatenate(([self._last_stamp], stamps + self._shift))
        steps = find_steps(times, self._sfreq)
        for index in steps:
            # A gap that the clock accounts for is a dropout. Any other step is the sender's clock.
            if times[index] < times[index - 1] or times[index] > latest:
                shift = times[index - 1] + interval - times[index]
                if drained and index == steps[-1] and self._settled:  # time may have been lost too
                    shift = max(shift, arrival - self._usual_delay - times[-1])
                times[index:] += shift
                self._shift += shift
        self._last_stamp = float(times[-1])
        self._note_delay(arrival - self._last_stamp, arrival, drained)
        self.fresh_as_of = self._last_stamp + self._usual_delay
        self._note_rate(self._last_stamp, len(stamps), restart=bool(steps))
        self._note_arrivals(arrival, len(stamps), drained=drained)
        breaks = [index - 1 for index in steps]
        if not self._follows_drift:
            return times[1:], breaks
        return self._on_our_clock(times, breaks, arrival, drained), breaks

    def _on_our_clock(
        self, times: Array, breaks: list[int], arrival: float, drained: bool
    ) -> Array:
        """`times` begin with the stamp before the new ones, which is not returned."""
        even = times[1:]
        if self._line:
            self._jitters = self._jitters or has_jitter(times, self._sfreq)
            smoothed = self._line.follow(even, breaks)
            even = smoothed if self._jitters else even
        if self._is_counted:
            surprises = np.abs((times[1:] - times[:-1]) * self._sfreq - 1)
            if breaks:
                surprises[breaks] = 0
            self._is_counted = bool(surprises.max() < _COUNTED_WITHIN_S * self._sfreq)
        if breaks:
            self._drift.note_step()
        if drained:
            self._drift.note(float(even[-1]), arrival, is_counted=self._is_counted)
        return self._drift.correct(times[1:] if self._keeps_jitter else even, arrival)

    def _make_up_lost_time(self) -> None:
        """A delay that is far too long to be one becomes a gap in the stamps."""
        shift = self._usual_delay - self._drift.correction - LONGEST_DELAY_S
        if self._follows_drift and self._settled and shift > LARGEST_JITTER_S:
            self._shift += shift
            self._usual_delay -= shift
            self._least_delays = [delay - shift for delay in self._least_delays]

    def _note_delay(self, delay: float, arrival: float, drained: bool) -> None:
        self._usual_delay = min(self._usual_delay, delay)
        if not drained:
            return
        if arrival - self._drained_at > _DELAY_SPAN_S / 2:
            self._least_delays, self._delays_since = [np.inf, np.inf], arrival
        self._drained_at = arrival
        before, current = self._least_delays[0], min(self._least_delays[1], delay)
        self._least_delays = [before, current]
        if arrival - self._delays_since >= _DELAY_SPAN_S:
            if abs(current - before) < _STEADY_S:
                self._usual_delay, self._settled = min(before, current), True
            self._least_delays, self._delays_since = [current, np.inf], arrival

    def _note_rate(self, stamp: float, n_samples: int, *, restart: bool) -> None:
        self._span_samples += n_samples
        elapsed = stamp - self._span_start
        if elapsed >= _RATE_SPAN_S and not restart:
            self._stamped_problem = rate_problem(self._sfreq, self._span_samples / elapsed)
        if elapsed >= _RATE_SPAN_S or restart:
            self._span_start, self._span_samples = stamp, 0

    def _note_arrivals(self, arrival: float, n_samples: int, *, drained: bool) -> None:
        """Stamps that are counted at the declared rate hide a wrong one; arrivals do not."""
        self._arrived += n_samples
        elapsed = arrival - self._arrivals_since
        if not drained or elapsed < _RATE_SPAN_S / 2:
            return
        measured_hz = self._arrived / elapsed or self._sfreq  # the first span has no start
        # One stall makes one span slow and perhaps the next fast, but never two alike.
        alike = abs(measured_hz - self._arrival_hz) < RATE_TOLERANCE / 2 * self._sfreq
        self._arrival_problem = rate_problem(self._sfreq, measured_hz) if alike else ""
        self._arrivals_since, self._arrived, self._arrival_hz = arrival, 0, measured_hz
