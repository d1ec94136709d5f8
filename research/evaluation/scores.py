"""What became of each tested trial, and the figures that sum them up."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from regrasp.decoding.base import REST, Labels
from regrasp.decoding.chance import chance_bound
from regrasp.signals.chunk import Array


@dataclass(frozen=True)
class Score:
    file: str
    trial: int  # within its file, from 1
    onset: float | None
    cue: str
    choice: str | None  # the likeliest movement; None if the model has only one
    probabilities: dict[str, float]
    # By the live rule, where it was run.
    outcome: str | None = None
    false_activation: float | None = None
    feedback_after_s: float | None = None
    void_reason: str | None = None
    windows: dict[str, int] | None = None  # how many of its windows got each label, if asked


def forced_choice(classes: Labels, probabilities: Array) -> tuple[str | None, dict[str, float]]:
    """The likeliest movement, and each class's probability."""
    by_class = dict(zip(map(str, classes.tolist()), probabilities.tolist(), strict=True))
    movements = [label for label in by_class if label != REST]
    return (max(movements, key=by_class.__getitem__) if len(movements) > 1 else None), by_class


def figures(scores: Sequence[Score]) -> dict[str, Any]:
    """A trial that the live rule made void still counts in `accuracy`: abstaining gains nothing."""
    moved = [score for score in scores if score.cue != REST]
    is_choice = len({score.cue for score in moved}) > 1  # else always one answer would be right
    n_movements = len({label for s in moved for label in s.probabilities} - {REST})
    attempts = [score for score in scores if score.outcome in ("hit", "miss")]
    falses = [score.false_activation for score in scores if score.false_activation is not None]
    return {
        "n_trials": len(moved),
        "accuracy": _mean(score.choice == score.cue for score in moved) if is_choice else None,
        "chance_bound": chance_bound(len(moved), chance=1 / n_movements) if is_choice else None,
        "hit_rate": _mean(score.outcome == "hit" for score in attempts),
        "false_activation_rate": _mean(falses),
        "n_attempts": len(attempts),
        "n_rest": len(falses),
        "n_void": sum(score.outcome == "void" for score in scores),
    }


def window_figures(scores: Sequence[Score], seconds: float) -> dict[str, Any]:
    """Rest is a class like any other. A trial's windows are alike, so chance goes by the trials."""
    scored = [score for score in scores if score.windows and score.cue in score.probabilities]
    table: dict[str, Counter[str]] = {cue: Counter() for cue in counted(s.cue for s in scored)}
    for score in scored:
        table[score.cue].update(score.windows)
    n_windows = sum(labels.total() for labels in table.values())
    n_right = sum(labels[cue] for cue, labels in table.items())
    bound = chance_bound(len(scored), chance=1 / len(scored[0].probabilities)) if scored else None
    return {
        "seconds": seconds,
        "n_windows": n_windows,
        "n_trials": len(scored),
        "accuracy": n_right / n_windows if scored else None,
        "chance_bound": bound,
        "confusion": {cue: dict(sorted(labels.items())) for cue, labels in table.items()},
    }


def confusion(scores: Sequence[Score]) -> dict[str, dict[str, int]]:
    """For each cued movement, how often each was chosen."""
    cues = sorted({score.cue for score in scores if score.choice} - {REST})
    return {cue: counted(s.choice for s in scores if s.cue == cue and s.choice) for cue in cues}


def counted(labels: Iterable[str]) -> dict[str, int]:
    return dict(sorted(Counter(labels).items()))


def _mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return fmean(listed) if listed else None
