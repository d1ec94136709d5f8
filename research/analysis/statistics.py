"""Permutation p-values, and the correction of a family of tests."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Sums taken in another order differ in their last bits, and a tie must count as a tie.
_TIE = 1e-12


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down adjustment, in the shape and order given.

    A NaN is a test that was not made: it stays NaN, and is no member of the family.
    """
    given = np.asarray(p_values, dtype=float)
    flat = given.ravel()
    made = np.flatnonzero(~np.isnan(flat))
    if ((flat[made] < 0) | (flat[made] > 1)).any():
        raise ValueError("A p-value lies between 0 and 1.")
    order = made[np.argsort(flat[made], kind="stable")]
    adjusted = np.full(flat.shape, np.nan)
    steps = flat[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(steps), 1.0)
    return adjusted.reshape(given.shape)


def permutation_p(observed: ArrayLike, null: ArrayLike) -> NDArray[np.float64]:
    """How often chance reaches `observed`; `null` is (n_permutations, *observed's shape).

    The observation counts as one of the permutations, so p is never 0 (Phipson and Smyth 2010).
    """
    seen, drawn = np.asarray(observed, dtype=float), np.asarray(null, dtype=float)
    reached = (drawn >= seen - _TIE).sum(axis=0)
    return np.where(np.isnan(seen), np.nan, (reached + 1) / (len(drawn) + 1))


def max_statistic_p(observed: ArrayLike, null: ArrayLike) -> NDArray[np.float64]:
    """As `permutation_p`, against each permutation's largest value: corrected over all points."""
    seen, drawn = np.asarray(observed, dtype=float), np.asarray(null, dtype=float)
    largest = np.where(np.isnan(drawn), -np.inf, drawn).reshape(len(drawn), -1).max(axis=1)
    return permutation_p(seen, largest.reshape(-1, *[1] * seen.ndim))


def shuffles_within(
    groups: ArrayLike, n_permutations: int, rng: np.random.Generator
) -> NDArray[np.intp]:
    """Orders of the rows, (n_permutations, n_rows), in which each stays within its group."""
    labels = np.asarray(groups)
    orders = np.tile(np.arange(len(labels)), (n_permutations, 1))
    for group in np.unique(labels):
        rows = np.flatnonzero(labels == group)
        orders[:, rows] = rng.permuted(orders[:, rows], axis=1)
    return orders
