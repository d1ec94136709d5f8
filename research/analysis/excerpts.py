"""The stretches of EEG around a recording's events, and the means over them.

An excerpt keeps what it can: samples that cannot be trusted are masked, so a trial that ends in
stimulation still counts up to there.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import AfterValidator, FiniteFloat
from scipy import stats

from regrasp.research.analysis.clean_eeg import Eeg
from regrasp.research.analysis.masks import Mask
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

Lock = Literal["auto", "cue", "onset"]
ONSET = "onset"
CONFIDENCE = 0.95
_LEAST_OF_WINDOW = 0.5
_LEAST_TO_COMPARE = 3
_MOST_CLASSES = 7  # as many as there are colours
_DEVICES = ("exoskeleton/", "robot/")


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise ValueError("the first number must be the smaller")
    return span


Span = Annotated[tuple[FiniteFloat, FiniteFloat], AfterValidator(_rising)]


@dataclass(frozen=True)
class Events:
    """`rows` has `sample`, `cue` and `duration`, in order of time."""

    rows: pd.DataFrame
    lock: Literal["cue", "onset"]
    notes: list[str]


def events_of(material: Material, lock: Lock, classes: Sequence[str]) -> Events:
    """Movement onsets or cues. `auto` takes onsets where the person chose the moment."""
    trials, sfreq = material.trials, material.raw.info["sfreq"]
    if trials.empty:
        raise NotApplicable(f"{material.name} has no events. Give a recording with trials.")
    rows = trials[["sample", "cue", "duration"]].astype({"cue": "str"})
    labelled = rows["cue"].str.casefold() == ONSET
    parts = material.parts or (material,)
    notes: list[str] = []
    if lock == "auto":
        lock = "onset" if labelled.any() or all(map(_is_self_paced, parts)) else "cue"
    if lock == "onset":
        delays = np.concatenate([_onset_delays(part, notes) for part in parts])
        rows = rows.assign(sample=rows["sample"] + np.rint(delays * sfreq), duration=0.0)
        rows = rows[labelled] if labelled.any() and not classes else rows
        if untimed := int(rows["sample"].isna().sum()):
            notes.append(f"{untimed} of {len(rows)} trials have no movement onset.")
        rows = rows.dropna(subset="sample")
        if rows.empty:
            raise NotApplicable(f"{material.name} has no movement onsets. Set lock=cue.")
    rows, choice = _of_classes(rows, classes)
    rows = rows.astype({"sample": "int64"}).drop_duplicates(["sample", "cue"]).sort_values("sample")
    return Events(rows.reset_index(drop=True), lock, notes + choice)


def _is_self_paced(part: Material) -> bool:
    return part.session is not None and part.session.level.protocol == "self-paced"


def _onset_delays(part: Material, notes: list[str]) -> Array:
    """Seconds from each trial's start to its movement. An outside event is the onset itself."""
    trials = part.trials
    if "own_onset" not in trials:
        return np.zeros(len(trials))
    onsets = trials["own_onset"]
    if onsets.isna().all() and (onsets := trials["movement_onset"]).notna().any():
        notes.append(
            f"No sensor saw the person's own onsets in {part.name}, so time zero is the movement "
            "that a detection set off. The decoder chose those moments for their EEG, which "
            "exaggerates the average."
        )
    return np.asarray(onsets - trials["onset"], dtype=float)


def _of_classes(rows: pd.DataFrame, classes: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
    found = [label for label, _ in Counter(rows["cue"]).most_common()]
    if unknown := [name for name in classes if name not in found]:
        raise InputError(
            f"The setting classes names {', '.join(unknown)}, which no trial has. "
            f"Choose from {', '.join(found)}."
        )
    notes = []
    if not classes and len(found) > _MOST_CLASSES:
        notes = [
            f"Of {len(found)} kinds of event, the {_MOST_CLASSES} most frequent are analysed. "
            "Choose others with --cues."
        ]
    return rows[rows["cue"].isin(classes or found[:_MOST_CLASSES])], notes


def in_order(cues: Iterable[str]) -> list[str]:
    """Each class once: by name, and rest last."""
    return sorted(set(cues), key=lambda cue: (is_rest(cue), cue))


def is_rest(cue: str) -> bool:
    return cue.casefold() == "rest"


def time_grid(span: Span, step: float) -> Array:
    """Multiples of `step`, so that recordings of any rate share their times."""
    first, last = np.ceil(span[0] / step - 1e-6), np.floor(span[1] / step + 1e-6)
    return np.asarray(np.round(np.arange(first, last + 1) * step, 6))


def inside(times: Array, span: Span, name: str) -> Mask:
    within = (times >= span[0] - 1e-9) & (times <= span[1] + 1e-9)
    if not within.any():
        step = times[1] - times[0] if len(times) > 1 else 0.05
        raise InputError(f"The setting {name} is too short. Make it {step:.2f} s or longer.")
    return within


def trusted(eeg: Eeg, samples: NDArray[np.int64], times: Array, reach: float) -> Mask:
    """Trials × times: True if the `reach` seconds either side are clear, and of the event's run."""
    at = samples[:, None] + np.rint(times * eeg.sfreq).astype(np.int64)
    first, stop = at - round(reach * eeg.sfreq), at + round(reach * eeg.sfreq) + 1
    edges = np.array(eeg.edges)
    run = np.clip(np.searchsorted(edges, samples, side="right"), 1, len(edges) - 1)
    within = (first >= edges[run - 1, None]) & (stop <= edges[run, None])
    unclear = np.concatenate([[0], np.cumsum(~eeg.clear)])
    return np.asarray(
        within & (unclear.take(first, mode="clip") == unclear.take(stop, mode="clip"))
    )


def screen(
    eeg: Eeg,
    events: Events,
    valid: Mask,
    times: Array,
    windows: Sequence[Mask],
    sizes: Array,
    reject: float,
) -> pd.DataFrame:
    """A row for each trial, with why it is `left_out`; that is empty for those that count.

    `sizes` is trials × channels, each trial's largest amplitude. It is judged against the
    channel's median trial, so the unit does not matter.
    """
    samples = events.rows["sample"].to_numpy()
    at = samples[:, None] + np.rint(times[np.any(windows, axis=0)] * eeg.sfreq).astype(np.int64)
    covered = np.all([valid[:, each].mean(axis=1) >= _LEAST_OF_WINDOW for each in windows], axis=0)
    stimulated = (eeg.stimulated & ~eeg.clear).take(at, mode="clip").any(axis=1)
    reasons = np.where(covered, "", np.where(stimulated, "stimulated", "incomplete"))
    if reject and covered.sum() >= _LEAST_TO_COMPARE:
        wild = (sizes > reject * np.median(sizes[covered], axis=0)).any(axis=1)
        reasons = np.where(covered & wild, "artefact", reasons)
    columns = {"onset_s": samples / eeg.sfreq, "class": events.rows["cue"], "left_out": reasons}
    return pd.DataFrame(columns)


def losses(trials: pd.DataFrame) -> dict[str, int]:
    return dict(Counter(reason for reason in trials["left_out"] if reason))


def account(trials: pd.DataFrame, name: str, remedy: str) -> list[str]:
    """Notes on the trials that are left out. Refuses if none is left."""
    lost = losses(trials)
    why = ", ".join(f"{count} {reason}" for reason, count in lost.items())
    if sum(lost.values()) == len(trials):
        remedy += " Stimulated samples count with stimulated=keep." if "stimulated" in lost else ""
        raise NotApplicable(f"No trial of {name} can be used ({why}). {remedy}")
    notes = [f"{sum(lost.values())} of {len(trials)} trials are left out: {why}."] if lost else []
    kept = (trials["left_out"] == "").groupby(trials["class"]).sum()
    if few := [f"{label} ({count})" for label, count in kept.items() if count < 10]:
        notes.append(f"Fewer than ten trials make a rough estimate: {', '.join(few)}.")
    return notes


def caveats(material: Material, eeg: Eeg, at: NDArray[np.int64]) -> list[str]:
    """Notes on what else happened in the measured window; `at` is its samples, trials × times."""
    raw, notes = material.raw, []
    moved = np.zeros(raw.n_times, dtype=bool)
    for event in raw.annotations:
        if event["description"].startswith(_DEVICES):
            start = (event["onset"] - raw.first_time) * eeg.sfreq
            moved[max(0, round(start)) : round(start + event["duration"] * eeg.sfreq)] = True
    if count := moved.take(at, mode="clip").any(axis=1).sum():
        notes.append(
            f"A device moved the limb within the measured window of {count} of {len(at)} trials, "
            "and the brain answers to that too."
        )
    if (eeg.stimulated & ~eeg.clear).any():
        notes.append(
            "Where stimulation is left out, the curves rest on the trials that had none, and "
            "those may be the poorer attempts."
        )
    return notes


def mean_of(values: Array, axis: int = 0) -> Array:
    """Over what is not NaN, and without a warning where nothing is."""
    count = (~np.isnan(values)).sum(axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count, count, np.nan))


def margin_of(values: Array) -> Array:
    """Half the width of Student's interval for the mean over the first axis. NaN from one value."""
    count = (~np.isnan(values)).sum(axis=0)
    degrees = np.where(count > 1, count - 1, np.nan)
    quantiles = stats.t.ppf((1 + CONFIDENCE) / 2, np.arange(-1, len(values)))
    return np.asarray(
        quantiles[count] * np.sqrt(mean_of((values - mean_of(values)) ** 2) / degrees)
    )
