"""From time stamps to sample numbers."""

import numpy as np

from regrasp.signals.chunk import Array

# Amplifiers that stamp whole blocks on arrival jitter by tens of milliseconds.
LARGEST_JITTER_S = 0.25
_RECENT_S = 5.0


def nearest_sample(times: Array, time: float, sfreq: float) -> int:
    """The index of the stamp nearest to `time`, counting on at `sfreq` beyond either end.

    A time within a dropout stays before it: after it, a cue would pass for a whole trial's start.
    """
    if time >= times[-1]:
        return len(times) - 1 + round(float(time - times[-1]) * sfreq)
    if time <= times[0]:
        return round(float(time - times[0]) * sfreq)
    after = int(np.searchsorted(times, time))
    longest_wait = min(time - times[after - 1], LARGEST_JITTER_S + 1 / sfreq)
    return after - int(longest_wait <= times[after] - time)


def find_steps(times: Array, sfreq: float) -> list[int]:
    """The samples whose stamp does not follow on from the one before."""
    surprise = np.abs(times[1:] - times[:-1] - 1 / sfreq)
    return [int(index) + 1 for index in (surprise > LARGEST_JITTER_S).nonzero()[0]]


def has_jitter(times: Array, sfreq: float) -> bool:
    """Whether a stamp comes too soon after another, which no loss of samples explains."""
    steps = times[1:] - times[:-1]
    return bool(((steps < 0.5 / sfreq) & (steps > -LARGEST_JITTER_S)).any())


class RecentStamps:
    """Converts between clock times and sample numbers, near the end of a running signal."""

    def __init__(self, sfreq: float, first_time: float) -> None:
        self.count = 0
        self._sfreq = sfreq
        self._times = np.array([first_time - 1 / sfreq])  # a stand-in, until samples come

    @property
    def newest(self) -> float:
        return float(self._times[-1])

    def extend(self, times: Array) -> None:
        kept = self._times[-round(_RECENT_S * self._sfreq) :] if self.count else self._times[:0]
        self._times = np.concatenate((kept, times))
        self.count += len(times)

    def sample_at(self, time: float) -> int:
        return self.count - len(self._times) + nearest_sample(self._times, time, self._sfreq)

    def sample_after(self, time: float) -> int:
        nearest = self.sample_at(time)
        return nearest + (self.time_of(nearest) <= time)

    def onset_of(self, time: float) -> float:
        """A time as seconds of samples at the nominal rate, where drift cannot move it."""
        sample = self.sample_at(time)
        return round(sample / self._sfreq + time - self.time_of(sample), 6)

    def time_of(self, sample: int) -> float:
        index = sample - self.count + len(self._times)
        known = min(max(index, 0), len(self._times) - 1)
        return float(self._times[known]) + (index - known) / self._sfreq
