"""The calibration that a patient brings from earlier sessions."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from regrasp.clinic.errors import MissingError
from regrasp.clinic.records import sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.roles import Actor, Right
from regrasp.decoding.registry import decoder_class
from regrasp.levels.schema import LESSON, Level
from regrasp.session.classes import level_settings
from regrasp.session.keeping.portable import stored_source

_MOST_TRIED = 10  # each costs the reading of a summary, and an older one is hardly today's


@dataclass(frozen=True)
class LastModel:
    path: Path
    made: datetime


def carries_over(level: Level) -> bool:
    """Whether its decoder can meet another day's electrodes. The others calibrate on each visit."""
    if level.protocol == LESSON or not level.runs.feedback:
        return False
    # A self-paced decoder is calibrated at length, once, and then kept fixed.
    is_kept = level.protocol == "self-paced"
    return is_kept or bool(level.runs.recalibration) or decoder_class(level.decoder.name).adapts


def last_model(
    clinic: Clinic, actor: Actor, played: Iterable[SessionRecord], level: Level, source: str
) -> LastModel | None:
    """The newest usable one among `played`: of this level and arm, from this kind of signal."""
    actor.require(Right.NAMES)
    if not carries_over(level):
        return None
    is_simulated = is_simulation(source)
    alike = [each for each in played if (each.level, each.simulated) == (level.name, is_simulated)]
    for record in sorted(alike, key=lambda each: (each.started, each.id))[::-1][:_MOST_TRIED]:
        try:
            number = _usable_model(sessions.whole_summary(clinic, record), level, source)
        except (MissingError, ValueError, LookupError, TypeError):  # gone, damaged or too old
            continue
        path = clinic.folder / record.folder / f"model-{number}.json"
        if number and path.is_file():
            return LastModel(path, record.started)
    return None


def what_a_fit_fixes(level: Level) -> str:
    """Two levels can share a model if this is the same. As JSON, where a tuple is a list."""
    fixed = [level.name, level.task.model_dump(), level.decoder.name, level_settings(level)]
    return json.dumps(fixed, sort_keys=True, default=str)


def is_simulation(source: str) -> bool:
    return source.partition(":")[0] == "simulated"


def _usable_model(summary: Mapping[str, Any], level: Level, source: str) -> int | None:
    settings, models = summary["settings"], summary["models"]
    then, source_then = Level.model_validate(settings["level"]), settings["options"]["source"]
    is_same_source = source_then == stored_source(source)
    same_signal = is_simulation(source_then) if is_simulation(source) else is_same_source
    if not (same_signal and what_a_fit_fixes(then) == what_a_fit_fixes(level)):
        return None
    return int(models[-1]["model"]) if models and models[-1]["usable"] else None
