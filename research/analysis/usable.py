"""Which channels and samples a measure of coupling may use."""

from collections.abc import Sequence
from dataclasses import dataclass

import mne
import numpy as np

from regrasp.research.analysis.masks import Stretch, annotated, lost_in, runs_of
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_MOST_LOST = 0.2  # beyond the best channel's share; a gap in one is a gap in all that are kept


@dataclass(frozen=True)
class Usable:
    """`stretches` are unbroken spans of samples, free of gaps, joins and artefacts."""

    names: list[str]
    stretches: list[Stretch]
    notes: list[str]


def channels_of(raw: mne.io.BaseRaw, kinds: Sequence[str]) -> list[str]:
    """Those of these kinds that are not marked bad."""
    typed = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    return [name for name, kind in typed if kind in kinds and name not in raw.info["bads"]]


def signal_of(raw: mne.io.BaseRaw, name: str) -> Array:
    """By its row: MNE refuses a name such as `emg`, which is also a type."""
    signal: Array = raw.get_data([raw.ch_names.index(name)])[0]
    return signal


def common_average(raw: mne.io.BaseRaw, names: Sequence[str]) -> Array:
    """Zero without `names`."""
    if len(names) == 1:
        raise InputError("One channel less its own average is nothing. Set reference=recorded.")
    average = np.zeros(raw.n_times)
    for name in names:
        average += np.nan_to_num(signal_of(raw, name), posinf=0, neginf=0) / len(names)
    return average


def usable(raw: mne.io.BaseRaw, names: Sequence[str], keep_stimulated: bool = False) -> Usable:
    sfreq, notes = raw.info["sfreq"], []
    lost = {name: lost_in(signal_of(raw, name), sfreq) for name in names}
    shares = {name: flags.mean() for name, flags in lost.items()}
    most = min(shares.values()) + _MOST_LOST
    kept = [name for name in names if shares[name] < 1 and shares[name] <= most]
    if dropped := [name for name in names if name not in kept]:
        notes.append(f"Left out as flat or missing for too long: {', '.join(dropped)}.")
    gaps = np.zeros(raw.n_times, bool)
    for name in kept:
        gaps |= lost[name]
    stimulated, marked, edges = annotated(raw)
    marked[edges[1:-1]] = True  # a join takes one sample, so that it parts two stretches
    if keep_stimulated and stimulated.any():
        notes.append("Stimulated samples are kept, and their artefact can pass for coupling.")
        stimulated[:] = False
    causes = {"missing or flat": gaps, "marked bad": marked & ~gaps, "stimulated": stimulated}
    notes += [
        f"{flags.sum() / sfreq:.1f} s are left out as {cause}."
        for cause, flags in causes.items()
        if flags.sum() >= 0.05 * sfreq
    ]
    return Usable(kept, runs_of(~(gaps | marked | stimulated)), notes)
