"""What the brain would do with no cue and no stimulation."""

from dataclasses import dataclass

import numpy as np

from regrasp.hardware.simulation.anatomy import Anatomy
from regrasp.hardware.simulation.noise import ShapedNoise, block_frequencies, one_over_f, peak
from regrasp.hardware.simulation.tasks import TASKS
from regrasp.hardware.simulation.traits import Traits
from regrasp.signals.chunk import Array
from regrasp.signals.movement import SIDES

# Root mean square; a rhythm's is that on the scalp right above it.
BACKGROUND_V = 20e-6
MU_V = 10e-6
BETA_V = 8e-6
ALPHA_V = 10e-6

OWN_WAXING = 0.07  # standard deviation of a rhythm's log amplitude
SHARED_WAXING = 0.15  # the same for alertness, which moves all rhythms together
DAILY_STRENGTH_SPREAD = 0.07
RHYTHM_LOST_TO_LESION = 0.3


@dataclass(frozen=True)
class Activity:
    """One block. `fixed` is channels × samples, and already holds the sources in `alpha`.

    `mu` and `beta` are hands × samples, in volts at their resting strength, still to be scaled.
    """

    fixed: Array
    alpha: Array
    mu: Array
    beta: Array


class OngoingActivity:
    """The 1/f background, occipital alpha and the sensorimotor rhythms."""

    def __init__(self, traits: Traits, anatomy: Anatomy, block_length: int) -> None:
        person, day = traits.person_rng("rhythms"), traits.day_rng("rhythms")
        hz = block_frequencies(block_length, traits.sfreq)
        alpha_hz = person.uniform(9.2, 10.8) + day.normal(0, 0.2)
        mu_hz = person.uniform(10.2, 12) + day.normal(0, 0.25)
        beta_hz = person.uniform(18, 23) + day.normal(0, 0.5)

        hands, n_alpha = len(SIDES), anatomy.alpha.shape[1]
        shapes = [peak(hz, mu_hz, 1.4)] * hands + [peak(hz, beta_hz, 3.5)] * hands
        shapes += [peak(hz, alpha_hz, 0.7)] * n_alpha
        intact = np.array([1 - RHYTHM_LOST_TO_LESION * (1 - traits.spared(s)) for s in SIDES])
        strengths = np.concatenate([MU_V * intact, BETA_V * intact, [ALPHA_V] * n_alpha])
        strengths *= person.uniform(0.9, 1.15) * day.lognormal(0, DAILY_STRENGTH_SPREAD)
        strengths *= day.lognormal(0, DAILY_STRENGTH_SPREAD / 2, len(shapes))

        def noise(purpose: str, rows: list[Array]) -> ShapedNoise:
            return ShapedNoise(np.array(rows), traits.day_rng(f"{purpose} noise"))

        # Of a patch of cortex that has both rhythms.
        self.spectrum: Array = shapes[0] + shapes[hands] / 2
        self._anatomy = anatomy
        self._strengths = strengths[:, None]
        self._rhythms = noise("rhythm", shapes)
        self._waxing = noise("waxing", [peak(hz, 0, 0.2)] * (len(shapes) + 1))
        exponent = person.uniform(1.65, 1.8)
        slope = one_over_f(hz, exponent, TASKS[traits.task].knee_hz)
        # A higher knee takes slow waves away, and must leave the level under the rhythms alone.
        kept = np.linalg.norm(slope) / np.linalg.norm(one_over_f(hz, exponent))
        self._background_map = BACKGROUND_V * kept * anatomy.background
        self._background = noise("background", [slope] * anatomy.background.shape[1])

    def next_block(self) -> Activity:
        waxing = self._waxing.next_block()
        envelopes = np.exp(SHARED_WAXING * waxing[0] + OWN_WAXING * waxing[1:])
        rhythms = self._strengths * envelopes * self._rhythms.next_block()
        mu, beta, alpha = np.split(rhythms, [len(SIDES), 2 * len(SIDES)])
        background = self._background_map @ self._background.next_block()
        return Activity(background + self._anatomy.alpha @ alpha, alpha, mu, beta)
