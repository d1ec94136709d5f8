"""A further stream of an XDF file, at the samples of the main one."""

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.joining.resampler import Resampler
from regrasp.signals.joining.side_channels import SideChannels
from regrasp.signals.joining.smoothing import StampSmoother
from regrasp.signals.readers.content import Joined
from regrasp.signals.readers.timing import find_gaps, rate_notes
from regrasp.signals.readers.xdf_clock import forward_runs
from regrasp.signals.roles import sends_on_change

_BLOCK = 4096  # of main samples, which bounds the memory that a filter takes
_AHEAD_S = 1.0
_MISSING_UNNOTED_S = 1.0


def join_stream(
    channels: SideChannels, data: Array, stamps: Array, times: Array, sfreq: float
) -> Joined:
    """`data` and `stamps` are the stream's, as it sent them; `times` and `sfreq` the main one's."""
    layout, name = channels.layout, channels.origin
    notes, doubt = channels.settle(data)
    notes += filter(None, [doubt])
    if layout.sfreq:
        notes += rate_notes(stamps, find_gaps(stamps), layout.sfreq, f"The rate of {name}")
    data = channels.joined(channels.in_volts(data))
    joined = np.empty((len(data), len(times)))
    for run, own in _pair_runs(times, stamps):
        resampler = Resampler(layout, sfreq)
        _fill(
            joined[:, run],
            StampSmoother(sfreq).smooth(times[run]),
            resampler,
            data[:, own],
            stamps[own],
        )
    n_missing = np.isnan(joined).all(axis=0).sum()
    is_apart = stamps.min() > times.max() or stamps.max() < times.min()
    if is_apart and not sends_on_change(layout):
        raise InputError(
            f"No sample of {name} lies within the main stream's time. It was stamped on another "
            "clock, or recorded at another time. Leave it out."
        )
    if n_missing > _MISSING_UNNOTED_S * sfreq:
        notes.append(f"For {n_missing / sfreq:.1f} s there is no value from {name}.")
    return Joined(name, layout, joined, notes)


def _fill(joined: Array, times: Array, resampler: Resampler, data: Array, stamps: Array) -> None:
    rising, pushed = np.maximum.accumulate(stamps), 0
    for first in range(0, len(times), _BLOCK):
        block = times[first : first + _BLOCK]
        until = int(np.searchsorted(rising, block[-1] + _AHEAD_S))
        resampler.push(data[:, pushed:until], stamps[pushed:until])
        joined[:, first : first + _BLOCK], pushed = resampler.at(block), until
        resampler.forget_before(block[-1])


def _pair_runs(times: Array, stamps: Array) -> list[tuple[slice, slice]]:
    """Streams on one clock step back together. Otherwise the times that they share decide."""
    runs, own_runs = forward_runs(times), forward_runs(stamps)
    if len(runs) == len(own_runs):
        return list(zip(runs, own_runs, strict=True))

    def shared_s(main: Array, own: Array) -> float:
        return float(min(main[-1], own[-1]) - max(main[0], own[0]))

    return [(run, max(own_runs, key=lambda x: shared_s(times[run], stamps[x]))) for run in runs]
