"""Which channels and samples a measure of coupling may use."""

from collections.abc import Sequence
from dataclasses import dataclass

import mne
import numpy as np
from numpy.typing import NDArray

from regrasp.research.analysis.clean_eeg import annotated, runs, stuck
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

Flags = NDArray[np.bool_]
Span = tuple[int, int]

_MOST_LOST = 0.2  # beyond the best channel's share; a gap in one is a gap in all that are kept


@dataclass(frozen=True)
class Usable:
    """`stretches` are unbroken spans of samples, free of gaps, joins and artefacts."""

    names: list[str]
    stretches: list[Span]
    notes: list[str]


def channels_of(raw: mne.io.BaseRaw, kinds: Sequence[str]) -> list[str]:
    """Those of these kinds that are not marked bad."""
    typed = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    return [name for name, kind in typed if kind in kinds and name not in raw.info["bads"]]


def chosen(wanted: Sequence[str], names: Sequence[str], setting: str) -> list[str]:
    """The `names` that are `wanted`, however spelt; or all of them."""
    spelt = {canonical(name): name for name in names} | {name: name for name in names}
    found = [spelt.get(name) or spelt.get(canonical(name)) for name in wanted]
    if None in found:
        raise InputError(
            f"The setting {setting} names '{wanted[found.index(None)]}', which is missing, flat "
            f"or of another kind. Choose from {', '.join(names)}."
        )
    return [name for name in names if name in found or not wanted]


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
    lost = {name: _lost(signal_of(raw, name), sfreq) for name in names}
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


def runs_of(flags: Flags) -> list[Span]:
    return [(start, stop) for start, stop in runs(flags).tolist()]


def _lost(signal: Array, sfreq: float) -> Flags:
    return ~np.isfinite(signal) | stuck(signal, sfreq)
