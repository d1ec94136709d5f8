"""Live scores from the last stretch of signal, and the rule that makes detections of them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regrasp.decoding.electrodes import ElectrodeWatch
from regrasp.decoding.filters import BandPass
from regrasp.decoding.folds import Indices
from regrasp.decoding.plain import Plain
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError


@dataclass(frozen=True)
class Model(Plain, ABC):
    """What a decoder has learnt. Its fields are numbers and arrays, so JSON holds it exactly."""

    n_frames: int  # in the window that a score rests on

    @abstractmethod
    def scores(self, signals: Array, ends: Indices) -> Array:
        """From 0 to 1, for the windows of bands × channels × frames that finish at `ends`."""


def windows(frames: Array, ends: Indices, length: int, every: int = 1) -> Array:
    """Puts ends × frames in the place of the last axis. The last frame is always among them."""
    return frames.take(ends[:, None] - np.arange(0, length, every)[::-1], axis=-1)


class OnsetStream:
    """Follows a whole session. Its answers do not depend on how the samples are chunked."""

    def __init__(
        self,
        picks: Sequence[int],
        filters: Sequence[BandPass],
        stride: int,
        watch: ElectrodeWatch,
        model: Model,
    ) -> None:
        self.problem = ""  # why the last call of `score` gave none
        self._picks, self._filters, self._stride = list(picks), filters, stride
        self._watch, self._model = watch, model
        self._window = SlidingWindow(len(filters), len(picks), model.n_frames * stride)

    def push(self, data: Array) -> None:
        """Take the next channels × samples."""
        raw = np.asarray(data[self._picks], dtype=float)
        self._watch.push(raw)
        self._window.push(np.array([causal(raw) for causal in self._filters]))

    def score(self) -> float | None:
        """From 0 to 1, how much the signal looks like a movement's start; None if unusable."""
        window = self._window.samples
        self.problem = self._watch.problem(window[-1])
        if self.problem:
            return None
        signals = window[:, :, self._stride - 1 :: self._stride].copy()
        return float(self._model.scores(signals, np.array([self._model.n_frames - 1]))[0])


class Trigger:
    """Fires at `n_in_row` scores above `threshold`, then rests for `refractory`."""

    def __init__(self, threshold: float, n_in_row: int, refractory: int) -> None:
        if not 0 <= threshold <= 1:
            raise InputError(f"The threshold cannot be {threshold:g}. Give a score from 0 to 1.")
        self.threshold, self._n_in_row, self._refractory = threshold, n_in_row, refractory
        self._run = 0
        self._ready_at = -np.inf

    def update(self, sample: int, score: float | None) -> bool:
        """Take the next score, or None for a gap. Return whether it makes a detection."""
        self._run = self._run + 1 if score is not None and score > self.threshold else 0
        if self._run < self._n_in_row or sample < self._ready_at:
            return False
        self._run, self._ready_at = 0, sample + self._refractory
        return True
