"""Which samples count as movement, and which as rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regrasp.decoding.base import REST
from regrasp.research.analysis.excerpts import events_of
from regrasp.research.analysis.masks import Mask, Stretch, runs_of
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.pac.settings import Settings
from regrasp.research.analysis.result import NotApplicable

MOVEMENT, WHOLE = "movement", "whole"

_LEAST_CYCLES = 20  # of the slowest band, in a condition
_USUAL_MOVEMENT_S, _USUAL_REST_S = 2.0, (-4.0, 0.0)


@dataclass(frozen=True)
class Conditions:
    """Masks over the recording's samples.

    The index of noise falls as the signal lengthens, so movement is compared with rest on
    `matched`: as many pieces of each, of the same lengths.
    """

    samples: dict[str, Mask]
    matched: tuple[Mask, Mask] | None
    notes: list[str]


def find_conditions(material: Material, settled: Mask, settings: Settings) -> Conditions:
    """Within the samples that are `settled`: usable, and clear of the filters' ringing."""
    sfreq, least_s = material.raw.info["sfreq"], _LEAST_CYCLES / settings.phase_hz[0]
    least = least_s * sfreq
    if settled.sum() < least:
        raise NotApplicable(
            f"{material.name} has {settled.sum() / sfreq:.1f} s of usable signal, and a phase of "
            f"{settings.phase_hz[0]:g} Hz needs {least_s:.3g} s. Use a longer recording."
        )
    if settings.whole or material.trials.empty:
        why = [] if settings.whole else ["There are no events, so the recording is analysed whole."]
        return Conditions({WHOLE: settled}, None, why)
    events = events_of(material, "auto", settings.classes)
    moving, rests = _moving_and_resting(material, events.rows, settings)
    moving = moving & settled
    if moving.sum() < least:
        note = (
            f"Only {moving.sum() / sfreq:.1f} s of movement are usable, so the recording is "
            "analysed whole."
        )
        return Conditions({WHOLE: settled}, None, [note])
    notes = list(events.notes)
    if len(labels := {cue for cue in events.rows["cue"] if cue.casefold() != REST}) > 1:
        notes.append(f"These all count as movement: {', '.join(sorted(labels))}.")
    for which, flags in rests.items():
        resting = flags & settled
        matched = _matched(moving, resting)
        if matched[0].sum() >= least:
            notes.append(f"Rest is {which}.")
            return Conditions({MOVEMENT: moving, REST: resting}, matched, notes)
    notes.append(
        "There is too little rest to compare movement with. Name the rest events with "
        "--cues LABEL=rest, or set rest_s."
    )
    return Conditions({MOVEMENT: moving}, None, notes)


def _moving_and_resting(
    material: Material, events: pd.DataFrame, settings: Settings
) -> tuple[Mask, dict[str, Mask]]:
    """The candidates for rest come by their description, the best first."""
    trials, sfreq = material.trials, material.raw.info["sfreq"]
    is_rest = trials["cue"].str.casefold() == REST
    moves = events[events["cue"].str.casefold() != REST]
    busy = pd.concat([moves, trials[~is_rest & ~trials["cue"].isin(events["cue"])]])

    def flags(of: pd.DataFrame, span_s: tuple[float, float] | None) -> Mask:
        marked = np.zeros(material.raw.n_times, bool)
        for sample, duration_s in zip(of["sample"], of["duration"], strict=True):
            own_s = span_s or (0.0, duration_s if duration_s > 0 else _USUAL_MOVEMENT_S)
            start, stop = (max(0, int(sample) + round(each * sfreq)) for each in own_s)
            marked[start:stop] = True
        return marked

    moving = flags(moves, settings.movement_s)
    span_s = settings.rest_s or _USUAL_REST_S
    beside = f"{span_s[0]:g} to {span_s[1]:g} s from each movement's start"
    if settings.rest_s:
        return moving, {beside: flags(moves, span_s) & ~moving}
    free = ~moving & ~flags(busy, None)
    rests = {"the rest trials": flags(trials[is_rest], None), beside: flags(moves, span_s)}
    return moving, {which: each & free for which, each in rests.items()}


def _matched(first: Mask, second: Mask) -> tuple[Mask, Mask]:
    pieces = runs_of(first), runs_of(second)
    n_pairs = min(map(len, pieces))
    matched = np.zeros_like(first), np.zeros_like(second)
    for pair in zip(*(_spread(each, n_pairs) for each in pieces), strict=True):
        length = min(stop - start for start, stop in pair)
        for flags, (start, stop) in zip(matched, pair, strict=True):
            middle_start = (start + stop - length) // 2
            flags[middle_start : middle_start + length] = True
    return matched


def _spread(pieces: list[Stretch], n: int) -> list[Stretch]:
    """`n` of them from all over the recording, by length."""
    taken = [pieces[at * len(pieces) // n] for at in range(n)]
    return sorted(taken, key=lambda piece: piece[1] - piece[0])
