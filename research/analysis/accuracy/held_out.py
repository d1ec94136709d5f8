"""The choices of a decoder on an outside recording's trials, by cross-validation."""

import inspect
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from regrasp.decoding.base import REST, Decoder, Labels
from regrasp.decoding.folds import Fold, blockwise_folds
from regrasp.decoding.registry import accepted, kind_of, make_decoder, playable_class
from regrasp.research.analysis.accuracy.choices import (
    BEFORE,
    DURING,
    NO_CHOICE,
    WHOLE,
    Choices,
    Indices,
    likeliest,
)
from regrasp.research.analysis.accuracy.settings import Settings
from regrasp.research.analysis.accuracy.signal import feedback_spans, sound_samples
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.chunk import Array
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.trial_arrays import read_trial_arrays

_FEWEST_OF_A_CLASS, _MOST_CLASSES = 6, 10
_USUAL_LENGTH_S, _LONGEST_S, _SHORTEST_S = 4.0, 10.0, 1.0
_SHOWN_BEFORE_S, _LEAD_S = 1.0, 3.0  # the rest lets the filters settle and a window fill
_MARGIN_TRIALS = 2


@dataclass(frozen=True)
class CutTrials:
    """`data` is trials × channels × samples, from `tmin` on, with NaN where it is unusable."""

    data: Array
    labels: Labels
    runs: Indices
    names: list[str]
    types: list[str]
    sfreq: float
    tmin: float = 0.0
    feedback_s: float | None = None


def trials_of_arrays(paths: list[Path], cues: str | None, settings: Settings) -> CutTrials:
    files = [read_trial_arrays(path) for path in paths]
    layout, meanings = files[0].layout, CueMap.parse(cues, any_class=True)
    if any(each.layout != layout for each in files):
        raise InputError("The files differ in their channels or rates. Analyse each by itself.")
    length = min(each.trials.shape[2] for each in files)
    length = min(length, round((settings.until_s or length) * layout.sfreq))
    labels = [(meanings.get(x) or "") if cues else x for each in files for x in each.labels]
    return CutTrials(
        np.concatenate([each.trials[..., :length] for each in files]),
        np.array(labels),
        np.repeat(np.arange(len(files)), [len(each.labels) for each in files]),
        list(layout.ch_names),
        list(layout.ch_types),
        layout.sfreq,
        feedback_s=settings.feedback_s,
    )


def trials_of_material(material: Material, settings: Settings) -> CutTrials:
    """Every trial has one length, or its length might give its class away."""
    trials, raw = material.trials.sort_values("sample", kind="stable"), material.raw
    trials, sfreq = trials.drop_duplicates("sample"), raw.info["sfreq"]
    trials = trials[trials["cue"].isin(_classes(trials["cue"].to_numpy(str), []))]
    length_s = settings.until_s or _usual_length(trials)
    data, names, types, stretch = sound_samples(raw)
    cues = trials["sample"].to_numpy()
    at = cues[:, None] + np.arange(-round(_LEAD_S * sfreq), round(length_s * sfreq))
    cut = data.take(at, axis=1, mode="clip").swapaxes(0, 1)
    is_own = stretch.take(at, mode="clip") == stretch.take(cues, mode="clip")[:, None]
    cut[np.broadcast_to(~(is_own & (at >= 0) & (at < raw.n_times))[:, None], cut.shape)] = np.nan
    delays = np.subtract.outer([start for start, _ in feedback_spans(raw)], cues / sfreq)
    within = delays[(delays >= 0) & (delays < length_s)]
    feedback_s = settings.feedback_s or (float(within.min()) if within.size else None)
    runs = trials["part"].to_numpy(np.intp) if "part" in trials else np.zeros(len(cues), np.intp)
    labels, tmin = trials["cue"].to_numpy(str), -round(_LEAD_S * sfreq) / sfreq
    return CutTrials(cut, labels, runs, names, types, sfreq, tmin, feedback_s)


def cross_validated_choices(trials: CutTrials, settings: Settings) -> Choices:
    notes: list[str] = []
    classes = _classes(trials.labels, notes)
    name = settings.decoder or _usual_decoder(trials.types, len(classes))
    if kind_of(name) != "cued":
        raise InputError(f"{name} does not classify cued trials. Choose another decoder, or none.")
    rows = [row for row, kind in enumerate(trials.types) if kind in playable_class(name).reads]
    if not rows:
        raise NotApplicable(f"{name} has no channel to read. Name them with --channels.")
    kept = np.isin(trials.labels, classes)
    data, labels, runs = trials.data[kept][:, rows], trials.labels[kept], trials.runs[kept]
    ends, times = _steps(trials, settings.step_s)
    has_feedback = trials.feedback_s is not None and trials.feedback_s < times[-1]
    unfed = round(((trials.feedback_s or 0) - trials.tmin) * trials.sfreq) if has_feedback else None
    folds, method = _folds(labels, runs, settings)

    over_time = np.full((len(labels), len(times)), NO_CHOICE)
    periods = {BEFORE: unfed, WHOLE: None} if has_feedback else {WHOLE: None}
    of_trials = {period: np.full(len(labels), NO_CHOICE) for period in periods}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A trial has no usable window")  # it makes no choice
        for fitted, tested in folds:
            decoder = _new_decoder(name, trials, rows)
            try:
                decoder.fit(data[fitted, :, :unfed], labels[fitted])
            except InputError as error:
                raise NotApplicable(f"{name} cannot be cross-validated here. {error}") from error
            if decoder.classes_.tolist() != classes:
                raise NotApplicable("A class has usable trials in one fold only. Set split=trial.")
            over_time[tested] = [likeliest(_followed(decoder, data[at], ends)) for at in tested]
            for period, end in periods.items():
                of_trials[period][tested] = likeliest(decoder.predict_proba(data[tested, :, :end]))
    courses = {WHOLE: over_time}
    if unfed is not None:
        is_before = ends <= unfed
        courses = {
            BEFORE: np.where(is_before, over_time, NO_CHOICE),
            DURING: np.where(is_before, NO_CHOICE, over_time),
        }
    else:
        notes.append("The trials are taken to hold no feedback. If they do, set feedback_s.")
    if n_unusable := int((of_trials[WHOLE] == NO_CHOICE).sum()):
        notes.append(f"Trials with no usable signal are left out: {n_unusable}.")
    if (labels[1:] != labels[:-1]).sum() < len(classes) * len(set(runs)):
        notes.append(
            "The trials are sorted by class, so a drift of the signal looks like accuracy."
        )
    return Choices(
        classes,
        np.searchsorted(classes, labels),
        runs,
        times,
        of_trials,
        courses,
        BEFORE if has_feedback else WHOLE,
        name,
        method,
        balanced=True,
        cross_validated=True,
        feedback_s=trials.feedback_s if has_feedback else None,
        notes=notes,
    )


def _classes(labels: Labels, notes: list[str]) -> list[str]:
    counts = Counter(label for label in labels.tolist() if label)
    classes = sorted(label for label, n in counts.items() if n >= _FEWEST_OF_A_CLASS)
    if not 2 <= len(classes) <= _MOST_CLASSES:
        found = ", ".join(f"{n} {label}" for label, n in counts.most_common(_MOST_CLASSES + 1))
        raise NotApplicable(
            f"Accuracy needs 2 to {_MOST_CLASSES} classes of {_FEWEST_OF_A_CLASS} trials or more, "
            f"and there are: {found or 'none'}. Name the classes with --cues, or pool more runs."
        )
    if REST in classes and len(classes) > 2:  # as in a session, the choice is among the movements
        classes.remove(REST)
    if others := sorted(set(counts) - set(classes)):
        notes.append(f"These are rest or too rare, and left out: {', '.join(others)}.")
    return classes


def _usual_length(trials: pd.DataFrame) -> float:
    """The shortest class's usual duration, or else the time until the next cue."""
    stated = trials.groupby("cue")["duration"].median().min()
    if stated >= _SHORTEST_S:
        return float(min(stated, _LONGEST_S))
    return float(np.clip(trials["onset"].diff().median(), _SHORTEST_S, _USUAL_LENGTH_S))


def _usual_decoder(types: list[str], n_classes: int) -> str:
    if "eeg" not in types and "emg" in types:
        return "emg"
    return "csp-lda" if n_classes == 2 else "fbcsp"


def _new_decoder(name: str, trials: CutTrials, rows: list[int]) -> Decoder:
    named = inspect.signature(playable_class(name)).parameters
    given = accepted(name, tmin=trials.tmin)
    if "window_s" in named and isinstance(usual := named["window_s"].default, float):
        given["window_s"] = min(usual, 0.75 * trials.data.shape[2] / trials.sfreq)
    return make_decoder(name, sfreq=trials.sfreq, ch_names=[trials.names[r] for r in rows], **given)


def _steps(trials: CutTrials, step_s: float) -> tuple[Indices, Array]:
    """The count of samples at each decision, and its time from the cue."""
    last_s = trials.tmin + trials.data.shape[2] / trials.sfreq
    first_s = min(max(-_SHOWN_BEFORE_S, trials.tmin + step_s), last_s)
    steps = np.arange(np.ceil(first_s / step_s - 1e-6), np.floor(last_s / step_s + 1e-6) + 1)
    if not len(steps):
        raise InputError(f"The trials end after {last_s:g} s. Give a shorter step_s.")
    times = np.round(steps * step_s, 6)
    return np.rint((times - trials.tmin) * trials.sfreq).astype(np.intp), times


def _folds(labels: Labels, runs: Indices, settings: Settings) -> tuple[list[Fold], str]:
    numbers = np.unique(runs)
    if settings.split == "run" and len(numbers) < 2:
        raise InputError("A split by run needs a file for each run. Give them with --pool.")
    if settings.split != "trial" and len(numbers) > 1:
        folds = [(np.flatnonzero(runs != run), np.flatnonzero(runs == run)) for run in numbers]
        return folds, f"cross-validation over {len(folds)} runs"
    folds = blockwise_folds(labels, settings.folds, _MARGIN_TRIALS)
    return folds, f"cross-validation over {len(folds)} blocks of trials"


def _followed(decoder: Decoder, trial: Array, ends: Indices) -> Array:
    """Times × classes, each from the samples before it alone."""
    stream = decoder.stream()
    probabilities = np.full((len(ends), len(decoder.classes_)), np.nan)
    for row, part in enumerate(np.split(trial, ends, axis=1)[:-1]):
        if part.size:
            stream.push(part)
        if (decided := stream.probabilities()) is not None:
            probabilities[row] = decided
    return probabilities
