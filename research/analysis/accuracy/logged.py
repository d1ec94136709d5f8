"""The choices of cued sessions, from the decisions that were logged as they were played."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from regrasp.decoding.base import REST
from regrasp.research.analysis.accuracy.choices import (
    BEFORE,
    DURING,
    NO_CHOICE,
    WHOLE,
    Choices,
    Indices,
    likeliest,
)
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.loading import Session
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_ATTEMPTS, _RESTS = ["hit", "miss"], ["rested", "false"]


@dataclass(frozen=True)
class _Log:
    """`probabilities` is trials × times × classes; `first` is where each trial's feedback began."""

    trials: pd.DataFrame
    times: Array
    probabilities: Array
    first: Indices


def decided_trials(session: Session) -> pd.DataFrame:
    """The trials that the decoder settled. Refuses a session that has none."""
    trials = session.trials
    own = trials[~trials["scripted"] & ~trials["sham"] & trials["outcome"].isin(_ATTEMPTS + _RESTS)]
    if own.empty:
        raise NotApplicable(
            f"The decoder settled no trial of {session.folder.name}. Scripted, sham and void "
            "trials never count as accuracy: give a session with earned feedback."
        )
    return own


def _was_felt(session: Session) -> bool:
    return not (session.events["trial_type"] == "open-loop").any()


def logged_choices(sessions: Sequence[Session], runs: str) -> Choices:
    notes: list[str] = []
    movements = _movements(sessions[0])
    classes = movements if len(movements) > 1 else [*movements, REST]
    if any(
        _movements(each) != movements or _was_felt(each) != _was_felt(sessions[0])
        for each in sessions
    ):
        raise InputError("The sessions differ in their classes or feedback. Do not pool them.")
    logs = [_log(each, _counted(each, classes, runs, notes), classes) for each in sessions]
    longest = max(logs, key=lambda log: len(log.times)).times
    if not all(np.allclose(log.times, longest[: len(log.times)]) for log in logs):
        raise InputError("The sessions' trials are timed differently. Do not pool them.")
    trials = pd.concat([log.trials.assign(part=n) for n, log in enumerate(logs)])
    if lacking := [name for name in classes if name not in set(trials["cue"])]:
        raise NotApplicable(
            f"No settled trial asked for {', '.join(lacking)}, so there is no accuracy. "
            "Give a session with trials of every class."
        )

    def joined(parts: list[Indices]) -> Indices:
        padding = [((0, 0), (0, len(longest) - part.shape[1])) for part in parts]
        return np.vstack(
            [np.pad(*each, constant_values=NO_CHOICE) for each in zip(parts, padding, strict=True)]
        )

    over_time = {
        BEFORE: joined(
            [
                _before_feedback(log, len(movements), session.level.feedback.hold_s)
                for log, session in zip(logs, sessions, strict=True)
            ]
        ),
        DURING: joined([_during_feedback(log) for log in logs]),
        WHOLE: joined([likeliest(log.probabilities) for log in logs]),
    }
    by_log = [_of_trials(log, classes, notes) for log in logs]
    of_trials = {name: np.concatenate([own[name] for own in by_log]) for name in over_time}
    if all(each.summary.get("accuracy_during_feedback", 0) is None for each in sessions):
        del of_trials[DURING]  # its decisions sum the whole trial, or there was no feedback
    delays = (trials["feedback_onset"] - trials["onset"]).dropna()
    if len(movements) == 1:
        notes.append("With one movement, the choice is between an attempt and rest.")
    return Choices(
        classes,
        trials["cue"].map(classes.index).to_numpy(np.intp),
        np.asarray(trials.groupby(["part", "run"]).ngroup(), np.intp),
        longest,
        of_trials,
        over_time,
        BEFORE if _was_felt(sessions[0]) else WHOLE,
        ", ".join(dict.fromkeys(each.level.decoder.name for each in sessions)),
        "logged decisions",
        balanced=len(movements) == 1,
        feedback_s=float(delays.median()) if len(delays) else None,
        notes=notes,
    )


def _movements(session: Session) -> list[str]:
    cued = set(decided_trials(session)["cue"]) - {REST}
    known = session.decisions.drop(columns=["onset", "sample", "trial"]).dropna(axis=1, how="all")
    movements = [str(name) for name in known.columns if name != REST]
    if len(cued) == 1 and REST in known and cued <= set(movements):
        return list(cued)
    if len(movements) < 2 or not cued <= set(movements):
        raise NotApplicable(
            f"{session.folder.name} logged no choice among classes, so it has no accuracy. "
            "Give a cued or a self-paced session."
        )
    return movements


def _counted(session: Session, classes: list[str], runs: str, notes: list[str]) -> pd.DataFrame:
    trials = decided_trials(session)
    trials = trials[trials["cue"].isin(classes)]
    if runs == "all" or REST in classes or session.summary.get("ended") == "interrupted":
        return trials
    # The summary counts the runs after the last refit, and those come last.
    if 0 < (n_reported := session.summary.get("n_trials") or 0) < len(trials):
        notes.append(
            f"As in its summary, the last {n_reported} of the {len(trials)} attempts of "
            f"{session.folder.name} count. Set runs=all for the others too."
        )
        return trials.tail(n_reported)
    return trials


def _log(session: Session, trials: pd.DataFrame, classes: list[str]) -> _Log:
    decisions = session.decisions[session.decisions["trial"].isin(trials["trial"])]
    if decisions.empty:
        raise NotApplicable(f"{session.folder.name} has no decisions left. Check its session.xdf.")
    rows = pd.Index(trials["trial"]).get_indexer(pd.Index(decisions["trial"].astype("int64")))
    after_cue = decisions["sample"].to_numpy() - trials["sample"].to_numpy()[rows]
    samples, columns = np.unique(after_cue, return_inverse=True)
    probabilities = np.full((len(trials), len(samples), len(classes)), np.nan)
    probabilities[rows, columns] = decisions[classes].to_numpy()
    began = np.rint((trials["feedback_onset"] - trials["onset"]).to_numpy() * session.sfreq)
    first = np.searchsorted(samples, np.nan_to_num(began, nan=np.inf))
    return _Log(trials, samples / session.sfreq, probabilities, first)


def _before_feedback(log: _Log, n_movements: int, hold_s: float) -> Indices:
    """Each trial's choice, which stands still once any movement has held a level.

    Feedback comes only when the cued movement is held, so to stop there would favour the cue, and
    to drop the trial from there on would leave the wrong ones. This level is blind to each cue. It
    is the highest that stops every trial before its feedback.
    """
    made, steps = likeliest(log.probabilities), np.arange(len(log.times))
    rewarded = log.first < len(steps)
    if not rewarded.any():
        return made
    hold = min(int((log.times - log.times[0] <= hold_s).sum()), log.first[rewarded].min() + 1)
    strengths = np.nan_to_num(log.probabilities[..., :n_movements])
    padded = np.pad(strengths, ((0, 0), (hold - 1, 0), (0, 0)), constant_values=-1)
    held = sliding_window_view(padded, hold, axis=1).min(axis=-1).max(axis=-1)
    best = np.maximum.accumulate(held, axis=1)
    level = best[rewarded, log.first[rewarded]].min()
    stops = (best < level).sum(axis=1, keepdims=True)
    return np.take_along_axis(made, np.minimum(steps, stops), axis=1)


def _during_feedback(log: _Log) -> Indices:
    is_after = np.arange(len(log.times)) > log.first[:, None]
    return np.where(is_after, likeliest(log.probabilities), NO_CHOICE)


def _of_trials(log: _Log, classes: list[str], notes: list[str]) -> dict[str, Indices]:
    """The referee's own choices where they need its hold rule or its decoder's window."""
    logarithms = np.nan_to_num(np.log(np.maximum(log.probabilities, np.finfo(float).tiny)))
    is_after = np.arange(len(log.times)) > log.first[:, None]
    made = {
        DURING: likeliest((logarithms * is_after[..., None]).sum(axis=1)),
        WHOLE: likeliest(logarithms.sum(axis=1)),
    }
    if REST in classes:
        was_held = log.trials["outcome"].isin(["hit", "false"]).to_numpy()
        return made | {BEFORE: np.where(was_held, 0, 1)}
    noted = log.trials.reindex(columns=[f"choice_{BEFORE}", f"choice_{WHOLE}"]).astype(object)
    before, whole = (pd.Index(classes).get_indexer(pd.Index(noted[name])) for name in noted)
    if n_lost := int((before == NO_CHOICE).sum()):
        notes.append(f"The summary lacks {n_lost} trials, so they count only over time.")
    return made | {BEFORE: before, WHOLE: whole}
