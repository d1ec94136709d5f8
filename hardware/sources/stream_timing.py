"""Judging a live stream's time stamps: their steps, their rate and their age."""

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.stamps import LARGEST_JITTER_S, find_steps

RATE_TOLERANCE = 0.1
_RATE_SPAN_S = 4.0
_FOREIGN_CLOCK_S = 2.0
_FASTEST_DRIFT = 2e-3  # seconds a second; amplifiers' crystals are off by a twentieth of this


def rate_problem(declared_hz: float, measured_hz: float) -> str:
    if abs(measured_hz / declared_hz - 1) <= RATE_TOLERANCE:
        return ""
    return (
        f"declares {declared_hz:g} Hz but sends {measured_hz:.0f} Hz. "
        "Check the amplifier's rate and its connection."
    )


class StreamTiming:
    """Keeps a stream's stamps on our clock, whatever the sender's does."""

    def __init__(self, sfreq: float) -> None:
        self.offset = 0.0  # added to the sender's stamps
        self.fresh_as_of = 0.0
        self.problem = ""
        self._sfreq = sfreq
        self._last_stamp: float | None = None
        self._last_arrival = 0.0
        self._usual_delay = np.inf
        self._span_start, self._span_samples = 0.0, 0

    def place(self, stamps: Array, arrival: float) -> tuple[Array, list[int]]:
        """The stamps on our clock, and the indices of those that follow a break."""
        if self._last_stamp is None:
            if abs(arrival - stamps[-1]) > _FOREIGN_CLOCK_S:
                self.offset = arrival - stamps[-1]
            self._last_stamp = self._span_start = stamps[0] + self.offset - 1 / self._sfreq
        times = np.concatenate(([self._last_stamp], stamps + self.offset))
        steps = find_steps(times, self._sfreq)
        for index in steps:
            # A gap that the clock accounts for is a dropout. Any other step is the sender's clock.
            if times[index] < times[index - 1] or times[index] > arrival + LARGEST_JITTER_S:
                shift = times[index - 1] + 1 / self._sfreq - times[index]
                times[index:] += shift
                self.offset += shift
        self._last_stamp = float(times[-1])
        self._note_age(self._last_stamp, arrival)
        self._note_rate(self._last_stamp, len(stamps), restart=bool(steps))
        return times[1:], [index - 1 for index in steps]

    def _note_age(self, stamp: float, arrival: float) -> None:
        # The least delay seen is the amplifier's own; only what comes on top makes data old.
        allowance = _FASTEST_DRIFT * (arrival - self._last_arrival)
        self._usual_delay = min(self._usual_delay + allowance, arrival - stamp)
        self._last_arrival = arrival
        self.fresh_as_of = stamp + self._usual_delay

    def _note_rate(self, stamp: float, n_samples: int, *, restart: bool) -> None:
        self._span_samples += n_samples
        elapsed = stamp - self._span_start
        if elapsed >= _RATE_SPAN_S and not restart:
            self.problem = rate_problem(self._sfreq, self._span_samples / elapsed)
        if elapsed >= _RATE_SPAN_S or restart:
            self._span_start, self._span_samples = stamp, 0
