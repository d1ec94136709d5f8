"""Easy, medium and hard, and what each asks of the patient in a level."""

from regrasp.levels.difficulty import spans
from regrasp.levels.schema import LESSON, Level

STARTS = {"easy": 0.0, "medium": 0.5, "hard": 1.0}
_NO_HOLD = "gets feedback as soon as the attempt is seen"


def why_fixed(level: Level) -> str:
    """A sentence if the level's difficulty cannot change, and else nothing."""
    if level.protocol == LESSON:
        return "A lesson has no difficulty: the hands move by themselves."
    if level.decoder.name == "cbpt":
        return "This level judges each attempt at one fixed moment, so its difficulty is fixed."
    if all(span.easiest == span.hardest for span in spans(level).values()):
        return "The easiest and the hardest are set alike, so the difficulty is fixed."
    return ""


def meaning(level: Level) -> str:
    """What the level asks at the difficulty at which it starts."""
    if fixed := why_fixed(level):
        return fixed
    now = {
        name: round(span.at(level.difficulty.start or 0.0), 2)
        for name, span in spans(level).items()
    }
    time, help_given = f"{now['time_s']:g} s", now["assistance"]
    if level.task.movement == "free-arm":
        far = min(1.0, level.steering.reach * now["target_distance"])
        helped = f"{help_given:.0%} help" if help_given else "no help"
        asked = f"The patient has {time} to reach a goal at {far:.0%} of the range, with {helped}."
    elif level.protocol == "self-paced":
        asked = f"The patient has {time} to start each movement."
    else:
        hold = f"must keep trying for {now['hold_s']:g} s"
        asked = f"The patient has {time}, and {hold if now['hold_s'] else _NO_HOLD}."
        if help_given:
            asked += f" The hand then opens {help_given:.0%} of the way at least."
    if rate := level.difficulty.success_rate:
        asked += f" From there it adapts, towards {rate:.0%} hits."
    return asked
