"""All that is settled before the first sample, for a decoder that learns from whole runs."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from regrasp.decoding.model import Model
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.hardware.sources.paced import Simulation
from regrasp.session.classes import level_settings
from regrasp.session.first_model import given_recordings, stored_model
from regrasp.session.keeping.model_archive import last_model
from regrasp.session.loan import Loan
from regrasp.session.options import PlayOptions
from regrasp.session.plan import Run
from regrasp.session.preparation import NOTHING_TO_PLAY, Preparation, origin_of
from regrasp.session.run_method import RunMethod, Warn
from regrasp.session.sham.control import Control
from regrasp.session.trial import Trial
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.origin import Origin

_CHUNK_S = 0.1


def prepare_runs(
    options: PlayOptions, method: RunMethod[Any], seed: int, patient: str | None
) -> Preparation:
    level, source = method.level, method.source
    warnings = list(source.warnings)
    if options.false_rate is not None:
        raise InputError(f"--false-rate is for cued levels, and {level.name} is none. Drop it.")
    if options.false_per_minute is not None and "false_per_minute" not in level_settings(level):
        raise InputError(
            f"{level.decoder.name} cannot keep to --false-per-minute. "
            "Add --decoder onset, or set --threshold in its place."
        )
    loan = Loan(options.cohort, level.decoder.name, patient, warnings.append, warnings.append)
    decoder, fitted_on = first_run_model(options, method, seed, warnings.append)
    if not (runs := method.plan(has_model=decoder is not None)):
        raise InputError(NOTHING_TO_PLAY)
    origin = origin_of(source, patient)
    return Preparation(
        origin, None, decoder, fitted_on, loan, None, runs, warnings, columns=method.columns
    )


def first_run_model(
    options: PlayOptions, method: RunMethod[Any], seed: int, warn: Warn
) -> tuple[Any, list[Origin]]:
    source, recordings = method.source, given_recordings(options, warn)
    if options.model:
        return stored_model(last_model(Path(options.model)), method.level, source.layout)
    if recordings:
        return method.fit(recordings, warn), [recording.origin for recording in recordings]
    if options.rehearse and isinstance(source, Simulation):
        return _rehearse(method, source.traits, seed), [Origin(simulated=True)]
    return None, []


class _Unheard:
    def add_model(self, number: int, decoder: Model) -> None: ...

    def add_refit(self, count: int, decoder: Model, trial: Trial) -> None: ...

    def warn(self, sentence: str) -> None: ...


def _rehearse(method: RunMethod[Any], today: Traits, seed: int) -> Any:
    """A calibration run on the simulated patient's day before, with no game and no devices.

    On that day they try, for with no movement there is nothing to calibrate on.
    """
    traits = replace(today, day=abs(today.day - 1), fails=None, skill=today.skill or Traits.skill)
    source = Simulation(SimulatedPatient(traits), realtime=False)
    run = Run(1, method.rehearsed_trials, scripted=True, fit_after=True, teaches=True)
    protocol = type(method)(method.level, source, None).begin(
        [run], _Unheard(), lambda _: None, seed, Control()
    )
    longest = round(_CHUNK_S * source.layout.sfreq)
    try:
        protocol.advance(0)
        while not protocol.finished:
            source.see(protocol.prompt_in(protocol.view))
            chunk = source.read(min(longest, max(1, protocol.wake - protocol.position)), 0)
            protocol.push(chunk.data)
            protocol.advance(protocol.position + len(chunk))
        protocol.models.close()
    except FaultError as error:
        raise InputError(f"On the simulated patient's day before: {error}") from error
    return protocol.models.decoder
