"""How well a decoder did, and when in the trial. See docs/analyses/accuracy.md."""

import os
from pathlib import Path
from typing import Any

from regrasp.research.analysis.accuracy import detections, held_out
from regrasp.research.analysis.accuracy.cued import cued_result
from regrasp.research.analysis.accuracy.logged import logged_choices
from regrasp.research.analysis.accuracy.self_paced import pooled, self_paced_result
from regrasp.research.analysis.accuracy.settings import Settings
from regrasp.research.analysis.material import Material, Reading, Source, material_of
from regrasp.research.analysis.result import NotApplicable, Result, checked
from regrasp.research.loading import Session
from regrasp.session.self_paced.calibration import ONSET
from regrasp.signals import trial_arrays
from regrasp.signals.errors import InputError

__all__ = ["Settings", "accuracy"]

_FOR_OUTSIDE = {"decoder", "folds", "split", "until_s", "feedback_s", "step_s"}


def accuracy(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """Of a session, from its logged decisions; of an outside recording, by cross-validation."""
    chosen = checked(Settings, settings)
    if paths := _array_files(source):
        trials = held_out.trials_of_arrays(paths, reading.cues, chosen)
        return cued_result(held_out.cross_validated_choices(trials, chosen), chosen, [], False)
    material = material_of(source, reading)
    sessions = [part.session for part in material.parts or (material,)]
    if not any(sessions):
        return _of_recording(material, chosen)
    if not all(sessions):
        raise InputError("Sessions and outside recordings cannot be pooled. Analyse them apart.")
    return _of_sessions([each for each in sessions if each], material, chosen)


def _array_files(source: Source) -> list[Path]:
    sources = source if isinstance(source, list | tuple) else [source]
    paths = [Path(each) for each in sources if isinstance(each, str | os.PathLike)]
    arrays = [path for path in paths if path.suffix.lower() == trial_arrays.SUFFIX]
    return arrays if len(arrays) == len(sources) else []


def _of_sessions(sessions: list[Session], material: Material, settings: Settings) -> Result:
    notes, protocols = list(material.notes), {session.level.protocol for session in sessions}
    if unused := sorted(settings.model_fields_set & _FOR_OUTSIDE):
        notes.append(f"A session's own decisions are read, so {', '.join(unused)} has no effect.")
    if len(protocols) > 1:
        raise InputError("The sessions are of different protocols. Do not pool them.")
    if protocols == {"self-paced"}:
        found = pooled([detections.logged_detections(session) for session in sessions])
        return self_paced_result(found, settings, notes, material.simulated)
    if protocols != {"cued"}:
        raise NotApplicable(
            f"{material.name} is neither cued nor self-paced, so it has no accuracy. "
            "Its figures are in its summary.json."
        )
    return cued_result(logged_choices(sessions, settings.runs), settings, notes, material.simulated)


def _of_recording(material: Material, settings: Settings) -> Result:
    notes = list(material.notes)
    if (material.trials["cue"].str.casefold() == ONSET).any():
        found = detections.cross_validated_detections(material, settings)
        return self_paced_result(found, settings, notes, material.simulated)
    trials = held_out.trials_of_material(material, settings)
    choices = held_out.cross_validated_choices(trials, settings)
    return cued_result(choices, settings, notes, material.simulated)
