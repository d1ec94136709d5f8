"""Linear discriminant analysis, with a measure of how unlike its class a window is."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from regrasp.decoding.emg.held_out import folds_by_class
from regrasp.decoding.folds import Indices
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_SHRINKAGE = 0.05
_WINDOWS_PER_FEATURE = 0.5  # with so few, the covariance is shrunk by half
_LEAST_VARIANCE = 1e-6
_REACH_QUANTILE, _N_BLOCKS = 0.9, 4


@dataclass(frozen=True)
class Gaussians(Plain):
    """One covariance for all classes."""

    means: Array
    covariance: Array
    precision: Array
    reach: Array  # for each class, the distance within which most of its windows lay

    @classmethod
    def fit(cls, features: Array, classes: Indices, nuisance: Array) -> Self:
        """Each row of `nuisance` is a change of the features that should mean little.

        A class's windows come in order of time. Its reach is measured on held-out blocks of them.
        """
        distances = np.full(len(classes), np.sqrt(features.shape[1]))
        for fit, test in folds_by_class(classes, _N_BLOCKS):
            others = cls._without_reach(features[fit], classes[fit], nuisance)
            distances[test] = others.strangeness(features[test], classes[test])
        model = cls._without_reach(features, classes, nuisance)
        reach = [np.quantile(distances[classes == i], _REACH_QUANTILE) for i in np.unique(classes)]
        return replace(model, reach=np.maximum(reach, _LEAST_VARIANCE))

    @classmethod
    def _without_reach(cls, features: Array, classes: Indices, nuisance: Array) -> Self:
        own = [classes == index for index in range(classes.max() + 1)]
        means = np.array([features[each].mean(axis=0) for each in own])
        residuals = features - means[classes]
        scatter = (residuals / np.bincount(classes)[classes, None]).T @ residuals / len(own)
        few = _WINDOWS_PER_FEATURE * features.shape[1]
        shrinkage = max(_SHRINKAGE, few / (few + len(features)))
        diagonal = np.diag(shrinkage * np.diag(scatter) + _LEAST_VARIANCE)
        covariance = (1 - shrinkage) * scatter + diagonal + nuisance.T @ nuisance
        return cls(means, covariance, np.linalg.inv(covariance), np.ones(len(own)))

    def log_odds(self, features: Array) -> Array:
        """Windows × classes. Features that are NaN are marginalised."""
        is_known = np.isfinite(features)
        if is_known.all():
            return _log_odds(features, self.means, self.precision)
        found = np.empty((len(features), len(self.means)))
        for known in np.unique(is_known, axis=0):
            rows = (is_known == known).all(axis=1)
            precision = np.linalg.inv(self.covariance[np.ix_(known, known)])
            found[rows] = _log_odds(features[rows][:, known], self.means[:, known], precision)
        return found

    def distances(self, differences: Array) -> Array:
        """Mahalanobis's, for each row."""
        return np.asarray(np.sqrt(((differences @ self.precision) * differences).sum(axis=1)))

    def strangeness(self, features: Array, classes: Indices) -> Array:
        """Each window's distance from its class, in units of that class's reach."""
        return np.asarray(self.distances(features - self.means[classes]) / self.reach[classes])


def _log_odds(features: Array, means: Array, precision: Array) -> Array:
    weights = means @ precision
    return np.asarray(features @ weights.T - (weights * means).sum(axis=1) / 2)
