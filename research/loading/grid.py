"""From the recorder's clock to the samples' own, on which every onset is given."""

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.readers.xdf_clock import forward_runs


def onsets_of(stamps: Array, times: Array, sfreq: float) -> Array:
    """Seconds from the first sample, at the nominal rate, for `stamps` in the order of writing.

    Each is placed between the two samples whose `times` enclose it, so an amplifier's drift does
    not move it. A time that the clock passed twice is settled by the order.
    """
    runs = forward_runs(times)
    places = np.empty((len(runs), len(stamps)))
    outside = np.empty_like(places)
    for number, run in enumerate(runs):
        known = np.maximum.accumulate(times[run])
        beyond = stamps - np.clip(stamps, known[0], known[-1])
        places[number] = np.interp(stamps, known, np.arange(run.start, run.stop)) + beyond * sfreq
        outside[number] = np.abs(beyond)
    if len(runs) == 1:
        return np.asarray(places[0] / sfreq)
    onsets, current = np.empty(len(stamps)), 0
    went_back = {run.start for run in forward_runs(stamps)[1:]}
    for row in range(len(stamps)):
        current = min(current + (row in went_back), len(runs) - 1)
        current += int(np.argmin(outside[current:, row]))
        onsets[row] = places[current, row] / sfreq
    return onsets
