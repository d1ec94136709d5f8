"""Fisher's discriminant between two classes, with class means that can follow the signal."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from regrasp.decoding.base import Labels, class_indices, one_for_each_trial
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_RATE = 0.05  # a mean rests on about its last twenty trials

Pair = tuple[int, int]


@dataclass(frozen=True)
class Discriminant(Plain):
    """A positive distance means the second class of `pair`."""

    pair: Pair
    weights: Array
    bias: float
    covariance: Array
    # Of every class, not only the pair's: a trial with no label may belong to any.
    means: Array
    shares: Array

    @classmethod
    def fit(
        cls, features: Array, classes: NDArray[np.intp], pair: Pair = (0, 1), *, shrink: bool
    ) -> Self:
        """`classes` holds each trial's class index. `shrink` is Ledoit and Wolf's estimate."""
        own = np.isin(classes, pair)
        lda = LinearDiscriminantAnalysis("lsqr", "auto" if shrink else None, priors=[0.5, 0.5])
        lda.fit(features[own], classes[own] == pair[1])
        shares = np.bincount(classes) / len(classes)
        means = np.array([features[classes == index].mean(axis=0) for index in range(len(shares))])
        return cls(pair, lda.coef_[0], float(lda.intercept_[0]), lda.covariance_, means, shares)

    def distance(self, features: Array) -> Array:
        return features @ self.weights + self.bias

    def separation(self) -> Array:
        """What each feature adds to the distance between the two means."""
        return np.asarray(self.weights * (self.means[self.pair[1]] - self.means[self.pair[0]]))

    def updated(self, features: Array, class_index: int | None) -> Self:
        """One trial moves its class's mean. With no class, it moves all the means together."""
        if not self.means.size:
            raise InputError("This model was saved without its class means. Fit it anew.")
        means = self.means.copy()
        if class_index is None:
            means += _RATE * (features - self.shares @ means)
        else:
            means[class_index] += _RATE * (features - means[class_index])
        first, second = means[list(self.pair)]
        weights = np.linalg.lstsq(self.covariance, second - first)[0]
        bias = float(-weights @ (first + second) / 2)
        return replace(self, weights=weights, bias=bias, means=means)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> Self:
        """Weights and a bias alone can decide, but cannot be updated."""
        first, second = values.get("pair", (0, 1))
        weights = np.array(values["weights"], dtype=float)
        covariance, means, shares = (
            np.array(values.get(name, ()), dtype=float)
            for name in ("covariance", "means", "shares")
        )
        return cls((first, second), weights, float(values["bias"]), covariance, means, shares)


def indices_if_known(y: ArrayLike | None, trials: Array, classes: Labels) -> list[int | None]:
    """Each trial's class, as `Discriminant.updated` takes it."""
    if y is None:
        return [None] * len(trials)
    return list(class_indices(one_for_each_trial(y, trials), classes).tolist())
