"""Live decisions from the last stretch of band-passed signal."""

from collections.abc import Callable, Sequence

import numpy as np

from regrasp.decoding.electrodes import ElectrodeWatch
from regrasp.decoding.filters import BandPass
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array


class WindowStream:
    """`decide` gets the last `n_samples` of the rows `picks`, as bands × channels × samples."""

    def __init__(
        self,
        picks: Sequence[int],
        band_passes: Sequence[BandPass],
        n_samples: int,
        watch: ElectrodeWatch,
        decide: Callable[[Array], Array],
    ) -> None:
        self.problem = ""
        self._picks, self._band_passes = np.array(picks), band_passes
        self._watch, self._decide = watch, decide
        self._window = SlidingWindow(len(band_passes), len(picks), n_samples)

    def push(self, data: Array) -> None:
        raw = np.asarray(data.take(self._picks, axis=0), dtype=float)
        self._watch.push(raw)
        self._window.push(np.array([band_pass(raw) for band_pass in self._band_passes]))

    def probabilities(self) -> Array | None:
        window = self._window.samples
        self.problem = self._watch.problem(window)
        return None if self.problem else self._decide(window)
