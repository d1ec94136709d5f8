"""Cutting trials from a signal, and fitting a level's decoder on them."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from regrasp.decoding import make_decoder
from regrasp.decoding.adaptive.share import Share
from regrasp.decoding.base import REST, Decoder
from regrasp.decoding.registry import accepted, decoder_class
from regrasp.levels.schema import Level
from regrasp.session.classes import learns_rest, repertoire_of
from regrasp.session.disturbances import Disturbances
from regrasp.session.events import DECOY, VOID, decoy_of
from regrasp.signals.chunk import Array
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording

UNCUED_REST = (
    "The calibration has no rest cues, so rest is learnt from the stretches between its trials. "
    "The model may then take the sight of a cue for an attempt. Calibrate with rest trials."
)
_SHORTEST_FEEDBACK_S = 0.5
_LEAST_LEAD_S = 2.0
_FADE_S = 1.5  # in which the rhythms return after an attempt
_LEAST_UNCUED_S = 2.5

Samples = Callable[[int, int], Array]  # from one sample to another, with NaN where there are none


@dataclass(frozen=True)
class Epoch:
    """A trial, from its lead before the cue up to its end, or to what its maker saw or felt."""

    cue: str
    data: Array
    decoy: str | None = None  # the movement whose cue a rest trial showed
    uncued: bool = False  # a stretch between two trials, taken for rest

    @property
    def label(self) -> str:
        return f"{self.cue}/{self.decoy}" if self.decoy else self.cue


def lead_s(level: Level) -> float:
    """The signal before each cue, in which the filters settle and the first window fills."""
    maker = decoder_class(level.decoder.name)
    named = inspect.signature(maker).parameters.get("window_s")
    usual = named.default if named else getattr(maker, "window_s", None)
    window_s = (level.decoder.model_extra or {}).get("window_s", usual)
    return max(_LEAST_LEAD_S, window_s if isinstance(window_s, int | float) else 0.0)


def rule_settings(level: Level) -> dict[str, Any]:
    """What the decoder wants to know of the level's feedback rule."""
    timing, feedback = level.timing, level.feedback
    return accepted(
        level.decoder.name,
        search_s=[timing.cue_s, timing.cue_s + timing.feedback_s],
        hold_s=feedback.hold_s,
        step_s=feedback.step_s,
        false_activation_rate=feedback.false_activation_rate,
    )


def new_decoder(
    level: Level, sfreq: float, ch_names: Sequence[str], tmin: float | None = None
) -> Decoder:
    """`tmin` is for trials that do not start `lead_s` before their cue."""
    name = level.decoder.name
    return make_decoder(
        name,
        sfreq=sfreq,
        ch_names=list(ch_names),
        **accepted(name, tmin=-lead_s(level) if tmin is None else tmin),
        **rule_settings(level),
        **(level.decoder.model_extra or {}),
    )


def fit_decoder(
    level: Level,
    epochs: Sequence[Epoch],
    groups: Sequence[int],
    sfreq: float,
    ch_names: Sequence[str],
    shares: Sequence[Share] = (),
) -> Decoder:
    return fit_on_epochs(new_decoder(level, sfreq, ch_names), epochs, groups, shares)


def fit_on_epochs(
    decoder: Decoder, epochs: Sequence[Epoch], groups: Sequence[int], shares: Sequence[Share] = ()
) -> Decoder:
    """`shares` are for a decoder that can borrow."""
    loan = {"shares": shares} if shares else {}
    return decoder.fit(stack(epochs), labels_for(decoder, epochs), groups=list(groups), **loan)


def labels_for(decoder: Decoder, epochs: Sequence[Epoch]) -> list[str]:
    """Only a decoder that knows rest is told of decoys."""
    return [epoch.label if decoder.knows_rest else epoch.cue for epoch in epochs]


def stack(epochs: Sequence[Epoch]) -> Array:
    """Trials × channels × samples, with NaN after those that are shorter than the longest."""
    if not epochs:
        raise InputError("There are no usable trials. Check the signal and its cues.")
    length = max(epoch.data.shape[1] for epoch in epochs)
    trials = np.full((len(epochs), len(epochs[0].data), length), np.nan)
    for trial, epoch in zip(trials, epochs, strict=True):
        trial[:, : epoch.data.shape[1]] = epoch.data
    return trials


def calibration_epochs(
    recordings: Sequence[Recording], cues: CueMap, level: Level, ch_names: Sequence[str]
) -> tuple[list[Epoch], list[int]]:
    """The epochs to fit on, and for each the index of its recording."""
    cut = [_cut(recording, cues, level, ch_names, whole=False) for recording in recordings]
    return chosen_for_fit(cut, level)


def chosen_for_fit(
    groups: Sequence[Sequence[Epoch]], level: Level
) -> tuple[list[Epoch], list[int]]:
    """Those of the level's classes, with rest if the decoder learns it or has one movement only."""
    every = [epoch for group in groups for epoch in group]
    movements = {epoch.cue for epoch in every} - {REST}
    if level.task.hands != "both":
        movements &= set(repertoire_of(level).classes)
    wants_rest = learns_rest(level) or len(movements) == 1
    wants_uncued = learns_rest(level) and not any(e.cue == REST and not e.uncued for e in every)
    epochs, indices = [], []
    for index, group in enumerate(groups):
        for epoch in group:
            is_wanted_rest = epoch.cue == REST and (wants_uncued if epoch.uncued else wants_rest)
            if epoch.cue in movements or is_wanted_rest:
                epochs.append(epoch if epoch.decoy in movements else replace(epoch, decoy=None))
                indices.append(index)
    return epochs, indices


def cut_epochs(
    recording: Recording,
    cues: CueMap,
    level: Level,
    ch_names: Sequence[str],
    *,
    whole: bool = False,
) -> list[Epoch]:
    """A recording's trials, without the void ones and those that span a break.

    `whole` keeps what was seen or felt, as play's decisions do. No model may learn such epochs.
    """
    return [epoch for epoch in _cut(recording, cues, level, ch_names, whole) if not epoch.uncued]


def learnable_data(
    samples: Samples, disturbances: Disturbances, onset: int, end: int, lead: int
) -> Array | None:
    """A trial as a model may learn it. None if nothing after its cue is left."""
    first, end = disturbances.learnable(onset, end)
    if end <= max(first, onset):
        return None
    return padded(samples(max(first, onset - lead), end), end - onset + lead)


def uncued_rest(
    samples: Samples,
    disturbances: Disturbances,
    gap: tuple[int, int],
    lead: int,
    level: Level,
    sfreq: float,
) -> Epoch | None:
    """The last of a `gap` between two trials, if enough of it is undisturbed."""
    last_end, next_cue = gap
    onset = max(last_end + round(_FADE_S * sfreq), next_cue - trial_length(level, 0.0, sfreq))
    first, end = disturbances.learnable(onset, next_cue)
    onset = max(onset, first)
    if end - onset < round(_LEAST_UNCUED_S * sfreq):
        return None
    data = learnable_data(samples, disturbances, onset, end, lead)
    return None if data is None else Epoch(REST, data, uncued=True)


def shortest_feedback_s(level: Level) -> float:
    """The least of it that makes a trial. With no hold, a decoder still needs time."""
    return max(level.feedback.hold_s, _SHORTEST_FEEDBACK_S)


def trial_length(level: Level, duration_s: float, sfreq: float) -> int:
    """Samples from the cue to the trial's end, clipped to its event's duration.

    A duration in which no feedback could be earned is that of a trigger pulse or of a picture,
    not of a trial.
    """
    timing = level.timing
    planned_s = timing.cue_s + timing.feedback_s
    is_trial = duration_s > timing.cue_s + shortest_feedback_s(level)
    return round((min(planned_s, duration_s) if is_trial else planned_s) * sfreq)


def padded(data: Array, length: int) -> Array:
    """`data` with NaN before it, for the samples that cannot be had."""
    return np.pad(data, ((0, 0), (length - data.shape[1], 0)), constant_values=np.nan)


def _cut(
    recording: Recording, cues: CueMap, level: Level, ch_names: Sequence[str], whole: bool
) -> list[Epoch]:
    """The trials, and the uncued rest between them if the decoder could want it."""
    sfreq, length, markers = recording.layout.sfreq, recording.data.shape[1], recording.markers
    samples = partial(_samples, recording.data, recording.layout.rows(ch_names))
    lead, with_gaps = round(lead_s(level) * sfreq), learns_rest(level)
    disturbances = Disturbances(sfreq, scripted=with_gaps)
    for marker in markers:
        disturbances.add(marker)
    cued = [(m, cue) for m in markers if (cue := cues.get(m.label)) and m.sample < length]
    voids = [marker.sample for marker in markers if marker.label == VOID]
    decoys = [marker for marker in markers if marker.label.startswith(DECOY)]
    epochs: list[Epoch] = []
    end: int | None = None
    for index, (marker, cue) in enumerate(cued):
        onset, last_end = marker.sample, end
        next_cue = cued[index + 1][0].sample if index + 1 < len(cued) else length
        end = min(onset + trial_length(level, marker.duration, sfreq), next_cue)
        first = disturbances.unbroken_from(end - 1)
        is_void = any(onset < sample <= next_cue for sample in voids)
        if is_void or first > max(0, onset) or end <= max(0, onset):
            continue
        if with_gaps and last_end is not None:
            gap = uncued_rest(samples, disturbances, (last_end, onset), lead, level, sfreq)
            epochs += [gap] if gap else []
        if whole:
            data: Array | None = padded(samples(max(first, onset - lead), end), end - onset + lead)
        else:
            data = learnable_data(samples, disturbances, onset, end, lead)
        if data is not None:
            decoy = decoy_of(marker, decoys, sfreq) if cue == REST else None
            epochs.append(Epoch(cue, data, decoy))
    return epochs


def _samples(data: Array, rows: Sequence[int], start: int, stop: int) -> Array:
    return data[rows, start:stop]
