"""An electrode that fails during the session, and stays so."""

import numpy as np

from regrasp.hardware.simulation.noise import ShapedNoise, block_frequencies, one_over_f
from regrasp.hardware.simulation.traits import Traits
from regrasp.signals.chunk import Array

RAIL_V = 0.1875  # the limit of a 4.5 V converter behind a gain of 24
LOOSE_NOISE_V = 200e-6  # root mean square
LOOSE_HUM_V = 100e-6
_STUCK_AT = {"flat": 0.0, "railed": RAIL_V, "missing": np.nan}


class FailingElectrode:
    def __init__(self, traits: Traits, block_length: int) -> None:
        self._traits, self._row = traits, traits.failing_row
        hz = block_frequencies(block_length, traits.sfreq)
        self._noise = ShapedNoise(one_over_f(hz, 1)[None], traits.day_rng("loose electrode"))
        self._loose = np.zeros(block_length)

    def load_block(self) -> None:
        if self._traits.failure == "noisy":
            self._loose = LOOSE_NOISE_V * self._noise.next_block()[0]

    def spoil(self, samples: Array, times: Array, span: slice) -> None:
        """Change channels × samples in place. `span` is their place in the block."""
        if self._row is None:
            return
        failed = times >= self._traits.fails_at_s
        if self._traits.failure == "noisy":
            hum = LOOSE_HUM_V * np.sin(2 * np.pi * self._traits.mains_hz * times)
            samples[self._row] += failed * (self._loose[span] + hum)
        else:
            samples[self._row, failed] = _STUCK_AT[self._traits.failure]
