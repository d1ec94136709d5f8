"""The usual simple methods, which share no code with our decoders."""

from collections.abc import Sequence

import numpy as np
from scipy.signal import lfilter
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import Ridge
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from regrasp.research.evaluation.tracks import Track
from regrasp.signals.chunk import Array

WINDOW_S = 0.2


def hudgins_lda() -> Pipeline:
    """For windows × channels × samples."""
    return make_pipeline(FunctionTransformer(_hudgins), LinearDiscriminantAnalysis())


def _hudgins(windows: Array) -> Array:
    steps = np.diff(windows)
    crossings = windows[..., 1:] * windows[..., :-1] < 0
    turns = steps[..., 1:] * steps[..., :-1] < 0
    return np.hstack([each.mean(axis=-1) for each in (abs(windows), abs(steps), crossings, turns)])


class PlainRidge:
    """Mean absolute value, root mean square and waveform length over the last 200 ms."""

    def __init__(self, tracks: Sequence[Track], sfreq: float) -> None:
        self._kernel = np.full(round(WINDOW_S * sfreq), 1 / round(WINDOW_S * sfreq))
        features = np.vstack([self._features(track.emg) for track in tracks if track.emg.size])
        targets = np.hstack([track.targets for track in tracks]).T
        known = np.isfinite(targets).all(axis=1)
        self._model = make_pipeline(StandardScaler(), Ridge()).fit(features[known], targets[known])

    def predict(self, emg: Array) -> Array:
        return np.asarray(self._model.predict(self._features(emg)).reshape(emg.shape[1], -1).T)

    def _features(self, emg: Array) -> Array:
        parts = abs(emg), emg**2, abs(np.diff(emg, prepend=emg[:, :1]))
        size, power, length = lfilter(self._kernel, 1, parts)
        return np.vstack([size, np.sqrt(power), length]).T
