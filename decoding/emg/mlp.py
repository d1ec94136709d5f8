"""`emg-mlp`: waveform length through a perceptron, after Shiman's thesis."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from regrasp.decoding.emg.classifier import Fitter, WindowClassifier
from regrasp.decoding.emg.features import waveform_length
from regrasp.decoding.folds import Indices
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array, Mask

_MOST_WINDOWS = 3000  # neighbours overlap by nine tenths, so thinning them loses little
_WEIGHT_DECAY, _N_ITERATIONS = 0.1, 100
_TINY = 1e-6
_MEMORY_S = 30.0  # of holds, over which the gains are followed


@dataclass(frozen=True)
class Perceptron(Plain):
    """One tanh layer and a softmax, on standardised inputs. Only `gains` adapts."""

    gains: Array
    class_means: Array
    mean: Array
    spread: Array
    hidden_weights: Array
    hidden_biases: Array
    output_weights: Array
    output_biases: Array

    @classmethod
    def fit(cls, features: Array, classes: Indices, n_nodes: int) -> Self:
        own = [np.flatnonzero(classes == index) for index in range(classes.max() + 1)]
        step = -(-len(features) // _MOST_WINDOWS)
        rows = np.concatenate([each[::step] for each in own])
        mean, spread = features.mean(axis=0), features.std(axis=0) + _TINY
        network = MLPClassifier(
            [n_nodes],
            "tanh",
            solver="lbfgs",
            alpha=_WEIGHT_DECAY,
            max_iter=_N_ITERATIONS,
            random_state=0,
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # it is meant to stop early
            network.fit((features[rows] - mean) / spread, classes[rows])
        (hidden, output), (hidden_biases, biases) = network.coefs_, network.intercepts_
        if len(own) == 2:  # scikit-learn then has one logistic output
            output, biases = np.hstack([0 * output, output]), np.hstack([0, biases])
        means = np.array([features[each].mean(axis=0) for each in own])
        return cls(np.ones(len(mean)), means, mean, spread, hidden, hidden_biases, output, biases)

    def probabilities(self, features: Array) -> Array:
        """A feature that is NaN counts as its mean."""
        inputs = np.nan_to_num((features * self.gains - self.mean) / self.spread)
        hidden = np.tanh(inputs @ self.hidden_weights + self.hidden_biases)
        return np.asarray(softmax(hidden @ self.output_weights + self.output_biases, axis=1))

    def adapted(self, features: Array, index: int, duration_s: float) -> Self:
        """Each channel's gain moves towards the one that gives the class its earlier size."""
        wanted = (self.class_means[index] + _TINY) / (features.mean(axis=0) + _TINY)
        rate = duration_s / (duration_s + _MEMORY_S)
        return replace(self, gains=self.gains ** (1 - rate) * np.clip(wanted, 0.25, 4) ** rate)


class EmgMlp(WindowClassifier):
    """The thesis's two networks, for the reach and for the hand, are two of these."""

    name = "emg-mlp"
    stride_s = 0.02

    def __init__(
        self,
        *,
        sfreq: float,
        ch_names: Sequence[str],
        tmin: float = 0.0,
        hold_s: float = 0.5,
        false_activation_rate: float = 0.1,
        window_s: float = 0.2,
        band_hz: Sequence[float] = (10.0, 500.0),
        mains_hz: Sequence[float] = (50, 60),
        n_folds: int = 5,
        hidden_nodes: Sequence[int] = (5, 10, 20),
    ) -> None:
        self.sfreq, self.ch_names, self.tmin = sfreq, ch_names, tmin
        self.hold_s, self.false_activation_rate = hold_s, false_activation_rate
        self.window_s, self.band_hz, self.mains_hz = window_s, band_hz, mains_hz
        self.n_folds, self.hidden_nodes = n_folds, hidden_nodes

    def features(self, windows: Array, is_faulty: Mask) -> Array:
        return np.where(is_faulty, np.nan, waveform_length(windows))

    def fitters(self) -> Sequence[Fitter]:
        return [partial(Perceptron.fit, n_nodes=n_nodes) for n_nodes in self.hidden_nodes]

    def _model_from_json(self, values: dict[str, Any]) -> Perceptron:
        return Perceptron.from_json(values)
