"""A trial's score in its two parts: the classification, and the motor task. Nothing is negative."""

from typing import cast

from regrasp.levels.schema import Level
from regrasp.session.trial import Score, Trial
from regrasp.signals.movement import Movement
from regrasp.signals.stages import STAGES, Stage

_STARS_FROM = (0.0, 0.6, 0.85)  # shares of the points that the trial could have earned
_ROUNDING_S = 0.01  # a movement's length is a whole number of samples


def score_trial(trial: Trial, level: Level) -> Score:
    rules = level.scoring
    if trial.void_reason or trial.run.scripted or trial.outcome == "false":
        return Score()
    if trial.outcome == "rested":
        return Score(classification=rules.rested, stars=len(_STARS_FROM))
    stages = _stages(trial, level)
    done = sum(stages.values()) / len(stages) if stages else 0.0
    motor = round(rules.motor * max(done, trial.extent or 0.0))
    if trial.outcome == "miss":
        return Score(motor=motor, stages=stages)
    parts = ((rules.hit, 1.0), (rules.soon, trial.soon), (rules.steady, trial.steadiness))
    judged = [(most, share) for most, share in parts if share is not None]
    classification = round(sum(most * share for most, share in judged))
    possible = sum(most for most, _ in judged) + rules.motor
    stars = sum(classification + motor >= share * possible for share in _STARS_FROM)
    return Score(classification, motor, stars, stages)


def how_soon(sample: int, earliest: int, latest: int) -> float:
    """From 1 at the first moment at which feedback could be earned, to 0 at the last."""
    return min(1.0, max(0.0, (latest - sample) / max(1, latest - earliest)))


def _stages(trial: Trial, level: Level) -> dict[Stage, bool]:
    movement = cast(Movement, level.task.movement)
    if movement == "free-arm":
        return {"reached": trial.outcome == "hit"}
    done_by: dict[Stage, float] = STAGES.get(movement, {})
    if movement == "elbow":
        done_by = {"reached": level.feedback.movement_s}
    return {stage: trial.moved_s + _ROUNDING_S >= seconds for stage, seconds in done_by.items()}
