"""The holds seen since a day began, and how far they move an earlier day's Gaussians."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from regrasp.decoding.emg.gaussians import Gaussians
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_MEMORY_S = 30.0  # of each class
# A hold's mean strays by this share of a window's variance, and a short one's by more.
_HOLD_VARIANCE, _WINDOW_S = 0.2, 0.3
_LEAST_CHANGE = 0.1  # in the same unit: what any new sitting is taken to bring
_SHARED_PRIOR = 2.0  # in classes: the others follow by half of what two have moved
_SCATTER_PRIOR_S, _MOST_NEW_SCATTER = 5.0, 0.7


@dataclass(frozen=True)
class Sitting(Plain):
    means: Array  # of each class's holds
    seconds: Array  # their duration
    scatter: Array  # about those means

    @classmethod
    def new(cls, earlier: Gaussians) -> Self:
        return cls(earlier.means, np.zeros(len(earlier.means)), 0 * earlier.covariance)

    def with_hold(self, features: Array, index: int, duration_s: float) -> Self:
        means, seconds = self.means.copy(), self.seconds.copy()
        seconds[index] = min(seconds[index], _MEMORY_S) + duration_s
        means[index] += (features.mean(axis=0) - means[index]) * duration_s / seconds[index]
        residuals = features - means[index]
        change = residuals.T @ residuals / len(residuals) - self.scatter
        return type(self)(means, seconds, self.scatter + change * duration_s / seconds.sum())

    def applied_to(self, earlier: Gaussians) -> Gaussians:
        """The holds count for more, the further they lie from the earlier means.

        A class with no hold moves by what the others have in common.
        """
        if not (seen := self.seconds > 0).any():
            return earlier
        shifts = self.means - earlier.means
        noise = _HOLD_VARIANCE + _WINDOW_S / self.seconds[seen]
        moved = earlier.distances(shifts[seen]) ** 2 / shifts.shape[1]
        change = max(_LEAST_CHANGE, float(np.median(moved - noise)))
        trust = np.zeros((len(seen), 1))
        trust[seen, 0] = change / (change + noise)
        shared = (trust * shifts).sum(axis=0) / (trust.sum() + _SHARED_PRIOR)
        total_s = self.seconds.sum()
        share = min(_MOST_NEW_SCATTER, trust.mean() * total_s / (total_s + _SCATTER_PRIOR_S))
        covariance = (1 - share) * earlier.covariance + share * self.scatter
        means = earlier.means + trust * shifts + (1 - trust) * shared
        reach = earlier.reach.copy()
        reach[seen] *= np.sqrt(1 + trust[seen, 0] ** 2 * noise)  # the new means are less sure
        return Gaussians(means, covariance, np.linalg.inv(covariance), reach)
