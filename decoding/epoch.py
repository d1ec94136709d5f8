"""The stretch of each trial that a decoder is fitted on."""

from collections.abc import Sequence

import numpy as np

from regrasp.decoding.electrodes import ElectrodeWatch
from regrasp.decoding.filters import BandPass
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

# An epoch is fitted on only if most trials keep enough of it: the trials that feedback
# spares are the wrongly decoded ones, and they alone would teach the wrong thing.
_LEAST_SHARE_OF_EPOCH, LEAST_SHARE_OF_TRIALS = 0.4, 0.75
_SHORTEST_S, _SHORT_S = 0.2, 1.0

Span = tuple[int, int]  # the first sample, and the one after the last

NO_SAMPLES = (
    "Most calibration trials have no usable samples after the cue. "
    "Check the signal, and that the cues last for a second or more."
)


def reachable_span(trials: Array, wanted: Span, cue: int, sfreq: float) -> Span:
    """`wanted`, cut where trials end or stimulation begins. If little is left, it starts earlier.

    It stays after the sample `cue`, unless the trials lie wholly before that.
    """
    present = np.isfinite(trials).all(axis=1)
    ends = (present * np.arange(1, trials.shape[2] + 1)).max(axis=1)
    stop = min(wanted[1], int(np.quantile(ends, 1 - LEAST_SHARE_OF_TRIALS, method="lower")))
    earliest = cue if cue < trials.shape[2] else 0
    start = max(
        earliest, min(wanted[0], stop - min(wanted[1] - wanted[0], round(_SHORT_S * sfreq)))
    )
    if stop - start < _SHORTEST_S * sfreq:
        raise InputError(NO_SAMPLES)
    return start, stop


def usable_part(filtered: Array, span: Span) -> Array | None:
    """The span's samples that are not NaN, on the last axis; None if they are too few."""
    part = filtered[..., span[0] : span[1]]
    part = part[..., np.isfinite(part[(0,) * (part.ndim - 1)])]
    return part if part.shape[-1] >= max(2, _LEAST_SHARE_OF_EPOCH * (span[1] - span[0])) else None


def cut_epoch(trial: Array, band_passes: Sequence[BandPass], span: Span) -> Array | None:
    """Bands × channels × samples. The filters run from the trial's first sample, as in play."""
    return usable_part(np.array([each(trial[:, : span[1]]) for each in band_passes]), span)


def sound_epoch(
    trial: Array, band_passes: Sequence[BandPass], span: Span, watch: ElectrodeWatch
) -> Array | None:
    """As `cut_epoch`, but None too if an electrode has failed since calibration."""
    epoch = cut_epoch(trial, band_passes, span)
    if epoch is None:
        return None
    watch.push(trial[:, : span[1]])
    return None if watch.problem(epoch) else epoch
