"""A plain scikit-learn classifier, given as much of a decoder's face as a forced choice needs."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import has_fit_parameter

from regrasp.decoding.base import Labels, class_indices, enough_classes, warn_of_guess
from regrasp.signals.chunk import Array

_LEAST_SHARE_OF_USUAL = 0.75  # a trial that is shorter still would cut all the others short


class PlainClassifier:
    """Few classifiers bear NaN, so it gets the `length` samples from the cue on, if all are there.

    It is not fitted on a trial that lacks any, and its answer for one is a guess.
    """

    knows_rest = adapts = False

    def __init__(self, name: str, classifier: Any, lead: int, length: int) -> None:
        self._name, self._classifier = name, classifier
        self._span, self._length = slice(lead, lead + length), length
        self.can_adapt = hasattr(classifier, "partial_fit")

    def fit(self, X: Array, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        trials, whole = self._cropped(X)
        labels = np.asarray(y)[whole]
        self.classes_ = enough_classes(labels, self._name)
        wants_groups = groups is not None and has_fit_parameter(self._classifier, "groups")
        more = {"groups": np.asarray(groups)[whole]} if wants_groups else {}
        self._classifier.fit(trials[whole], labels, **more)
        return self

    def partial_fit(self, X: Array, y: ArrayLike | None = None) -> Self:
        trials, whole = self._cropped(X)
        if whole.any():
            self._classifier.partial_fit(trials[whole], None if y is None else np.asarray(y)[whole])
        return self

    def begin_day(self) -> None:
        """It knows no days."""

    def predict_proba(self, X: Array) -> Array:
        trials, whole = self._cropped(X)
        probabilities = np.full((len(X), len(self.classes_)), 1 / len(self.classes_))
        if not whole.all():
            warn_of_guess("it is short, or samples are missing")
        if whole.any():
            probabilities[whole] = self._probabilities(trials[whole])
        return probabilities

    def _probabilities(self, trials: Array) -> Array:
        one_hot = np.eye(len(self.classes_))
        if not hasattr(self._classifier, "predict_proba"):
            return one_hot[self._places(self._classifier.predict(trials))]
        columns = self._places(getattr(self._classifier, "classes_", self.classes_))
        return np.asarray(self._classifier.predict_proba(trials) @ one_hot[columns])

    def _places(self, labels: ArrayLike) -> Labels:
        return class_indices(np.asarray(labels), self.classes_)

    def _cropped(self, X: Array) -> tuple[Array, Labels]:
        trials = X[:, :, self._span]
        return trials, np.isfinite(trials).all(axis=(1, 2)) & (trials.shape[2] == self._length)


def common_length(lengths: list[int]) -> int:
    """The most samples that all trials have, but for any that were cut very short."""
    usual = np.median(lengths)
    return min(length for length in lengths if length >= _LEAST_SHARE_OF_USUAL * usual)
