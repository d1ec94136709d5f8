"""Evidence summed over a trial."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from regrasp.decoding.adaptive.centre import Centre
from regrasp.decoding.adaptive.reader import Window, clean_of
from regrasp.decoding.adaptive.readout import Readout
from regrasp.signals.chunk import Array

_ODDS_PER_SPREAD = 2.0
_MOST_ODDS = 30.0  # so that a probability never rounds to 1, and can pass any threshold
_BASELINE_NOISE = 2.0  # a baseline is shorter than a trial, and so varies more
_HARMLESS_DOUBT = 0.25  # the threshold's own margin covers this much


@dataclass(frozen=True)
class Tangents:
    """A run of windows in the tangent space."""

    features: Array  # windows × features; zero where a window is spoilt
    clean: NDArray[np.bool_]
    dead: NDArray[np.bool_]  # windows × channels

    @classmethod
    def of(cls, windows: Sequence[Window], centre: Centre) -> Self:
        clean = np.array([window.covariance is not None for window in windows], dtype=bool)
        features = np.zeros((len(windows), centre.n_features))
        if clean.any():
            features[clean] = centre.features(clean_of(windows))
        return cls(features, clean, np.array([window.dead for window in windows], dtype=bool))

    def repeated_to(self, n_windows: int) -> Self:
        rows = np.arange(n_windows) % len(self.clean)
        return type(self)(self.features[rows], self.clean[rows], self.dead[rows])

    def mean(self, emphasis: Array) -> Array:
        weights = stretched(emphasis, len(self.clean)) * self.clean
        return np.asarray(weights @ self.features / weights.sum())


class Trace:
    """The running sums. `emphasis` is each window's weight, and adds up to 1 over a trial."""

    def __init__(
        self, readout: Readout, emphasis: Array, doubt: float, head_start: Array | float = 0.0
    ) -> None:
        self._readout, self._emphasis = readout, emphasis
        self._toll = readout.drift + head_start
        # While the centre is in doubt, rest itself strays further, and more evidence is asked.
        self._caution = 1 / np.sqrt(1 + _BASELINE_NOISE * max(0.0, doubt - _HARMLESS_DOUBT))
        self.choice, self._attempt = np.zeros((2, len(readout.choice)))
        self.n_clean = 0
        self.leaders: list[int] = []  # after each window, the likeliest movement
        self.strengths: list[float] = []  # and the evidence that it is attempted
        self._dead: NDArray[np.bool_] | None = None

    def extend(self, tangents: Tangents, slow: tuple[int, Array] | None = None) -> Self:
        """`slow` is the slow potentials' scores, and the window with which they come."""
        choices, attempts = self._readout.scores(tangents.features)
        for choice, attempt, clean, dead in zip(
            choices, attempts, tangents.clean, tangents.dead, strict=True
        ):
            index = len(self.leaders)
            weight = self._emphasis[min(index, len(self._emphasis) - 1)]
            if self._dead is not None and (dead & ~self._dead).any():
                # An electrode that is coming off looks like a strong attempt until it is found.
                self._attempt = np.minimum(self._attempt, 0)
            self._dead = dead if self._dead is None else self._dead | dead
            # A spoilt window counts as plain rest.
            self.choice = self.choice + weight * clean * choice
            self._attempt += weight * (clean * self._caution * attempt - self._toll)
            self.n_clean += clean
            if slow and index == slow[0]:
                self.choice = self.choice + slow[1]
            self.leaders.append(int(self.choice.argmax()))
            self.strengths.append(float(self._attempt[self.leaders[-1]]))
        return self

    def probabilities(self, *, with_rest: bool) -> Array:
        """Of each movement, and then of rest."""
        odds = np.exp(self.choice - self.choice.max())  # quicker than SciPy's softmax
        movements = odds / odds.sum()
        if not with_rest:
            return np.asarray(movements)
        strength = self.strengths[-1] if self.strengths else 0.0
        return np.concatenate(
            (attempt_probability(strength) * movements, [attempt_probability(-strength)])
        )


def attempt_probability(strength: float) -> float:
    return float(expit(min(_MOST_ODDS, max(-_MOST_ODDS, _ODDS_PER_SPREAD * strength))))


def stretched(emphasis: Array, n_windows: int) -> Array:
    return emphasis[np.minimum(np.arange(n_windows), len(emphasis) - 1)]
