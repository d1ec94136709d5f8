"""The mathematics of common spatial patterns, and of CSP with LDA, on trial covariances.

MNE's CSP starts from samples. Starting from covariances lets the fifty fits of a window search
share them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.special import expit
from sklearn.model_selection import StratifiedKFold

from regrasp.decoding.discriminant import Discriminant
from regrasp.signals.chunk import Array

_TINY = np.finfo(float).tiny
_LEAST_POWER_SHARE = 1e-9  # of the strongest direction: below it lies only rounding
_SHRINKAGE = 0.002


@dataclass(frozen=True)
class CspModel:
    filters: Array  # filters × channels
    discriminant: Discriminant

    def distance(self, variances: Array) -> Array:
        """The signed distance from the boundary, given each filter's variance on the last axis."""
        return self.discriminant.distance(_features(variances))

    def probabilities(self, window: Array) -> Array:
        """Given one band × channels × samples."""
        distance = self.distance(self._variances(window[0]))
        return np.asarray(expit([-distance, distance]))

    def updated(self, epoch: Array, class_index: int | None) -> "CspModel":
        features = _features(self._variances(epoch))
        return CspModel(self.filters, self.discriminant.updated(features, class_index))

    def _variances(self, samples: Array) -> Array:
        # Filter by filter, as a matrix product would first copy the whole window.
        sources, count = np.vecmat(self.filters, samples), samples.shape[1]
        sources -= sources.sum(axis=1, keepdims=True) / count  # quicker than `var`
        return np.asarray(np.vecdot(sources, sources) / count)


def fit_csp_model(
    covariances: Array, is_second: NDArray[np.bool_], n_filters: int, shrinkage: float
) -> CspModel:
    """Fit on trials × channels × channels. `shrinkage` keeps data of low rank solvable."""
    n_channels = covariances.shape[1]
    shares = power_shares(covariances)
    first, second = shares[~is_second].mean(axis=0), shares[is_second].mean(axis=0)
    vectors = _diagonalise(first, second, shrinkage)[1]
    pairs = min(n_filters, n_channels) // 2
    filters = np.concatenate((vectors[:, :pairs], vectors[:, -pairs:]), axis=1).T.copy()
    features = _features(variances_through(filters, covariances))
    return CspModel(filters, Discriminant.fit(features, is_second.astype(np.intp), shrink=False))


def cross_validate(
    covariances: Array, is_second: NDArray[np.bool_], n_filters: int, shrinkage: float, n_folds: int
) -> float:
    """The mean of the two classes' accuracies, with filters and boundary refitted in each fold."""
    right = np.empty(len(is_second), dtype=bool)
    folds = StratifiedKFold(int(min(n_folds, is_second.sum(), (~is_second).sum())))
    for train, test in folds.split(covariances, is_second):
        model = fit_csp_model(covariances[train], is_second[train], n_filters, shrinkage)
        distances = model.distance(variances_through(model.filters, covariances[test]))
        right[test] = (distances >= 0) == is_second[test]
    return float(right[is_second].mean() + right[~is_second].mean()) / 2


def power_shares(covariances: Array) -> Array:
    """Each trial weighs the same, so that one artefact cannot take a filter for itself."""
    totals = np.trace(covariances, axis1=-2, axis2=-1)
    return np.asarray(covariances / (totals[..., None, None] + _TINY))


def spanned_directions(covariance: Array) -> Array:
    """Channels × rank, orthonormal. A common reference or a removed source lowers the rank."""
    powers, directions = linalg.eigh(covariance)
    return np.asarray(directions[:, powers >= _LEAST_POWER_SHARE * powers[-1]])


def common_spatial_filters(first: Array, second: Array, n_pairs: int) -> tuple[Array, Array]:
    """The second class's share of each filter's power, rising, and the filters × channels.

    There are `n_pairs` from each end, or all that the rank allows.
    """
    basis = spanned_directions(first + second)
    size = np.trace(first + second) / 2 + _TINY
    first, second = (basis.T @ each @ basis / size for each in (first, second))
    shares, vectors = _diagonalise(first, second, _SHRINKAGE)
    order = np.arange(len(shares))
    ends = (order < n_pairs) | (order >= len(order) - n_pairs)
    return shares[ends], np.ascontiguousarray((basis @ vectors[:, ends]).T)


def log_power(power: Array) -> Array:
    return np.asarray(np.log(np.maximum(power, _TINY)))


def variances_through(filters: Array, covariances: Array) -> Array:
    return np.asarray(((filters @ covariances) * filters).sum(axis=-1))


def _diagonalise(first: Array, second: Array, shrinkage: float) -> tuple[Array, Array]:
    ridge = shrinkage * np.eye(len(first)) / len(first)
    first, second = ((1 - shrinkage) * each + ridge for each in (first, second))
    values, vectors = linalg.eigh(second, first + second)
    return values, vectors


def _features(variances: Array) -> Array:
    variances = np.maximum(variances, _TINY)
    return np.asarray(np.log(variances / variances.sum(axis=-1, keepdims=True)))
