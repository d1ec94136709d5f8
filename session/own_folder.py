"""What `play` takes over from a session's own folder, when that is its source."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from regrasp.decoding.base import Decoder
from regrasp.decoding.model_file import load_model
from regrasp.hardware.sources.source import Source
from regrasp.levels.errors import SettingsError
from regrasp.levels.loader import load_level
from regrasp.levels.schema import Level
from regrasp.session.events import CONSOLE
from regrasp.session.loan import n_borrowed
from regrasp.session.options import VOCABULARY, PlayOptions
from regrasp.signals.errors import InputError
from regrasp.signals.recording import SESSION_SIGNAL


@dataclass(frozen=True)
class ReplayedChanges:
    """What was changed at the console in the session that is played again."""

    lengths: dict[tuple[int, str], int] = field(default_factory=dict)  # by a run's number and kind
    difficulties: dict[int, float] = field(default_factory=dict)  # by the trial that came next


def replayed_changes(options: PlayOptions, level: Level, source: Source) -> ReplayedChanges:
    """They were made to the session's own level, and apply to no other."""
    if not any(label.startswith(CONSOLE) for label in source.labels or ()):
        return ReplayedChanges()
    folder = _folder(options.source)
    try:
        is_own = load_level(str(folder / "level.toml"), VOCABULARY) == level
        rows = json.loads((folder / "summary.json").read_bytes())["changes"] if is_own else []
        return ReplayedChanges(
            {(r["run"], r["run_kind"]): int(r["value"]) for r in rows if r["kind"] == "trials"},
            {r["next_trial"]: float(r["value"]) for r in rows if r["kind"] == "difficulty"},
        )
    except (OSError, ValueError, KeyError, TypeError):  # its session's other files are not there
        return ReplayedChanges()


def replays_own_model(options: PlayOptions, model: Path) -> bool:
    """Whether the source is the session that stored `model`, with no cohort to borrow from anew."""
    return options.cohort is None and _folder(options.source) == model.resolve().parent


def borrowed_calibration(options: PlayOptions, level: Level, source: Source) -> Decoder | None:
    """The first model of a replayed session that calibrated with a cohort.

    Its folder holds nobody's share, so that fit cannot be repeated, and its result stands in.
    """
    if options.cohort is not None or "outcome/scripted" not in (source.labels or ()):
        return None
    folder = _folder(options.source)
    try:
        if load_level(str(folder / "level.toml"), VOCABULARY) != level:
            return None
        _, decoder, _ = load_model(folder / "model-1.json")
    except (InputError, SettingsError):  # a recording without its session's other files
        return None
    return decoder if n_borrowed(decoder) else None


def _folder(source: str) -> Path:
    path = Path(source).resolve()
    return path.parent if path.name == SESSION_SIGNAL else path
