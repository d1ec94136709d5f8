"""All that is settled before the first sample: the cues, the first model and the runs."""

from dataclasses import dataclass, replace
from pathlib import Path

from regrasp.decoding.contract import Decoder
from regrasp.decoding.csp_lda import FEWEST_TRIALS
from regrasp.decoding.model_file import load_model
from regrasp.hardware.simulation.patient import SimulatedPatient
from regrasp.hardware.sources.opening import open_recording, simulated_traits
from regrasp.hardware.sources.paced import Simulation
from regrasp.hardware.sources.rehearsal import rehearse
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.calibration import check_same_rate, fit_on_recordings
from regrasp.session.options import PlayOptions
from regrasp.session.plan import Run, plan_runs
from regrasp.signals.channels import check_labels
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES
from regrasp.signals.recording import Recording

_REHEARSED_TRIALS = 80


@dataclass(frozen=True)
class Preparation:
    cues: CueMap | None  # None if the protocol gives the cues
    decoder: Decoder | None  # None if calibration runs come first
    runs: list[Run]
    warnings: list[str]


def prepare(options: PlayOptions, level: Level, source: Source, seed: int) -> Preparation:
    layout, cues, warnings = source.layout, CueMap.parse(options.cues), list(source.warnings)
    check_labels(layout.ch_names, len(layout.ch_names), source.name)
    if len(layout.eeg_names) < 2:
        raise InputError(
            f"{level.decoder.name} needs 2 or more EEG channels, and {source.name} has "
            f"{len(layout.eeg_names)}. Choose another source."
        )
    n_cues = None
    if source.labels is not None:
        n_cues = cues.count(source.labels, source.name)
        if unmatched := cues.unmatched(source.labels):
            warnings.append(f"--cues names {', '.join(unmatched)}, which {source.name} never has.")
    elif isinstance(source, Simulation) and cues.given and not options.calibrate:
        raise InputError("The simulated patient takes its cues from the level. Leave out --cues.")
    follows_markers = n_cues is not None or (source.live and wants_markers(options))

    decoder = None
    if options.model:
        decoder = _stored_model(options, level, source)
    elif recordings := _calibration_recordings(options, level, seed):
        warnings += [f"{each.name}: {note}" for each in recordings for note in each.warnings]
        warnings += _doubts(options, recordings, source)
        rehearsed = not options.calibrate
        decoder = fit_on_recordings(level, recordings, CueMap() if rehearsed else cues, layout)
    if decoder and (unused := len(layout.eeg_names) - len(decoder.ch_names)) > 0:
        warnings.append(f"{unused} EEG channels were not in the calibration, and are not used.")

    runs = plan_runs(level.runs, has_model=decoder is not None, n_cues=n_cues)
    _check_runs(runs, level, source, n_cues)
    return Preparation(cues if follows_markers else None, decoder, runs, warnings)


def wants_markers(options: PlayOptions) -> bool:
    return bool(options.cues or options.markers)


def _stored_model(options: PlayOptions, level: Level, source: Source) -> Decoder:
    if options.calibrate:
        raise InputError("--model and --calibrate each give the first model. Keep one.")
    path = Path(options.model or "")
    if path.is_dir():
        stored = sorted(path.glob("model-*.json"), key=lambda file: (len(file.name), file.name))
        path = stored[-1] if stored else path / "model-1.json"
    name, decoder = load_model(path)
    if name != level.decoder.name:
        raise InputError(f"{path} is a model of {name}. Add --decoder {name}.")
    check_same_rate(str(path), decoder.sfreq, source.layout)
    source.layout.rows(decoder.ch_names)
    return decoder


def _calibration_recordings(options: PlayOptions, level: Level, seed: int) -> list[Recording]:
    if options.calibrate:
        return [open_recording(path) for path in options.calibrate]
    if options.rehearse and (traits := simulated_traits(options.source, seed)):
        yesterday = SimulatedPatient(replace(traits, day=abs(traits.day - 1)))
        return [rehearse(yesterday, level.timing, _REHEARSED_TRIALS, seed)]
    return []


def _doubts(options: PlayOptions, recordings: list[Recording], source: Source) -> list[str]:
    paths = [Path(recording.name).resolve() for recording in recordings if options.calibrate]
    if len(set(paths)) < len(paths):
        raise InputError("--calibrate names one recording twice, which would flatter the model.")
    if source.live and any(recording.simulated for recording in recordings):
        return ["The model was fitted on the simulated patient, not on this person."]
    if Path(source.name).resolve() in paths:
        return ["The model was fitted on the trials being played, so the accuracy proves nothing."]
    return []


def _check_runs(runs: list[Run], level: Level, source: Source, n_cues: int | None) -> None:
    if not runs:
        raise InputError(
            "With a model and no feedback runs there is nothing to play. Raise --runs."
        )
    if not runs[0].scripted:
        return
    needed = level.runs.calibration * level.runs.trials
    if needed < FEWEST_TRIALS * len(SIDES) + level.runs.trials % 2 * level.runs.calibration:
        raise InputError(
            f"Calibration would have {needed} trials, and needs {FEWEST_TRIALS} for each hand. "
            "Raise --trials, or give --calibrate FILE."
        )
    if n_cues is not None and n_cues < needed + bool(level.runs.feedback):
        raise InputError(
            f"{source.name} has {n_cues} cues, and the level's calibration runs alone take "
            f"{needed}. Give --calibrate FILE, or shorter runs with --trials."
        )
