"""Telling a working muscle from a resting one by its size alone."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.emg.windows import amplitude
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_LEAST_QUIET = 0.02  # of a channel's usual amplitude
_WEAK_QUANTILE, _SHARE_OF_WEAK = 0.05, 0.5
_RATE = 0.5  # of a rest trial's difference, which is followed


@dataclass(frozen=True)
class RestGate(Plain):
    """Sizes are windows × channels, of amplitudes."""

    quiet: Array  # each channel's size at rest
    limit: float  # the activity that rest seldom passes

    @classmethod
    def at_rest(cls, sizes: Array, share_above: float) -> Self:
        quiet = np.maximum(np.median(sizes, axis=0), _LEAST_QUIET)
        return cls(quiet, float(np.quantile(amplitude(sizes / quiet), 1 - share_above)))

    @classmethod
    def below_movements(cls, sizes: Array) -> Self:
        """For a calibration that shows no rest at all."""
        weak = float(np.quantile(amplitude(sizes), _WEAK_QUANTILE))
        return cls(np.ones(sizes.shape[1]), _SHARE_OF_WEAK * weak)

    def passes(self, sizes: Array, margin: float) -> NDArray[np.bool_]:
        return np.asarray(amplitude(sizes / self.quiet) > margin * self.limit)

    def following(self, sizes: Array) -> Self:
        """After a rest trial. It rises at once, as a gate that is too low lets rest through."""
        now = np.maximum(np.median(sizes, axis=0), _LEAST_QUIET)
        return type(self)(np.maximum(now, self.quiet + _RATE * (now - self.quiet)), self.limit)
