"""A recording's working EEG channels, and which of its samples can be trusted."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import mne
import numpy as np
from scipy import signal

from regrasp.decoding.onset.scalp import laplacian
from regrasp.research.analysis.masks import Mask, annotated, lost_in, runs_of
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.analysis.scalp import Places, places_of
from regrasp.signals.chunk import Array

Reference = Literal["recorded", "average", "laplacian"]

_MOST_LOST = 0.2  # of a channel's samples, beyond those that every channel lost
_NOISE_BAND = (4.0, 30.0)
_NOISY = 8.0  # times the median channel's amplitude
_ANCHOR_S = 0.2  # whole cycles of either mains frequency


@dataclass(frozen=True)
class Eeg:
    """`data` is channels × samples in volts, with a straight line where `clear` is False.

    `edges` are the first sample, each break in the recording, and the end.
    """

    data: Array
    clear: Mask
    stimulated: Mask
    edges: list[int]
    names: list[str]
    places: Places
    sfreq: float
    left_out: dict[str, str]  # channels, each with its fault
    notes: list[str]


def clean_eeg(material: Material, reference: Reference, keep_stimulated: bool) -> Eeg:
    raw, sfreq = material.raw, float(material.raw.info["sfreq"])
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = [name for name, kind in kinds if kind in ("eeg", "ecog")]
    if not names:
        raise NotApplicable(f"{material.name} has no EEG channel. Give a recording with EEG.")
    data = raw.get_data(picks=[raw.ch_names.index(name) for name in names], verbose=False)
    stimulated, marked_bad, edges = annotated(raw)
    lost = np.array([lost_in(row, sfreq) for row in data])
    left_out = _faults(data, lost, ~(stimulated | marked_bad), names, raw)
    rows = [row for row, name in enumerate(names) if name not in left_out]
    faults = ", ".join(f"{name} ({fault})" for name, fault in left_out.items())
    if not rows:
        raise NotApplicable(f"No EEG channel of {material.name} works: {faults}.")
    notes = [f"Channels left out: {faults}."] if left_out else []
    clear = ~(lost[rows].any(axis=0) | marked_bad)
    if gaps := (~clear & ~stimulated).sum():
        notes.append(f"{gaps / sfreq:.1f} s are missing, frozen or marked bad, and are left out.")
    if stimulated.any():
        fate = "kept, with their artefacts" if keep_stimulated else "left out"
        notes.append(f"{stimulated.sum() / sfreq:.1f} s under stimulation are {fate}.")
        clear = clear if keep_stimulated else clear & ~stimulated
    names, data = [names[row] for row in rows], data[rows]
    for start, stop in pairwise(edges):
        _bridge(data[:, start:stop], clear[start:stop], max(1, round(_ANCHOR_S * sfreq)))
    data = _referenced(data, names, reference)
    places = places_of(raw.info, names)
    return Eeg(data, clear, stimulated, edges, names, places, sfreq, left_out, notes)


def _faults(
    data: Array, lost: Mask, wanted: Mask, names: list[str], raw: mne.io.BaseRaw
) -> dict[str, str]:
    faults = {name: "marked bad" for name in names if name in raw.info["bads"]}
    alive = wanted & ~lost.all(axis=0)
    amplitudes = {}
    for name, row, gone in zip(names, data, lost, strict=True):
        if name in faults:
            continue
        if gone.all() or (gone & alive).sum() > _MOST_LOST * alive.sum():
            faults[name] = "flat" if np.isfinite(row[gone]).mean() > 0.5 else "missing samples"
        elif (alive & ~gone).any():
            amplitudes[name] = _amplitude(row[alive & ~gone], raw.info["sfreq"])
    # Of two channels, neither can be called the odd one out.
    if len(amplitudes) > 2 and (usual := np.median(list(amplitudes.values()))) > 0:
        faults |= {name: "noisy" for name, own in amplitudes.items() if own > _NOISY * usual}
    return faults


def _amplitude(row: Array, sfreq: float) -> float:
    """In a band that offsets, blinks and mains barely reach."""
    length = min(len(row), max(2, round(sfreq)))
    hz, power = signal.welch(row, sfreq, nperseg=length, noverlap=0, average="median")
    return float(np.sqrt(power[(hz >= _NOISE_BAND[0]) & (hz <= _NOISE_BAND[1])].sum()))


def _bridge(data: Array, clear: Mask, anchor: int) -> None:
    """Draw a line across each gap, in place, so that no filter carries an artefact out of it."""
    kept = np.flatnonzero(clear)
    if not kept.size:
        data[:] = 0.0
        return
    for start, stop in runs_of(~clear):
        at = int(np.searchsorted(kept, start))
        sides = [side for side in (kept[max(0, at - anchor) : at], kept[at:][:anchor]) if side.size]
        first, last = data[:, sides[0]].mean(axis=1), data[:, sides[-1]].mean(axis=1)
        data[:, start:stop] = np.linspace(first, last, stop - start, axis=1)


def _referenced(data: Array, names: list[str], reference: Reference) -> Array:
    if reference == "recorded":
        return data
    if len(names) < 3:
        raise NotApplicable(
            f"The {reference} reference needs 3 working EEG channels, and there are {len(names)}. "
            "Set reference=recorded."
        )
    return data - data.mean(axis=0) if reference == "average" else laplacian(names, 1) @ data
