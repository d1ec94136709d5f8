"""What a cue brings out besides the attempt: blinks, glances, a clenched jaw and watching.

Each can tell a decoder which cue is up, and none is a reason to move the hand.
"""

import math
from dataclasses import dataclass

import numpy as np

from regrasp.hardware.simulation.anatomy import Anatomy
from regrasp.hardware.simulation.artefacts import BLINK_S, BLINK_V
from regrasp.hardware.simulation.courses import evoked, eyelid, rise
from regrasp.hardware.simulation.noise import ShapedNoise, band, block_frequencies
from regrasp.hardware.simulation.traits import Traits
from regrasp.signals.chunk import Array
from regrasp.signals.movement import SIDES, Cue, Side

BLINK_DELAY_S = 0.35
BLINK_COUNTS = {1: 0.6, 2: 0.3, 3: 0.1}  # and their chances

GLANCE_DELAY_S, GLANCE_S, SACCADE_S = 0.22, 1.5, 0.055
GLANCE_DEGREES = 15.0
GAZE_V_PER_DEGREE = 4e-6  # at F7, and as much of the other sign at F8
SPIKE_WAVES = ((-0.01, 0.02, -20e-6), (0.005, 0.025, 7e-6))  # above the eyes, as a saccade starts

CLENCH_DELAY_S, CLENCH_RAMP_S = 0.25, 0.15
CLENCH_V = 60e-6  # root mean square over the temple on the cued side
CLENCH_OTHER_SIDE = 0.6

# A larger N1, and the N2pc of attention, over the visual cortex opposite the cue.
LATERAL_WAVES = ((0.12, 0.11, -4e-6), (0.2, 0.14, -3e-6))
ATTENTION_DELAY_S, ATTENTION_RAMP_S = 0.2, 0.4
ALPHA_DESYNCHRONISATION = 0.6  # in log amplitude, opposite the cue
ALPHA_SAME_SIDE = 0.2


@dataclass
class _Reaction:
    """To one cue, which is up from `start` to `stop`. Other times count from `start`."""

    side: Side | None
    start: float
    blinks: list[tuple[float, float]]  # each one's time and volts
    saccades: list[tuple[float, float]]  # each one's time and degrees to the left
    clench_v: float
    stop: float = math.inf

    @property
    def over_at(self) -> float:
        last = max((time for time, _ in self.blinks + self.saccades), default=0.0)
        return max(self.start + last + BLINK_S, self.stop + ATTENTION_RAMP_S)

    def held(self, times: Array, delay_s: float, ramp_s: float) -> Array:
        """1 while the cue is up."""
        began = rise((times - self.start - delay_s) / ramp_s)
        return began * (1 - rise((times - self.stop) / ramp_s))

    def by_side(self, other: float) -> Array:
        """A column in the order of SIDES: 1 for the cued side, and `other` for any other."""
        return np.array([[1.0 if side == self.side else other] for side in SIDES])


class Habits:
    """Within a block, what they add depends on the time alone, not on earlier reads."""

    def __init__(self, traits: Traits, anatomy: Anatomy, block_length: int) -> None:
        self._traits, self._anatomy = traits, anatomy
        self._rng = traits.day_rng("habits")
        self._reactions: list[_Reaction] = []
        hz = block_frequencies(block_length, traits.sfreq)
        spectra = np.array([band(hz, 25, 150)] * anatomy.jaw.shape[1])
        self._jaw_noise = ShapedNoise(spectra, traits.day_rng("jaw noise"))
        self._jaw = np.zeros((len(spectra), block_length))

    def load_block(self) -> None:
        if self._traits.jaw:
            self._jaw = self._jaw_noise.next_block()

    def see(self, cue: Cue | None, decoy: Side | None, time: float) -> None:
        for reaction in self._reactions:
            reaction.stop = min(reaction.stop, time)
        self._reactions = [reaction for reaction in self._reactions if time < reaction.over_at]
        if cue is None:
            return
        reaction = self._draw(decoy if cue == "rest" else cue, time)
        if cue != "rest" or self._traits.tells == "always":
            self._reactions.append(reaction)

    def add_to(self, body: Array, times: Array, span: slice, alpha: Array) -> None:
        """Add to channels × samples. `span` is their place in the block, which `alpha` covers."""
        anatomy = self._anatomy
        for reaction in self._reactions:
            seconds = times - reaction.start
            for time, volts in reaction.blinks:
                body += anatomy.blink * (volts * eyelid((seconds - time) / BLINK_S))
            for time, degrees in reaction.saccades:
                turn = GAZE_V_PER_DEGREE * degrees * rise((seconds - time) / SACCADE_S)
                body += anatomy.gaze * turn + anatomy.spike * evoked(SPIKE_WAVES, seconds - time)
            if reaction.clench_v:
                body += self._clench(reaction, times, span)
            if self._traits.watching and reaction.side:
                body += self._watching(reaction, times, alpha[:, span])

    def eyes(self, times: Array) -> tuple[Array, Array]:
        """The glances in degrees to the left, and the blinks in volts."""
        glance_degrees, blink_v = np.zeros((2, len(times)))
        for reaction in self._reactions:
            seconds = times - reaction.start
            for time, degrees in reaction.saccades:
                glance_degrees += degrees * rise((seconds - time) / SACCADE_S)
            for time, volts in reaction.blinks:
                blink_v += volts * eyelid((seconds - time) / BLINK_S)
        return glance_degrees, blink_v

    def _clench(self, reaction: _Reaction, times: Array, span: slice) -> Array:
        sides = reaction.clench_v * reaction.by_side(CLENCH_OTHER_SIDE)
        patches = np.repeat(sides, len(self._jaw) // len(SIDES), axis=0)
        held = reaction.held(times, CLENCH_DELAY_S, CLENCH_RAMP_S)
        return self._anatomy.jaw @ (patches * held * self._jaw[:, span])

    def _watching(self, reaction: _Reaction, times: Array, alpha: Array) -> Array:
        strength = self._traits.watching
        response = strength * reaction.by_side(0) * evoked(LATERAL_WAVES, times - reaction.start)
        attention = strength * reaction.held(times, ATTENTION_DELAY_S, ATTENTION_RAMP_S)
        change = np.expm1(-ALPHA_DESYNCHRONISATION * reaction.by_side(ALPHA_SAME_SIDE) * attention)
        # The first two alpha sources lie in the left and the right hemisphere.
        opposite = [1, 0]
        weakened = self._anatomy.alpha[:, opposite] @ (change * alpha[opposite])
        return np.asarray(self._anatomy.lateral_visual @ response + weakened)

    def _draw(self, side: Side | None, time: float) -> _Reaction:
        """Draws for every habit, so that having one does not change another."""
        rng, traits = self._rng, self._traits
        blinks, glances, clenches = rng.random(3) < [traits.blink, traits.glance, traits.jaw]
        count = rng.choice(list(BLINK_COUNTS), p=list(BLINK_COUNTS.values()))
        gaps = rng.uniform(BLINK_S, 2 * BLINK_S, count - 1)
        blink_times = np.cumsum([BLINK_DELAY_S * rng.lognormal(0, 0.25), *gaps])
        blink_volts = BLINK_V * rng.lognormal(0, 0.2, count)
        away, stay = np.array([GLANCE_DELAY_S, GLANCE_S]) * rng.lognormal(0, [0.2, 0.35])
        degrees = GLANCE_DEGREES * rng.lognormal(0, 0.15) * (1 if side == "left" else -1)
        clench_v = CLENCH_V * rng.lognormal(0, 0.25)
        return _Reaction(
            side,
            time,
            list(zip(blink_times, blink_volts, strict=True)) if blinks else [],
            [(away, degrees), (away + stay, -degrees)] if glances and side else [],
            clench_v if clenches else 0.0,
        )
