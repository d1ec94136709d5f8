"""Which samples of a recording are stimulated, marked bad or lost."""

import re
from typing import Annotated, Literal

import mne
import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from regrasp.session.disturbances import FELT_CHANGE
from regrasp.signals.chunk import Array

Mask = NDArray[np.bool_]
Stretch = tuple[int, int]  # the first sample, and the one after the last
Stimulated = Annotated[
    Literal["omit", "keep"],
    Field(description="What to do with samples under stimulation: omit or keep."),
]

_STIMULATION = re.compile(r"(bad[_ ])?stimulation\b", re.IGNORECASE)
_BOUNDARY = re.compile(r"(bad|edge)[_ ]boundary", re.IGNORECASE)
_BEFORE_PULSES_S, _AFTER_PULSES_S = 0.05, 0.25  # an amplifier takes a while to settle
_STUCK_S = 0.25


def annotated(raw: mne.io.BaseRaw) -> tuple[Mask, Mask, list[int]]:
    """The samples under stimulation, those marked bad, and the edges."""
    stimulated, bad = np.zeros((2, raw.n_times), dtype=bool)
    edges = {0, int(raw.n_times)}

    def sample(seconds: float) -> int:
        return int(np.clip(round((seconds - raw.first_time) * raw.info["sfreq"]), 0, raw.n_times))

    found = raw.annotations
    for onset, duration, label in zip(found.onset, found.duration, found.description, strict=True):
        if _STIMULATION.match(label) and duration > 0:
            end = onset + duration + _AFTER_PULSES_S
            stimulated[sample(onset - _BEFORE_PULSES_S) : sample(end)] = True
        elif _BOUNDARY.match(label) or label.upper().startswith("BAD"):
            bad[sample(onset) : sample(onset + duration)] = True
            if _BOUNDARY.match(label) or duration == 0:
                edges.add(sample(onset))
    return stimulated, bad, sorted(edges)


def is_felt(label: str) -> bool:
    """Whether an event starts feedback, stimulation or a device's movement."""
    if change := FELT_CHANGE.fullmatch(label):
        return change[2] != "off"
    return bool(_STIMULATION.fullmatch(label))


def runs_of(mask: Mask) -> list[Stretch]:
    """Each run of True."""
    return [(start, stop) for start, stop in _runs(mask).tolist()]


def lost_in(row: Array, sfreq: float) -> Mask:
    """Where a channel is missing, railed, frozen or padded."""
    lost, same = ~np.isfinite(row), _runs(row[1:] == row[:-1])
    for start, stop in same[same[:, 1] - same[:, 0] >= max(_STUCK_S * sfreq, 8)]:
        lost[start : stop + 1] = True
    return lost


def _runs(mask: Mask) -> NDArray[np.intp]:
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
