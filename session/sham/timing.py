"""What a sham borrows from a real session: when its feedback came, and never how strong it was."""

import json
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, model_validator

from regrasp.levels.schema import LESSON, Level
from regrasp.signals.errors import InputError
from regrasp.signals.whole_file import written_whole

TIMING_FILE = "sham-timing.json"  # in a sham session's folder

_ALWAYS = ("protocol", "task.movement", "decoder.name", "feedback.movement_s")
# The settings that shape a trial's feedback, which a donor and its sham must therefore share.
_SHAPING = {
    "cued": (*_ALWAYS, "timing.cue_s", "timing.feedback_s", "feedback.hold_s"),
    "self-paced": (*_ALWAYS, "self_paced.timeout_s"),
}


class DonorError(InputError):
    """A session cannot lend its timing, or not to this one."""


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class BorrowedTrial(_Record):
    """Times are seconds from the cue."""

    earned: bool = False  # a hit, or in a rest trial a false activation
    movements_s: tuple[tuple[NonNegativeFloat, NonNegativeFloat], ...] = ()  # starts and ends
    detection_s: NonNegativeFloat | None = None  # in a self-paced trial
    steadiness: float | None = Field(default=None, ge=0, le=1)  # for its points

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        times = [time for movement in self.movements_s for time in movement]
        if times != sorted(times):
            raise ValueError("its movements are out of order")
        return self


class Timing(_Record):
    """A donor's feedback trials in the order played, less the void ones."""

    format: Literal[1] = 1
    level: str
    shape: dict[str, str | float]  # the level's settings that shaped the feedback
    simulated: bool
    attempts: tuple[BorrowedTrial, ...] = Field(min_length=1)
    rests: tuple[BorrowedTrial, ...]

    def to_json(self) -> str:
        return self.model_dump_json() + "\n"


def can_be_sham(level: Level) -> str:
    """Why the level cannot be played in either arm of a controlled study. Empty if it can."""
    if level.protocol == LESSON:
        cause = "it is scripted, and gives no feedback"
    elif level.protocol not in _SHAPING:
        cause = "its movement follows the patient all the way, which no timing can stand in for"
    elif level.gates.gaze:
        cause = "its hand must follow the patient's gaze, and turn back when they look away"
    else:
        return ""
    return f"{level.name} has no sham, as {cause}. Choose a level such as two-hands or elbow-ball."


def misfit(timing: Timing, level: Level) -> str:
    """Why the timing cannot stand for that level. Empty if it can."""
    if reason := can_be_sham(level):
        return reason
    for key, own in _shape(level.model_dump()).items():
        if (lent := timing.shape.get(key)) != own:
            return (
                f"The donor played {timing.level} with {key} = {lent}, and {level.name} has "
                f"{own}. Choose a donor that played the level with the same settings."
            )
    return ""


def borrow_timing(donor: Path) -> Timing:
    """From a real session's folder. Raises DonorError if it has none to lend."""
    try:
        summary = json.loads((donor / "summary.json").read_bytes())
        if refusal := _refusal(summary):
            raise DonorError(f"{donor} cannot lend its timing. {refusal}")
        rows, level = summary["trials"], summary["settings"]["level"]
        return Timing(
            level=level["name"],
            shape=_shape(level),
            simulated=summary["simulated"],
            attempts=tuple(_borrow(row) for row in rows if row["outcome"] in ("hit", "miss")),
            rests=tuple(_borrow(row) for row in rows if row["outcome"] in ("rested", "false")),
        )
    except DonorError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise DonorError(
            f"{donor} has no summary.json that can be read. Give the folder of a real session."
        ) from error


def save(timing: Timing, path: Path) -> None:
    with written_whole(path) as file:
        file.write(timing.to_json().encode())


def load(path: Path) -> Timing:
    """From a file that `save` wrote, or from a real session's folder."""
    if path.is_dir():
        return borrow_timing(path)
    try:
        return Timing.model_validate_json(path.read_bytes())
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is damaged, or another file"
        raise DonorError(
            f"No timing can be read from {path}: {cause}. "
            f"Give the folder of a real session, or a {TIMING_FILE}."
        ) from error


def _refusal(summary: Mapping[str, Any]) -> str:
    settings, rows = summary["settings"], summary["trials"]
    if settings["options"].get("sham") or any(row.get("sham") for row in rows):
        return "Its own feedback was sham. Choose a real session."
    if reason := can_be_sham(Level.model_validate(settings["level"])):
        return reason
    if (summary.get("self_paced") or {}).get("onsets_from") == "events":
        return "It followed marked onsets, and showed no targets. Choose a session played live."
    if not any(row["outcome"] in ("hit", "miss") for row in rows):
        return "It has no feedback trials. Choose a session that went on past its calibration."
    if not any(row["outcome"] == "hit" for row in rows):
        return "None of its attempts earned feedback. Choose a session in which some did."
    return ""


def _shape(level: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: reduce(lambda table, name: table[name], key.split("."), level)
        for key in _SHAPING[level["protocol"]]
    }


def _borrow(row: Mapping[str, Any]) -> BorrowedTrial:
    detection = row.get("detection")
    return BorrowedTrial(
        earned=row["outcome"] in ("hit", "false"),
        movements_s=row["movements_s"],
        detection_s=None if detection is None else round(detection - row["onset"], 6),
        steadiness=row["classification"]["steadiness"],
    )
