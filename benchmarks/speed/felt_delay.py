"""From the start of an attempt to its feedback, in the signal's own time.

The *wait* is the level's: no cued decoder decides before `timing.cue_s` is over. The *hold* is the
run of decisions that must agree. The *window* is what remains: the time until the signal in the
decoder's window shows the attempt. Only attempts that earned feedback have a delay.
"""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.speed.figure import Figure
from regrasp.decoding.registry import decoder_class, kind_of, make_decoder
from regrasp.hardware.simulation.attempt import DESYNCHRONISATION_LEAD_S
from regrasp.hardware.simulation.behaviour import TRY_S
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.hardware.sources import opening
from regrasp.levels.schema import Level
from regrasp.research.evaluation.onset_playback import Rules, play_through
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.session.self_paced.calibration import fit_on_recordings, onsets_of
from regrasp.signals.recording import read_recording

LEVELS = {
    "emg": "grips",
    "adaptive": "two-hands",
    "csp-lda": "two-hands",
    "fbcsp": "two-hands",
    "spec-csp": "two-hands",
    "smr": "open-hand",
    "emg-mlp": "grips",
    "cbpt": "squeeze",
    "emg-ridge": "free-arm",
    "emg-kalman": "free-arm",
    "onset": "reach-the-glass",
    "erd-bp": "reach-the-glass",
    "mrcp-svm": "elbow-ball",
}
SEED = 400  # beyond those that any setting was chosen on
_N_TRIALS, _QUICK_TRIALS = 30, 5
_FOOT = Path("../shared/data/self-paced-foot")


@dataclass(frozen=True)
class Delay:
    """In seconds. A negative `total` is feedback on the preparation, before the muscles begin."""

    total: float
    wait: float
    hold: float


def measure(quick: bool) -> Iterator[Figure]:
    for decoder, level in list(LEVELS.items())[: 1 if quick else None]:
        delays, n_attempts = simulated(decoder, level, _QUICK_TRIALS if quick else _N_TRIALS, SEED)
        yield _figure(f"`{decoder}` in `{level}`, simulated", delays, n_attempts)
    if not quick:
        yield from _real()


def simulated(decoder: str, level: str, n_trials: int, seed: int) -> tuple[list[Delay], int]:
    """One run in the closed loop, on a model of the day before. Also the trials that asked."""
    patients: list[SimulatedPatient] = []

    def remembered(traits: Traits) -> SimulatedPatient:
        patients.append(SimulatedPatient(traits))
        return patients[-1]

    with (
        tempfile.TemporaryDirectory() as out,
        patch.object(opening, "SimulatedPatient", remembered),
    ):
        options = PlayOptions(
            level=level,
            source="simulated",
            decoder=decoder,
            rehearse=True,
            trials=n_trials,
            runs=1,
            seed=seed,
            headless=True,
            fast=True,
            out=Path(out),
        )
        summary = play(options)
    if summary["ended"] != "completed":
        raise RuntimeError(f"{decoder} in {level} ended early: {summary['fault']}")
    asked = [trial for trial in summary["trials"] if trial["outcome"] in ("hit", "miss")]
    (patient,), played = patients, options.load_level()
    hold = played.feedback.hold_s
    if kind_of(decoder) == "onset":
        hold = _hold_of(decoder, summary["models"][0]["n_in_row"])
    delays = (delay_of(trial, patient.onsets, played, hold) for trial in asked)
    return [delay for delay in delays if delay], len(asked)


def delay_of(
    trial: dict[str, Any], starts: Sequence[float], level: Level, hold: float
) -> Delay | None:
    """None if the trial had no feedback, or had it while the patient was not trying."""
    if trial["feedback_after_s"] is None:
        return None
    cue = trial["onset"]
    feedback = cue + trial["feedback_after_s"]
    if level.protocol == "self-paced":
        opens, first, last = cue, feedback - max(TRY_S), feedback + DESYNCHRONISATION_LEAD_S
    elif kind_of(level.decoder.name) == "continuous":  # the arm can be steered from the cue on
        opens, first, last = cue, cue, feedback
    else:
        opens, first, last = cue + level.timing.cue_s, cue, feedback
    start = next((start for start in starts if max(cue, first) <= start <= last), None)
    return None if start is None else Delay(feedback - start, max(0.0, opens - start), hold)


def _real() -> Iterator[Figure]:
    """One person's foot movements, whose onsets are marked. From the EEG alone, with no gate."""
    if not _FOOT.is_dir():
        yield Figure("felt delay on real foot movements", f"not measured: there is no {_FOOT}")
        return
    train, test = (read_recording(_FOOT / f"{name}_raw.fif") for name in ("calibration", "test"))
    for name in (name for name in LEVELS if kind_of(name) == "onset"):
        made: Any = make_decoder(name, sfreq=train.layout.sfreq, ch_names=train.layout.eeg_names)
        decoder = fit_on_recordings(made, [train], (), warn=print)
        score = play_through(decoder, test, onsets_of(test, ()), Rules())[0].score
        hold = _hold_of(name, decoder.calibration_.n_in_row)
        delays = [Delay(latency, 0.0, hold) for latency in score.latencies_s]
        yield _figure(f"`{name}` on real foot movements", delays, score.n_onsets)


def _hold_of(decoder: str, n_in_row: int) -> float:
    return float((n_in_row - 1) * decoder_class(decoder).step_s)


def _figure(what: str, delays: Sequence[Delay], n_attempts: int) -> Figure:
    measured = f"{len(delays)} of {n_attempts} attempts"
    if delays:
        low, median, high = np.quantile([delay.total for delay in delays], (0.1, 0.5, 0.9))
        parts = [(d.wait, d.total - d.wait - d.hold, d.hold) for d in delays]
        wait, window, hold = np.median(parts, axis=0)
        measured = (
            f"{median:.2f} s ({low:.2f} to {high:.2f}) in {measured}: "
            f"wait {wait:.2f}, window {window:.2f}, hold {hold:.2f}"
        )
    return Figure(f"felt delay of {what}", measured)
