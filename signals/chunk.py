"""Samples and the events among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Marker:
    """An event that came with the signal. `sample` counts from the source's first sample."""

    sample: int
    label: str
    duration: float = 0.0


@dataclass(frozen=True)
class Chunk:
    """Consecutive samples: `data` is channels × samples in volts, `times` their clock stamps.

    A marker may point at an earlier chunk's sample, as markers can arrive late.
    """

    data: Array
    times: Array
    markers: tuple[Marker, ...] = ()

    def __len__(self) -> int:
        return len(self.times)
