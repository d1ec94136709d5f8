"""A session's figures. docs/protocol.md defines each."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import cache
from importlib import metadata
from platform import python_version
from typing import Any

from regrasp.decoding.chance import chance_bound
from regrasp.session.scoring.score_sheet import session_scores, trial_scores
from regrasp.session.trial import Trial
from regrasp.signals.movement import SIDES

FORMAT_VERSION = 1
_PACKAGES = ("regrasp", "numpy", "scipy", "scikit-learn", "mne", "panda3d", "pylsl", "pyserial")


def figures(
    trials: Sequence[Trial], sfreq: float, *, feedback_felt: bool, classes: Sequence[str] = SIDES
) -> dict[str, Any]:
    """`feedback_felt` says that the signal came from someone who saw and felt the feedback."""
    played = [trial for trial in trials if not trial.run.scripted]
    decoded = [trial for trial in played if not trial.sham]
    attempts = [trial for trial in decoded if trial.outcome in ("hit", "miss")]
    rests = [trial for trial in decoded if trial.outcome in ("rested", "false")]
    # As in the paper, a session's accuracy is that of its last runs, once it has played one.
    # A decoder that adapts has no such refit, and all of its runs count.
    n_after_refit = sum(not trial.run.teaches for trial in attempts + rests)
    has_last_run = bool(played) and n_after_refit >= played[0].run.n_trials
    tested = [trial for trial in attempts if not (has_last_run and trial.run.teaches)]
    basis = "before_feedback" if feedback_felt else "whole_trial"
    return {
        "score": sum(trial.score.points for trial in played),
        "scores": session_scores(played, sfreq),
        "accuracy": _accuracy(tested, basis, classes),
        "accuracy_basis": basis,
        "n_trials": len(tested),
        "chance_bound": _chance_bound(tested, classes) if tested else None,
        "confusion": _confusion(tested, basis, classes),
        **{
            f"accuracy_{each}": _accuracy(tested, each, classes)
            for each in ("before_feedback", "during_feedback", "whole_trial")
        },
        "hit_rate": mean(trial.outcome == "hit" for trial in attempts),
        "false_activation_rate": mean(trial.false_activation or 0.0 for trial in rests),
        "calibration_trials": sum(t.run.scripted and not t.void_reason for t in trials),
        "runs": [
            _run_figures([t for t in attempts if t.run.number == number], basis, classes)
            for number in sorted({trial.run.number for trial in attempts})
        ],
        "trials": [_trial_row(trial, sfreq) for trial in played],
    }


def outcome_figures(trials: Sequence[Trial], sfreq: float) -> dict[str, Any]:
    """For a protocol with no choice among classes, and so no accuracy."""
    return figures(trials, sfreq, feedback_felt=True, classes=()) | {"accuracy_basis": None}


def mean_measures(trials: Sequence[Trial]) -> dict[str, Any]:
    """Over those of the trials that have any."""
    measured = [trial.measures for trial in trials if trial.measures]
    names = measured[0] if measured else ()
    return {"n_trials": len(measured), **{n: mean(each[n] for each in measured) for n in names}}


@cache
def software_versions() -> dict[str, str | None]:
    versions: dict[str, str | None] = {"python": python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = None
    return versions


def _run_figures(attempts: Sequence[Trial], basis: str, classes: Sequence[str]) -> dict[str, Any]:
    return {
        "run": attempts[0].run.number,
        "n_trials": len(attempts),
        "accuracy": _accuracy(attempts, basis, classes),
        "chance_bound": _chance_bound(attempts, classes),
        "hit_rate": mean(trial.outcome == "hit" for trial in attempts),
    }


def _trial_row(trial: Trial, sfreq: float) -> dict[str, Any]:
    first = trial.first_feedback
    return {
        "onset": trial.onset / sfreq,
        "cue": trial.cue,
        "decoy": trial.decoy,
        "action": trial.action,
        "outcome": trial.outcome,
        "sham": trial.sham,
        "stimulated": trial.stimulated,
        "moved": trial.moved,
        "trial": trial.number,
        "run": trial.run.number,
        "model": trial.model,
        "refits": trial.refits,
        **trial_scores(trial),
        "challenge": trial.challenge and asdict(trial.challenge),
        "feedback_after_s": None if first is None else (first - trial.onset) / sfreq,
        "movements_s": [
            [(each.start - trial.onset) / sfreq, (each.stop - trial.onset) / sfreq]
            for each in trial.movements
        ],
        "choice_before_feedback": trial.choice_before_feedback,
        "choice_whole_trial": trial.choice_whole_trial,
        "void_reason": trial.void_reason or None,
        **trial.measures,
    }


def _choices(trials: Sequence[Trial], basis: str, classes: Sequence[str]) -> list[tuple[str, str]]:
    """Each trial's cue and forced choice. With a class unplayed, a fixed choice would beat luck."""
    if len(classes) < 2 or {trial.cue for trial in trials} != set(classes):
        return []
    return [(t.cue, choice) for t in trials if (choice := getattr(t, f"choice_{basis}"))]


def _accuracy(trials: Sequence[Trial], basis: str, classes: Sequence[str]) -> float | None:
    return mean(choice == cue for cue, choice in _choices(trials, basis, classes))


def _confusion(
    trials: Sequence[Trial], basis: str, classes: Sequence[str]
) -> dict[str, dict[str, int]] | None:
    if not (counts := Counter(_choices(trials, basis, classes))):
        return None
    return {cue: {choice: counts[cue, choice] for choice in classes} for cue in classes}


def _chance_bound(trials: Sequence[Trial], classes: Sequence[str]) -> float | None:
    return chance_bound(len(trials), chance=1 / max(2, len(classes))) if classes else None


def mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return sum(listed) / len(listed) if listed else None
