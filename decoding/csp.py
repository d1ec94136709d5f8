"""The mathematics of CSP with LDA, on trial covariances.

MNE's CSP starts from samples. Starting from covariances lets the fifty fits of a window search
share them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold

from regrasp.signals.chunk import Array

_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class CspModel:
    filters: Array  # filters × channels
    weights: Array
    bias: float

    def distance(self, variances: Array) -> Array:
        """The signed distance from the boundary, given each filter's variance on the last axis."""
        return _features(variances) @ self.weights + self.bias


def fit_csp_model(
    covariances: Array, is_second: NDArray[np.bool_], n_filters: int, shrinkage: float
) -> CspModel:
    """Fit on trials × channels × channels. `shrinkage` keeps data of low rank solvable."""
    n_channels = covariances.shape[1]
    # Each trial weighs the same, so that one artefact cannot take a filter for itself.
    shares = covariances / (np.trace(covariances, axis1=1, axis2=2)[:, None, None] + _TINY)
    first, second = (
        (1 - shrinkage) * shares[chosen].mean(axis=0) + shrinkage * np.eye(n_channels) / n_channels
        for chosen in (~is_second, is_second)
    )
    vectors = linalg.eigh(second, first + second)[1]
    pairs = min(n_filters, n_channels) // 2
    filters = np.concatenate((vectors[:, :pairs], vectors[:, -pairs:]), axis=1).T.copy()
    lda = LinearDiscriminantAnalysis(solver="lsqr", priors=[0.5, 0.5])
    lda.fit(_features(_variances(filters, covariances)), is_second)
    return CspModel(filters, lda.coef_[0], float(lda.intercept_[0]))


def cross_validate(
    covariances: Array, is_second: NDArray[np.bool_], n_filters: int, shrinkage: float, n_folds: int
) -> float:
    """The mean of the two classes' accuracies, with filters and boundary refitted in each fold."""
    right = np.empty(len(is_second), dtype=bool)
    folds = StratifiedKFold(int(min(n_folds, is_second.sum(), (~is_second).sum())))
    for train, test in folds.split(covariances, is_second):
        model = fit_csp_model(covariances[train], is_second[train], n_filters, shrinkage)
        distances = model.distance(_variances(model.filters, covariances[test]))
        right[test] = (distances >= 0) == is_second[test]
    return float(right[is_second].mean() + right[~is_second].mean()) / 2


def _variances(filters: Array, covariances: Array) -> Array:
    return np.asarray(((filters @ covariances) * filters).sum(axis=-1))


def _features(variances: Array) -> Array:
    variances = np.maximum(variances, _TINY)
    return np.asarray(np.log(variances / variances.sum(axis=-1, keepdims=True)))
