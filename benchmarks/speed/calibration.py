"""The wait for a model: from a calibration's recording in memory to its verdict."""

from collections.abc import Iterator
from time import perf_counter

from threadpoolctl import threadpool_limits

from benchmarks.speed.figure import Figure
from regrasp.decoding.base import Decoder
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.hardware.sources.rehearsal import rehearse
from regrasp.levels.schema import Level
from regrasp.session.calibration import calibration_epochs, fit_decoder
from regrasp.session.classes import input_names, learns_rest
from regrasp.session.options import PlayOptions
from regrasp.signals.cue_map import CueMap
from regrasp.signals.recording import Recording

N_CHANNELS, SFREQ = 64, 512.0
DECODERS = ("adaptive", "csp-lda", "fbcsp", "spec-csp", "smr")
_N_TRIALS, _QUICK_TRIALS, _TARGET_S = 160, 20, 10.0


def two_hands(decoder: str) -> Level:
    return PlayOptions(level="two-hands", source="simulated", decoder=decoder).load_level()


def rehearsed(level: Level, n_trials: int, day: int = 1) -> Recording:
    """It has rest trials only for a decoder that learns them, so that every trial is fitted on."""
    patient = SimulatedPatient(Traits(channels=N_CHANNELS, sfreq=SFREQ, day=day))
    rest_share = level.runs.calibration_rest * learns_rest(level)
    return rehearse(patient, level.timing, n_trials, day, rest_share=rest_share)


def calibrated(level: Level, recording: Recording) -> Decoder:
    names = input_names(level, recording.layout)
    epochs, groups = calibration_epochs([recording], CueMap.parse(None), level, names)
    return fit_decoder(level, epochs, groups, recording.layout.sfreq, names)


def measure(quick: bool) -> Iterator[Figure]:
    n_trials = _QUICK_TRIALS if quick else _N_TRIALS
    levels = [two_hands(name) for name in DECODERS[: 2 if quick else None]]
    for with_rest in (True, False):
        alike = [level for level in levels if learns_rest(level) == with_rest]
        recording = rehearsed(alike[0], n_trials)
        for level in alike:
            with threadpool_limits(1):  # as in play
                start = perf_counter()
                calibrated(level, recording).verdict()
                seconds = perf_counter() - start
            yield Figure(
                f"calibrating `{level.decoder.name}` on {n_trials} simulated trials",
                f"{seconds:.1f} s",
                target="" if quick else f"{_TARGET_S:g} s",
                met=None if quick else seconds <= _TARGET_S,
            )
