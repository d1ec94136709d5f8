"""The rate and the gaps of a recording, from its time stamps."""

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.stamps import LARGEST_JITTER_S

_USUAL_RATES = np.outer((100, 125, 128, 150), 2.0 ** np.arange(-1, 8)).ravel()
_USUAL_RATES = np.append(_USUAL_RATES, (160, 220, 2500, 5000, 10_000, 20_000))
_LONGEST_BLOCK_S = 1.5
_RATE_TOLERANCE = 0.02


def find_gaps(times: Array) -> list[int]:
    """The samples that do not follow on from the one before, whatever the rate."""
    steps = np.diff(times)
    if not steps.size:
        return []
    usual = float(np.median(steps))
    limit = max(LARGEST_JITTER_S, 2 * usual)
    long, short = steps[steps > limit], steps[np.abs(steps) <= limit]
    block_s = float(np.median(long)) if long.size > 2 else np.inf
    if block_s <= _LONGEST_BLOCK_S and short.sum() < 0.25 * block_s * long.size:
        limit = 2.5 * block_s  # samples that came in blocks, and were stamped on arrival
    elif short.size and short.min() > 0.4 * usual and np.mean(short > 1.75 * usual) < 0.01:
        limit = 1.75 * usual  # stamps so even that one lost sample shows
    return [int(index) + 1 for index in np.flatnonzero(np.abs(steps) > limit)]


def measure_rate(times: Array, gaps: list[int]) -> float | None:
    """The slope of the stamps between gaps, as the usual rate that it is if one is near."""
    stretches = np.split(times, gaps)
    numbers = np.concatenate([np.arange(len(each)) - (len(each) - 1) / 2 for each in stretches])
    seconds = np.concatenate([each - each[0] - (each - each[0]).mean() for each in stretches])
    if not (covariance := float(numbers @ seconds)) > 0:
        return None
    rate = float(numbers @ numbers) / covariance
    # A computer's stamps wander, and its clock is not the amplifier's.
    jittery = np.std(seconds * rate - numbers) > 0.5
    nearest = float(_USUAL_RATES[np.argmin(np.abs(_USUAL_RATES - rate))])
    tolerance = 0.012 if jittery else max(0.002, 0.5 / len(times))
    return nearest if abs(rate / nearest - 1) < tolerance else float(f"{rate:.5g}")


def rate_notes(times: Array, gaps: list[int], sfreq: float, subject: str = "The rate") -> list[str]:
    """A warning if the stamps belie the rate."""
    measured = measure_rate(times, gaps) if len(times) > 2 * sfreq else None
    if measured is None or abs(measured / sfreq - 1) <= _RATE_TOLERANCE:
        return []
    return [
        f"{subject} is taken as {sfreq:g} Hz, but the time stamps run at {measured:.4g} Hz. "
        "Either that rate is wrong, or samples were lost."
    ]
