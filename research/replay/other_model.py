"""Another decoder for a session's level, and the model that it would have begun with."""

import glob
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, cast

from regrasp.decoding.model_file import load_model
from regrasp.decoding.registry import kind_of
from regrasp.hardware.simulation.patient import SimulatedPatient
from regrasp.hardware.sources.opening import simulated_traits
from regrasp.hardware.sources.paced import Simulation
from regrasp.hardware.sources.source import Source
from regrasp.levels.loader import override
from regrasp.levels.schema import LESSON, Level
from regrasp.research.replay.original import Original, RecordedSignal
from regrasp.session.first_model import first_model
from regrasp.session.level_rules import check_level
from regrasp.session.loan import Loan
from regrasp.session.options import VOCABULARY, PlayOptions
from regrasp.session.preparation import check_decoder
from regrasp.session.protocols import BY_RUNS
from regrasp.session.provenance import check_provenance
from regrasp.session.run_preparation import first_run_model
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Movement
from regrasp.signals.origin import Origin
from regrasp.signals.recording import SESSION_SIGNAL

Warn = Callable[[str], None]


def level_with(original: Original, decoder: str) -> Level:
    """Raises InputError or SettingsError if the decoder does not suit the level or the signal."""
    if (level := original.level).protocol == LESSON:
        raise InputError(f"{level.name} is a lesson, and decodes nothing. Leave out --decoder.")
    level = override(level, "decoder.name", decoder, VOCABULARY, "--decoder")
    check_level(level, "--decoder")
    if (kind := kind_of(decoder)) == "cued":
        check_decoder(PlayOptions(level="", source=""), level, RecordedSignal(original))
    else:
        BY_RUNS[kind](level, RecordedSignal(original), original.opening.cues)
    return level


def other_model(
    original: Original, level: Level, calibrate: Sequence[str], warn: Warn
) -> tuple[Any, str]:
    """The model, or None if the session's own runs will give it; and what it is fitted on."""
    opening, is_own = original.opening, level == original.level
    if opening.borrows and not is_own:
        warn(f"The original borrowed from a cohort, and {level.decoder.name} does not.")
    if not opening.has_model:
        if calibrate:
            raise InputError("The session has calibration runs of its own. Leave out --calibrate.")
        borrowed = original.first_model() if is_own and opening.borrows else None
        return borrowed, "the session's calibration runs"
    if is_own and not calibrate:
        return original.first_model(), "the original's first model"
    chosen = original.settings.get("options", {})
    files = list(calibrate) or _earlier_files(original, level)
    options = PlayOptions(
        level="",
        source="",
        calibrate=files,
        rehearse=True,
        cues=opening.cues,
        channels=chosen.get("channels", ()),
        unit=chosen.get("unit", ""),
        sfreq=chosen.get("sfreq"),
    )
    source = RecordedSignal(original) if files else _simulation(original, level)
    model, fitted_on = _fit(original, options, level, source, warn)
    for doubt in check_provenance(fitted_on, opening.origin, on_person=False):
        warn(doubt)
    if files and not _ids(fitted_on) <= _ids(load_model(original.model_file(1))[2]):
        warn(f"{level.decoder.name} was fitted on a signal that the original's model was not.")
    return model, ", ".join(files) or "the simulated patient's day before"


def _earlier_files(original: Original, level: Level) -> list[str]:
    """Those behind the first model. A stored model stands for the session that stored it."""
    names = [Path(each) for each in original.opening.calibrated_on]
    names = [name.parent if name.match("*/model-*.json") else name for name in names]
    return [str(_find(name, original.folder, level)) for name in names]


def _find(name: Path, folder: Path, level: Level) -> Path:
    """Beside the session; or, if it is a session itself, among those of the other visits."""
    if name.suffix == ".json":
        raise _no_calibration(level, f"{name} lay in no session's folder")
    if name.anchor or ".." in name.parts or not name.parts:
        raise _no_calibration(level, f"its log gives the path {name}, where a name belongs")
    if _exists(beside := folder.parent / name):
        return beside
    sessions = sorted(folder.parent.parent.glob(f"*/{glob.escape(name.parts[0])}/{SESSION_SIGNAL}"))
    if len(sessions) == 1:
        return sessions[0].parent.parent / name
    raise _no_calibration(level, f"{name} is not beside its folder")


def _exists(recording: Path) -> bool:
    """A stream's name may follow a `#`."""
    return recording.exists() or Path(str(recording).rpartition("#")[0] or recording).exists()


def _simulation(original: Original, level: Level) -> Source:
    text, task = original.settings.get("options", {}).get("source", ""), level.task.movement
    if (traits := simulated_traits(text, original.opening.seed, cast(Movement, task))) is None:
        raise _no_calibration(level, "its summary does not say on what")
    return Simulation(SimulatedPatient(traits), realtime=False)


def _fit(
    original: Original, options: PlayOptions, level: Level, source: Source, warn: Warn
) -> tuple[Any, list[Origin]]:
    opening, name = original.opening, level.decoder.name
    if (kind := kind_of(name)) != "cued":
        method = BY_RUNS[kind](level, source, opening.cues)
        return first_run_model(options, method, opening.seed, warn)
    return first_model(
        options, level, source, opening.seed, Loan(None, name, None, warn, warn), warn
    )


def _ids(origins: Sequence[Origin]) -> set[str]:
    return {origin.signal_id for origin in origins}


def _no_calibration(level: Level, cause: str) -> InputError:
    return InputError(
        f"The session began with a model that was fitted beforehand, and {cause}, so "
        f"{level.decoder.name} has nothing to be fitted on. Give that recording with --calibrate."
    )
