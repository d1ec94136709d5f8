"""`cbpt`'s live decisions."""

from collections.abc import Callable

import numpy as np

from regrasp.decoding.emg.cbpt_reader import Measures, Reader
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array

_RECENT_S = 0.2


class CbptStream:
    """Even until the span has passed, then one answer, for as long as the signal keeps coming."""

    def __init__(self, reader: Reader, decide: Callable[[Measures], Array]) -> None:
        self.problem = ""
        self._reader, self._decide = reader, decide
        self._rows = np.unique(reader.montage.pairs)
        self._trial = np.empty((len(reader.ch_names), 0))
        self._recent = SlidingWindow(len(self._rows), round(_RECENT_S * reader.sfreq))
        self._answer: Array | str | None = None

    def push(self, data: Array) -> None:
        self._recent.push(data[self._rows])
        if self._answer is None:
            self._trial = np.hstack([self._trial, data])
            if self._trial.shape[1] >= self._reader.montage.span[1]:
                found = self._reader.measure(self._trial)
                self._answer = found if isinstance(found, str) else self._decide(found)

    def probabilities(self) -> Array | None:
        answer = np.full(2, 0.5) if self._answer is None else self._answer
        self.problem = answer if isinstance(answer, str) else self._recent_problem()
        return None if self.problem else np.array(answer)

    def _recent_problem(self) -> str:
        recent = self._recent.samples
        if not np.isfinite(recent).all():
            return "samples are missing"
        flat = [self._reader.ch_names[row] for row in self._rows[np.ptp(recent, axis=1) == 0]]
        return f"the signal is flat at {', '.join(flat)}" if flat else ""
