"""A linear support vector machine that gives probabilities, and keeps its trials to refit on."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.svm import SVC

from regrasp.decoding.emg.held_out import folds_by_class
from regrasp.decoding.folds import Indices, balanced_score
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

COSTS = (1.0, 10.0, 0.1)  # a tie goes to the first
_MOST_KEPT = 120  # trials of each class
_RATE = 0.05


@dataclass(frozen=True)
class LinearSvm(Plain):
    """A positive distance means the second class."""

    features: Array
    classes: NDArray[np.intp]
    cost: float
    slope: float  # from a distance to log odds
    weights: Array
    bias: float
    drift: Array  # of the features since they were fitted on

    @classmethod
    def fit(cls, features: Array, classes: Indices, n_folds: int) -> tuple[Self, float, float]:
        """Also the held-out accuracy of the best cost, and what luck can reach."""
        distances = np.empty((len(COSTS), len(classes)))
        for fit, test in folds_by_class(classes, n_folds):
            for row, cost in enumerate(COSTS):
                weights, bias = _boundary(features[fit], classes[fit], cost)
                distances[row, test] = features[test] @ weights + bias
        scores = [balanced_score(classes, each > 0, len(COSTS)) for each in distances]
        best = int(np.argmax([accuracy for accuracy, _ in scores]))
        platt = LogisticRegression(fit_intercept=False, class_weight="balanced")
        slope = max(1e-3, float(platt.fit(distances[best][:, None], classes).coef_[0, 0]))
        boundary = _boundary(features, classes, COSTS[best])
        model = cls(features, classes, COSTS[best], slope, *boundary, np.zeros(features.shape[1]))
        return model, *scores[best]

    def probabilities(self, features: Array) -> Array:
        log_odds = self.slope * ((features - self.drift) @ self.weights + self.bias)
        return np.asarray(expit([-log_odds, log_odds]))

    def adapted(self, features: Array, index: int | None) -> Self:
        """A trial with no class moves only the features' mean."""
        if index is None:
            change = features - self.features.mean(axis=0) - self.drift
            return replace(self, drift=self.drift + _RATE * change)
        every = np.vstack([self.features, features - self.drift])
        classes = np.append(self.classes, index)
        oldest = np.flatnonzero(classes == index)[:-_MOST_KEPT]
        every, classes = np.delete(every, oldest, axis=0), np.delete(classes, oldest)
        weights, bias = _boundary(every, classes, self.cost)
        return replace(self, features=every, classes=classes, weights=weights, bias=bias)


def _boundary(features: Array, classes: Indices, cost: float) -> tuple[Array, float]:
    machine = SVC(kernel="linear", C=cost, class_weight="balanced", tol=1e-6).fit(features, classes)
    return np.array(machine.coef_[0]), float(machine.intercept_[0])
