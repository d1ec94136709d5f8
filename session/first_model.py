"""The model that a session begins with: a stored one, or one fitted on recordings."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from regrasp.decoding.adaptive.decoder import Adaptive
from regrasp.decoding.adaptive.share import Share
from regrasp.decoding.base import REST, Decoder
from regrasp.decoding.model_file import load_model
from regrasp.hardware.simulation.patient import SimulatedPatient
from regrasp.hardware.sources.opening import open_recording
from regrasp.hardware.sources.paced import Simulation
from regrasp.hardware.sources.rehearsal import rehearse
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.calibration import (
    UNCUED_REST,
    calibration_epochs,
    fit_decoder,
    rule_settings,
)
from regrasp.session.classes import (
    input_names,
    lacking_channels,
    level_settings,
    reads,
    repertoire_of,
)
from regrasp.session.keeping.model_archive import last_model
from regrasp.session.loan import Loan
from regrasp.session.options import PlayOptions
from regrasp.session.own_folder import replays_own_model
from regrasp.session.plan import rest_share
from regrasp.signals.channels import Layout, canonical, check_labels
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from regrasp.signals.recording import Recording
from regrasp.signals.roles import names_of_type

_REHEARSED_PER_CLASS = {"eeg": 40, "emg": 6}  # trials, with their share of rest

Warn = Callable[[str], None]


def first_model(
    options: PlayOptions, level: Level, source: Source, seed: int, loan: Loan, warn: Warn
) -> tuple[Decoder | None, list[Origin]]:
    """The model, ready for today, and the signals behind it. None if the session calibrates."""
    layout, recordings = source.layout, given_recordings(options, warn)
    if options.model:
        path = last_model(Path(options.model))
        decoder, fitted_on = stored_model(path, level, layout)
        if level.protocol == "continuous" and not decoder.adapts:
            warn(
                "The model keeps the resting level of the day it was calibrated, so the hand may "
                "open a little at rest. To calibrate today, leave out --model."
            )
        shares = loan.offer_to([source.origin, *fitted_on])
        if isinstance(decoder, Adaptive) and not replays_own_model(options, path):
            if decoder.n_borrowed and options.cohort is None:
                warn("The model forgets what it had borrowed. To borrow again, give --cohort.")
            decoder.borrow_anew(shares)  # so that a patient who was erased leaves it too
    elif recordings := recordings or _rehearsal(options, level, source, seed):
        fitted_on = [recording.origin for recording in recordings]
        cues = CueMap.parse(options.cues, actions=repertoire_of(level).actions)
        shares = loan.offer_to([source.origin, *fitted_on])
        decoder = fit_on_recordings(level, recordings, cues, layout, warn, shares)
    else:
        loan.offer_to([source.origin])
        return None, []
    _check_classes(decoder, level)
    if (unused := len(input_names(level, layout)) - len(decoder.ch_names)) > 0:
        kinds = " or ".join(map(str.upper, reads(level)))
        warn(f"{unused} {kinds} channels were not in the calibration, and are not used.")
    decoder.begin_day()
    return decoder, fitted_on


def given_recordings(options: PlayOptions, warn: Warn) -> list[Recording]:
    """Those of `--calibrate`, which may be none."""
    if options.model and options.calibrate:
        raise InputError("--model and --calibrate each give the first model. Keep one.")
    given = tuple(options.channels), options.unit, options.sfreq
    recordings = [open_recording(path, *given, shared=True) for path in options.calibrate]
    for recording in recordings:
        for note in recording.warnings:
            warn(f"{recording.name}: {note}")
    return recordings


def stored_model(path: Path, level: Level, layout: Layout) -> tuple[Decoder, list[Origin]]:
    """A `model-N.json`, checked against today's level and signal."""
    name, decoder, fitted_on = load_model(path)
    if name != level.decoder.name:
        raise InputError(f"{path} is a model of {name}. Add --decoder {name}.")
    has = decoder.get_params()
    if differences := _differences(has, level_settings(level)):
        raise InputError(
            f"{path} was fitted with other settings than the level's: "
            f"{', '.join(f'{key} = {has[key]}' for key in differences)}. "
            "Give its session to --calibrate, which fits it anew."
        )
    if decoder.adapts or getattr(decoder, "knows_rest", False):  # its threshold follows the rule
        decoder.set_params(**_differences(has, rule_settings(level)))
    check_same_rate(str(path), decoder.sfreq, layout)
    layout.rows(decoder.ch_names)
    return decoder, fitted_on


def fit_on_recordings(
    level: Level,
    recordings: Sequence[Recording],
    cues: CueMap,
    layout: Layout,
    warn: Warn,
    shares: Sequence[Share] = (),
) -> Decoder:
    """Fit on the channels that the recordings share with the signal to be played."""
    ch_names = input_names(level, layout)
    for recording in recordings:
        check_same_rate(recording.name, recording.layout.sfreq, layout)
        cues.count(recording.labels, recording.name)
        check_labels(recording.layout.ch_names, len(recording.data), recording.name)
        present = set(map(canonical, input_names(level, recording.layout)))
        ch_names = [name for name in ch_names if canonical(name) in present]
        if lack := lacking_channels(level, layout, ch_names):
            kind, fewest = lack
            its, own = (", ".join(names_of_type(each, kind)) for each in (recording.layout, layout))
            few = f"fewer than {fewest}" if fewest > 1 else "no"
            raise InputError(
                f"{recording.name} ({its or 'none'}) shares {few} {kind.upper()} channels with the "
                f"signal ({own}). Calibrate with the montage that you play with."
            )
    epochs, groups = calibration_epochs(recordings, cues, level, ch_names)
    if any(epoch.uncued for epoch in epochs):
        warn(UNCUED_REST)
    return fit_decoder(level, epochs, groups, layout.sfreq, ch_names, shares)


def check_same_rate(origin: str, sfreq: float, layout: Layout) -> None:
    if not np.isclose(sfreq, layout.sfreq, rtol=1e-4):
        raise InputError(
            f"{origin} is at {sfreq:g} Hz and the signal at {layout.sfreq:g} Hz. "
            "Calibrate at the rate that you play at."
        )


def _check_classes(decoder: Decoder, level: Level) -> None:
    classes = [str(label) for label in decoder.classes_.tolist()]
    movements, cued = set(classes) - {REST}, repertoire_of(level).classes
    if movements == set(cued):
        return
    fits = {"both": {"left", "right"}, "left": {"left"}, "right": {"right"}}
    others = [f"Add --hands {hands}, or calibrate" for hands in fits if fits[hands] == movements]
    if repertoire_of(level).actions:
        others = ["List the model's in the level's task.actions, or calibrate"] * (not others)
    wanted = " and ".join(cued)
    raise InputError(
        f"The model's classes are {', '.join(classes)}, and the level cues {wanted}. "
        f"{others[0] if others else 'Calibrate'} on trials of {wanted}."
    )


def _differences(has: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    """Those of `wanted` that differ, once they are what a model's file would make of them."""
    stored = json.loads(json.dumps(wanted, default=str))
    return {
        key: value
        for key, value in wanted.items()
        if has.get(key, value) not in (value, stored[key])
    }


def _rehearsal(options: PlayOptions, level: Level, source: Source, seed: int) -> list[Recording]:
    if not (options.rehearse and isinstance(source, Simulation)):
        return []
    yesterday = SimulatedPatient(replace(source.traits, day=abs(source.traits.day - 1), fails=None))
    repertoire, share = repertoire_of(level), rest_share(level, scripted=True)
    per_class = _REHEARSED_PER_CLASS["eeg" if "eeg" in reads(level) else "emg"]
    n_trials = per_class * max(2, len(repertoire.classes))
    return [
        rehearse(yesterday, level.timing, n_trials, seed, repertoire=repertoire, rest_share=share)
    ]
