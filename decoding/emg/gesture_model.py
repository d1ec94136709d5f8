"""`emg`'s model: Gaussians, with a vote from the calibration's windows that a window resembles."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve
from scipy.spatial.distance import cdist
from scipy.special import softmax

from regrasp.decoding.emg.gaussians import Gaussians
from regrasp.decoding.emg.sitting import Sitting
from regrasp.decoding.folds import Indices
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_MOST_OF_A_CLASS = 100
_SHARPNESS, _PENALTY = 2.0, 0.3
_VOTE = 25.0  # the log odds that a clear vote is worth


@dataclass(frozen=True)
class Exemplars(Plain):
    """Kernel ridge regression. Each exemplar is kept from its class's mean, and moves with it."""

    offsets: Array
    classes: NDArray[np.intp]
    weights: Array  # exemplars × classes
    width: float

    @classmethod
    def fit(cls, features: Array, classes: Indices, means: Array) -> Self:
        own = [np.flatnonzero(classes == index) for index in range(len(means))]
        rows = np.concatenate([each[:: -(-len(each) // _MOST_OF_A_CLASS)] for each in own])
        distances = cdist(features[rows], features[rows], "sqeuclidean")
        width = float(distances.mean() / _SHARPNESS) or 1.0
        offsets = features[rows] - means[classes[rows]]
        return cls(offsets, classes[rows], _weights(distances / width, classes[rows]), width)

    def around(self, means: Array) -> Self:
        """The weights cancel each other between neighbours, so they hold for one layout only."""
        places = self.offsets + means[self.classes]
        distances = cdist(places, places, "sqeuclidean")
        return replace(self, weights=_weights(distances / self.width, self.classes))

    def votes(self, features: Array, means: Array) -> Array:
        """Windows × classes, about 0 to 1. A window with a NaN gets none."""
        distances = cdist(features, self.offsets + means[self.classes], "sqeuclidean")
        return np.asarray(np.nan_to_num(np.exp(-distances / self.width)) @ self.weights)


def _weights(distances: Array, classes: Indices) -> Array:
    kernel = np.exp(-distances) + _PENALTY * np.eye(len(classes))
    return np.ascontiguousarray(solve(kernel, np.eye(classes.max() + 1)[classes], assume_a="pos"))


class GestureModel:
    """`gaussians` are the `earlier` ones, as today's `sitting` has moved them."""

    def __init__(self, earlier: Gaussians, exemplars: Exemplars, sitting: Sitting) -> None:
        self._earlier, self._exemplars, self._sitting = earlier, exemplars, sitting
        self.gaussians = sitting.applied_to(earlier)

    @classmethod
    def fit(cls, features: Array, classes: Indices, nuisance: Array) -> Self:
        gaussians = Gaussians.fit(features, classes, nuisance)
        exemplars = Exemplars.fit(features, classes, gaussians.means)
        return cls(gaussians, exemplars, Sitting.new(gaussians))

    def probabilities(self, features: Array) -> Array:
        votes = self._exemplars.votes(features, self.gaussians.means)
        return np.asarray(softmax(self.gaussians.log_odds(features) + _VOTE * votes, axis=1))

    def adapted(self, features: Array, index: int, duration_s: float) -> Self:
        sitting = self._sitting.with_hold(features, index, duration_s)
        exemplars = self._exemplars.around(sitting.applied_to(self._earlier).means)
        return type(self)(self._earlier, exemplars, sitting)

    def next_day(self) -> Self:
        earlier = replace(self.gaussians, reach=self._earlier.reach)
        return type(self)(earlier, self._exemplars, Sitting.new(earlier))

    def to_json(self) -> dict[str, Any]:
        parts = {"earlier": self._earlier, "exemplars": self._exemplars, "sitting": self._sitting}
        return {name: part.to_json() for name, part in parts.items()}

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        return cls(
            Gaussians.from_json(values["earlier"]),
            Exemplars.from_json(values["exemplars"]),
            Sitting.from_json(values["sitting"]),
        )
