"""Summing up many decisions in one forced choice."""

import numpy as np
from scipy.special import softmax

from regrasp.signals.chunk import Array

_TINY = np.finfo(float).tiny


class Evidence:
    """Averages log probabilities. For two classes, that is the mean distance from the boundary."""

    def __init__(self, n_classes: int) -> None:
        self._n_classes = n_classes
        self._decisions: list[Array] = []

    @property
    def count(self) -> int:
        return len(self._decisions)

    def add(self, probabilities: Array) -> None:
        self._decisions.append(np.array(probabilities, dtype=float))

    def probabilities(self) -> Array:
        """Even, if there is no evidence."""
        logs = np.log(np.maximum(self._decisions, _TINY)).reshape(-1, self._n_classes)
        return np.asarray(softmax(logs.sum(axis=0) / max(1, self.count)))
