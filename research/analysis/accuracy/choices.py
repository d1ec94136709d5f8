"""Forced choices among classes, and how they stand against chance."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from regrasp.decoding.chance import chance_bound
from regrasp.decoding.folds import balanced_chance_bound
from regrasp.research.analysis.statistics import max_statistic_p
from regrasp.signals.chunk import Array

Indices = NDArray[np.intp]

NO_CHOICE = -1
BEFORE, DURING, WHOLE = "before_feedback", "during_feedback", "whole_trial"
# Two folds each learn the other's labels, so their luck is shared: up to twice the variance.
_CROSS_VALIDATED_SPREAD = np.sqrt(2)


@dataclass(frozen=True)
class Choices:
    """Cues and choices are places in `classes`, or NO_CHOICE.

    `of_trials` has a choice for each trial, and `over_time` trials × `times`, by period.
    Only the period `basis` is free of the feedback's own effect, so only it is tested.
    """

    classes: list[str]
    cues: Indices
    runs: Indices
    times: Array
    of_trials: dict[str, Indices]
    over_time: dict[str, Indices]
    basis: str
    decoder: str
    method: str
    balanced: bool = False  # the mean over the classes, for they may be of any sizes
    cross_validated: bool = False
    feedback_s: float | None = None  # when it usually began
    notes: list[str] = field(default_factory=list)


def likeliest(probabilities: Array) -> Indices:
    """Along the last axis. Where all are alike or missing, nothing has been chosen."""
    known = np.nan_to_num(probabilities, nan=-np.inf)
    return np.where(known.max(axis=-1) > known.min(axis=-1), known.argmax(axis=-1), NO_CHOICE)


def scored(choices: Choices, made: Indices, orders: Indices | None) -> pd.DataFrame:
    """A row for each column of `made`. Given `orders` of the trials, p is corrected over all."""
    accuracy = _accuracies(choices, choices.cues[None], made)[0]
    counted = [choices.cues[column != NO_CHOICE] for column in made.T]
    bounds = np.array([_bound(choices, cues) for cues in counted])
    p = np.full(len(accuracy), np.nan)
    if orders is not None and (known := np.isfinite(bounds)).any():
        null = _accuracies(choices, choices.cues[orders], made[:, known])
        # In standard scores, or the times with the fewest trials would set the bar for all.
        centre, spread = np.nanmean(null, axis=0), np.maximum(np.nanstd(null, axis=0), 1e-6)
        widened = _CROSS_VALIDATED_SPREAD if choices.cross_validated else 1.0
        seen, drawn = (accuracy[known] - centre) / spread, widened * (null - centre) / spread
        p[known] = max_statistic_p(seen, drawn)
    columns = {"n_trials": [len(cues) for cues in counted], "accuracy": accuracy}
    return pd.DataFrame(columns | {"chance_bound": bounds, "p": p})


def _accuracies(choices: Choices, cues: Indices, made: Indices) -> Array:
    """Labellings × times, from labellings × trials and trials × times."""
    right, counts = [], []
    for index in range(len(choices.classes)):
        is_cued = (cues == index).astype(float)
        right.append(is_cued @ (made == index))
        counts.append(is_cued @ (made != NO_CHOICE))
    with np.errstate(invalid="ignore"):
        if choices.balanced:
            return np.asarray(np.mean(np.divide(right, counts), axis=0))
        return np.asarray(np.sum(right, axis=0) / np.sum(counts, axis=0))


def _bound(choices: Choices, cues: Indices) -> float:
    """NaN if a class is lacking, for then a fixed choice would beat luck."""
    if len(set(cues.tolist())) < len(choices.classes):
        return np.nan
    if choices.balanced:
        return balanced_chance_bound(cues)
    return chance_bound(len(cues), chance=1 / len(choices.classes))
