"""Summing up many decisions in one forced choice."""

import numpy as np
from scipy.special import softmax

from regrasp.signals.chunk import Array

_TINY = np.finfo(float).tiny


class Evidence:
    """Averages log probabilities. For two classes, that is the mean distance from the boundary."""

    def __init__(self, n_classes: int) -> None:
        self.count = 0
        self._total = np.zeros(n_classes)

    def add(self, probabilities: Array) -> None:
        self.count += 1
        self._total += np.log(np.maximum(probabilities, _TINY))

    def probabilities(self) -> Array:
        """Even, if there is no evidence."""
        return np.asarray(softmax(self._total / max(1, self.count)))
