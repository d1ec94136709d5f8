"""The linear map from features to outputs that ridge regression and the Kalman filter both give."""

from dataclasses import dataclass

import numpy as np

from regrasp.decoding.emg.steps import RunningMean
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_TINY = 1e-9


@dataclass(frozen=True)
class Recursion(Plain):
    """state = carry × state + weights · (features − centre), and the output is state + level."""

    centre: Array
    weights: Array  # outputs × features
    carry: Array
    level: Array
    limits: Array  # 2 × outputs: the range of calibration's targets, which no output leaves


class Follower:
    """Runs a recursion and smooths it. A step that is NaN gives NaN, and it starts afresh."""

    def __init__(self, recursion: Recursion, n_smoothed: int) -> None:
        self._recursion, self._smooth = recursion, RunningMean(n_smoothed)
        self._state = np.zeros(len(recursion.level))

    def __call__(self, features: Array) -> Array:
        """From steps × features to steps × outputs."""
        model = self._recursion
        states = np.empty((len(features), len(model.level)))
        for step, row in enumerate(features - model.centre):
            states[step] = model.carry * self._state + (model.weights * row).sum(axis=1)
            self._state = np.where(np.isnan(states[step]), 0.0, states[step])
        return self._smooth(np.clip(states + model.level, *model.limits))


def limits_of(targets: Array) -> Array:
    return np.array([targets.min(axis=0), targets.max(axis=0)])


def standardised(features: Array) -> tuple[Array, Array, Array]:
    """With the mean and the spread that were taken out. A constant column becomes zeros."""
    mean, spread = features.mean(axis=0), features.std(axis=0)
    spread[spread < _TINY] = np.inf
    return (features - mean) / spread, mean, spread
