"""From time stamps to sample numbers."""

import numpy as np

from regrasp.signals.chunk import Array

# Amplifiers that stamp whole blocks on arrival jitter by tens of milliseconds.
LARGEST_JITTER_S = 0.25


def nearest_sample(times: Array, time: float, sfreq: float) -> int:
    """The index of the stamp nearest to `time`, counting on at `sfreq` beyond either end."""
    if time >= times[-1]:
        return len(times) - 1 + round(float(time - times[-1]) * sfreq)
    if time <= times[0]:
        return round(float(time - times[0]) * sfreq)
    after = int(np.searchsorted(times, time))
    return after - int(time - times[after - 1] <= times[after] - time)


def find_steps(times: Array, sfreq: float) -> list[int]:
    """The samples whose stamp does not follow on from the one before."""
    surprise = np.abs(np.diff(times) - 1 / sfreq)
    return [int(index) + 1 for index in np.flatnonzero(surprise > LARGEST_JITTER_S)]
