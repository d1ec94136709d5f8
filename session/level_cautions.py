"""What a level may do, though its author is unlikely to mean it."""

from collections.abc import Iterator
from typing import cast

from regrasp.levels.schema import LESSON, Level, has_usual_hold
from regrasp.signals.movement import Movement
from regrasp.signals.stages import STAGES

_BASELINE_S = 1.5  # before the cue


def cautions(level: Level) -> Iterator[str]:
    timing, difficulty = level.timing, level.difficulty
    if level.protocol == LESSON:
        return
    if level.protocol != "self-paced" and timing.fixation_s + timing.ready_s < _BASELINE_S:
        yield (
            f"timing.fixation_s and timing.ready_s come to less than {_BASELINE_S:g} s, so the "
            "last trial's reward is still on the screen while the EEG's baseline is read."
        )
    if level.protocol == "cued" and not level.feedback.hold_s and not has_usual_hold(level):
        yield (
            f"feedback.hold_s is 0, so a single decision of {level.decoder.name} earns feedback, "
            "and more of it will be false."
        )
    has_bounds = any(isinstance(value, dict) for value in difficulty.model_dump().values())
    if has_bounds and difficulty.success_rate is None and difficulty.start is None:
        yield "the bounds do nothing without difficulty.success_rate or difficulty.start."
    if stages := STAGES.get(cast(Movement, level.task.movement)):
        task_s, (key, most_s) = max(stages.values()), _longest_movement(level)
        if most_s < task_s:
            yield (
                f"{key} leaves at most {most_s:.2g} s of movement, and the whole task takes "
                f"{task_s:g} s. No trial can earn all of its points."
            )


def _longest_movement(level: Level) -> tuple[str, float]:
    """What limits it, and its seconds."""
    limits = {"feedback.movement_s": level.feedback.movement_s}
    if level.protocol == "cued":
        window_s = level.timing.feedback_s
        limits["timing.feedback_s, after the hold,"] = window_s - level.feedback.hold_s
        if hold := level.difficulty.hold_s:
            limits["difficulty.hold_s, at its hardest,"] = window_s - hold.hardest
    return min(limits.items(), key=lambda limit: limit[1])
