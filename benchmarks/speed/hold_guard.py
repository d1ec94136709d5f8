"""What the hold is worth when an electrode weakens during a trial. The patients are simulated.

    python -m benchmarks.speed.hold_guard

Each calibrates `adaptive`, and then sits through the same cues without trying.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from threadpoolctl import threadpool_limits

from benchmarks.speed.calibration import calibrated, two_hands
from regrasp.decoding.base import Decoder
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.hardware.sources.rehearsal import rehearse
from regrasp.levels.schema import Level
from regrasp.session.calibration import Epoch, cut_epochs
from regrasp.session.offline import play_offline
from regrasp.signals.cue_map import CueMap
from regrasp.signals.recording import Recording

HOLDS_S = (0.5, 0.25, 0.0)
GAINS = {"sound": 1.0, "flat": 0.0, "halved": 0.5}
SEEDS = range(300, 306)  # beyond those that any setting was chosen on
_OVER_HAND = {"left": "C4", "right": "C3"}
_FAILS_AT_S = 1.5  # from the cue
_N_CALIBRATION, _N_IDLE = 90, 20


def _sitting(level: Level, seed: int, skill: float, n_trials: int, rest_share: float) -> Recording:
    patient = SimulatedPatient(Traits(seed=seed, skill=skill, channels=16, sfreq=128))
    return rehearse(patient, level.timing, n_trials, seed, rest_share=rest_share)


def _weakened(epoch: Epoch, decoder: Decoder, gain: float) -> Epoch:
    data, row = epoch.data.copy(), list(decoder.ch_names).index(_OVER_HAND[epoch.cue])
    data[row, round((_FAILS_AT_S - decoder.tmin) * decoder.sfreq) :] *= gain
    return replace(epoch, data=data)


def _idle_trials(seed: int) -> Iterator[tuple[float, str, bool]]:
    """Each hold and state of the electrode, and whether the trial earned feedback with them."""
    usual = two_hands("adaptive")
    trying = _sitting(usual, seed, 0.9, _N_CALIBRATION, usual.runs.calibration_rest)
    idle = _sitting(usual, seed, 0.0, _N_IDLE, 0.0)
    for hold_s in HOLDS_S:
        feedback = usual.feedback.model_copy(update={"hold_s": hold_s})
        level = usual.model_copy(update={"feedback": feedback})
        decoder = calibrated(level, trying)
        for epoch in cut_epochs(idle, CueMap.parse(None), level, decoder.ch_names, whole=True):
            for state, gain in GAINS.items() if epoch.cue in _OVER_HAND else ():
                trial = play_offline(decoder, level, _weakened(epoch, decoder, gain))
                yield hold_s, state, trial.first_feedback is not None


def main() -> None:
    earned = defaultdict[tuple[float, str], list[bool]](list)
    with threadpool_limits(1):
        for seed in SEEDS:
            for hold_s, state, has_earned in _idle_trials(seed):
                earned[hold_s, state].append(has_earned)
    print("Simulated. Trials with feedback, by the electrode over the cued hand's cortex:\n")
    print(f"| `feedback.hold_s` | {' | '.join(GAINS)} |\n|---{'|---' * len(GAINS)}|")
    for hold_s in HOLDS_S:
        cells = (f"{sum(earned[hold_s, each])} of {len(earned[hold_s, each])}" for each in GAINS)
        print(f"| {hold_s:g} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
