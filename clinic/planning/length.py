"""How long a level takes, from its runs and its timing. Pauses and void trials come on top."""

from dataclasses import dataclass
from typing import get_args

from regrasp.game.messages import Lesson
from regrasp.levels.difficulty import spans
from regrasp.levels.schema import LESSON, Level
from regrasp.session.plan import Run, plan_runs

_SOONEST_S = 0.5  # from a target to the patient's start


@dataclass(frozen=True)
class Length:
    """The two differ where the patient sets the pace."""

    shortest_s: float = 0.0
    longest_s: float = 0.0

    @classmethod
    def of(cls, seconds: float) -> "Length":
        return cls(seconds, seconds)

    def __add__(self, other: "Length") -> "Length":
        return Length(self.shortest_s + other.shortest_s, self.longest_s + other.longest_s)

    def __mul__(self, times: float) -> "Length":
        return Length(self.shortest_s * times, self.longest_s * times)

    def __str__(self) -> str:
        shortest, longest = (max(1, round(s / 60)) for s in (self.shortest_s, self.longest_s))
        return f"{shortest} min" if shortest == longest else f"{shortest} to {longest} min"


def level_length(level: Level, *, calibrated: bool) -> Length:
    timing = level.timing
    if level.protocol == LESSON:
        signs_s = len(get_args(Lesson)) * timing.lesson_s
        return Length.of(signs_s + level.runs.trials * _cued_trial_s(level))
    runs = plan_runs(level, has_model=calibrated)
    n_breaks = sum(not run.recalibrates for run in runs[:-1])
    return sum((_run_length(level, run) for run in runs), Length.of(n_breaks * timing.break_s))


def _run_length(level: Level, run: Run) -> Length:
    n_rest = round(run.n_trials * run.rest_share)
    attempt = rest = Length.of(_cued_trial_s(level))
    if level.protocol == "self-paced":
        attempt, rest = _own_time_trials(level, run)
    elif level.task.movement == "free-arm" and not run.scripted:
        around_s, time = _cued_trial_s(level) - level.timing.feedback_s, _time_allowed(level)
        rest = Length.of(around_s) + time
        attempt = Length(around_s, rest.longest_s)  # it ends when the goal is reached
    return attempt * (run.n_trials - n_rest) + rest * n_rest


def _cued_trial_s(level: Level) -> float:
    timing = level.timing
    return timing.fixation_s + timing.ready_s + timing.cue_s + timing.feedback_s + timing.rest_s


def _own_time_trials(level: Level, run: Run) -> tuple[Length, Length]:
    """An attempt, and a catch trial."""
    rules, timing, movement_s = level.self_paced, level.timing, level.feedback.movement_s
    around = Length.of(timing.fixation_s + rules.jitter_s / 2 + timing.rest_s)
    time = Length.of(rules.timeout_s) if run.scripted else _time_allowed(level)
    rating_s = 0.0 if run.scripted else rules.rating_s
    deaf_s = 0.0 if run.scripted else max(0.0, rules.refractory_s - movement_s - around.longest_s)
    soonest_s = min(_SOONEST_S + movement_s + deaf_s, time.shortest_s)
    attempt = Length(soonest_s, time.longest_s + movement_s + max(rating_s, deaf_s))
    return around + attempt, around + time


def _time_allowed(level: Level) -> Length:
    span = spans(level)["time_s"]
    if level.difficulty.success_rate is None:
        return Length.of(span.at(level.difficulty.start or 0.0))
    return Length(span.hardest, span.easiest)
