"""Keeping one arm's calibration from driving the other arm."""

from pathlib import Path

from regrasp.decoding.registry import kind_of
from regrasp.levels.schema import Level
from regrasp.levels.toml_file import read_toml
from regrasp.session.options import PlayOptions
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES
from regrasp.signals.recording import SESSION_SIGNAL
from regrasp.signals.repertoire import ARM_CLASSES


def check_same_arm(options: PlayOptions, level: Level) -> None:
    """A model whose classes are not the hands does not know its arm, but its session does."""
    if kind_of(level.decoder.name) == "cued" and level.task.movement not in ARM_CLASSES:
        return
    for given in filter(None, (options.model, *options.calibrate)):
        if (hands := _hands_of(Path(given))) in SIDES and hands != level.task.hands:
            raise InputError(
                f"{given} was played with the {hands} arm, and {level.name} plays the "
                f"{level.task.hands}. Add --hands {hands}, or calibrate this arm anew."
            )


def _hands_of(path: Path) -> object:
    """Of a session's folder, or of its model or recording. None for anything else."""
    is_own = path.name == SESSION_SIGNAL or path.match("model-*.json")
    stored = (path.parent if is_own else path) / "level.toml"
    task = read_toml(stored).get("task") if stored.is_file() else None
    return task.get("hands") if isinstance(task, dict) else None
