"""What `emg` and `emg-mlp` share: classifying each window of a hold by itself."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import asdict
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from regrasp.decoding.base import REST, Decoder, one_for_each_trial, warn_of_guess
from regrasp.decoding.calibration import Calibration
from regrasp.decoding.discriminant import indices_if_known
from regrasp.decoding.emg.fitting import fit_in_place
from regrasp.decoding.emg.muscles import MISSING, Muscles
from regrasp.decoding.emg.readings import Reading
from regrasp.decoding.emg.rest_gate import RestGate
from regrasp.decoding.emg.windows import FEWEST_SAMPLES, Windowing, amplitude, cut_windows
from regrasp.decoding.emg.wording import judge_gestures
from regrasp.decoding.folds import Indices, plain_rest
from regrasp.decoding.sliding import SlidingWindow
from regrasp.decoding.verdict import Verdict
from regrasp.signals.chunk import Array, Mask

_SHORTEST_S = 0.05


class Model(Protocol):
    def probabilities(self, features: Array) -> Array:
        """Windows × classes. NaN marks the features of a faulty electrode."""

    def adapted(self, features: Array, index: int, duration_s: float) -> Self:
        """After a hold of that class."""

    def to_json(self) -> dict[str, Any]: ...


Fitter = Callable[[Array, Indices], Model]


class WindowClassifier(Decoder):
    """A trial is a bare window, a hold, or a cued trial with the wait before its movement."""

    name: ClassVar[str]
    stride_s: ClassVar[float]  # between the windows of a trial
    reads = ("emg",)
    knows_rest = True

    band_hz: Sequence[float]
    mains_hz: Sequence[float]
    n_folds: int
    hold_s: float
    false_activation_rate: float
    muscles_: Muscles
    gate_: RestGate
    model_: Any

    @abstractmethod
    def features(self, windows: Array, is_faulty: Mask) -> Array:
        """From filtered windows, in units of each channel's usual amplitude."""

    @abstractmethod
    def fitters(self) -> Sequence[Fitter]:
        """The candidates, of which held-out trials choose one."""

    @abstractmethod
    def _model_from_json(self, values: dict[str, Any]) -> Model: ...

    def live(self, reading: Reading) -> Array:
        """Windows × classes, as play gets them."""
        return np.asarray(self.model_.probabilities(reading.features))

    @property
    def windowing(self) -> Windowing:
        return Windowing(self.sfreq, self.window_s, self.band_hz, self.mains_hz)

    @property
    def rest(self) -> int | None:
        return self.classes_.tolist().index(REST) if REST in self.classes_.tolist() else None

    def verdict(self) -> Verdict:
        return judge_gestures(self.calibration_)

    def check_settings(self) -> None:
        self.windowing.check()

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """`groups` is unused: all days are pooled."""
        self.check_settings()
        trials = self._checked(X)
        draft = copy(self)  # so that a refusal leaves the last fit
        fit_in_place(draft, trials, one_for_each_trial(y, trials))
        self.__dict__.update(draft.__dict__)
        return self

    def partial_fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Recalibrate on holds of some classes or all. With no `y`, on its own answers."""
        check_is_fitted(self)
        trials = self._checked(X)
        labels = None if y is None else plain_rest(one_for_each_trial(y, trials))
        for trial, index in zip(
            trials, indices_if_known(labels, trials, self.classes_), strict=True
        ):
            if len(reading := self.read(self.after_cue(trial)).sound()):
                self._learn(reading, index)
        return self

    def stream(self) -> "GestureStream":
        check_is_fitted(self)
        return GestureStream(copy(self))  # a later fit must not reach into a trial under way

    def get_state(self) -> dict[str, Any]:
        return {
            "classes": self.classes_.tolist(),
            "muscles": self.muscles_.to_json(),
            "gate": self.gate_.to_json(),
            "model": self.model_.to_json(),
            "calibration": asdict(self.calibration_),
        }

    def set_state(self, state: dict[str, Any]) -> None:
        self.classes_ = np.array(state["classes"])
        self.muscles_ = Muscles.from_json(state["muscles"])
        self.gate_ = RestGate.from_json(state["gate"])
        self.model_ = self._model_from_json(state["model"])
        self.calibration_ = Calibration.from_json(state["calibration"])
        # Parts that do not fit together should fail now, and not in a trial.
        silence = self.read(np.zeros((len(self.ch_names), self.windowing.length)))
        self.live(silence).reshape(len(self.classes_))

    def after_cue(self, trial: Array) -> Array:
        """Without its padding. All of a trial that lies wholly before its cue."""
        present = np.flatnonzero(np.isfinite(trial).any(axis=0))
        if not present.size:
            return trial[:, :0]
        cue = self._sample(0) if self._sample(0) < trial.shape[1] else 0
        return trial[:, max(cue, present[0]) : present[-1] + 1]

    def window_length(self, n_samples: int) -> int:
        """A trial that is shorter than the window is one window, down to a limit."""
        shortest = max(FEWEST_SAMPLES, self.windowing.samples(_SHORTEST_S))
        return min(self.windowing.length, max(n_samples, shortest))

    def read(self, data: Array) -> Reading:
        windowing = self.windowing
        raw = cut_windows(data, self.window_length(data.shape[1]), windowing.samples(self.stride_s))
        windows, faults = self.muscles_.read(raw, windowing)
        return Reading(self.features(windows, faults > 0), amplitude(windows), faults)

    def _trial_probabilities(self, trial: Array) -> Array:
        """The mean over its windows. If none is sound, the electrodes that work must do."""
        reading = self.read(self.after_cue(trial))
        usable = reading.sound() if reading.is_sound.any() else reading[~reading.faults.all(axis=1)]
        if len(usable):
            return np.asarray(self.model_.probabilities(usable.features).mean(axis=0))
        faults = reading.faults[-1] if len(reading) else np.full(len(self.muscles_.picks), MISSING)
        warn_of_guess(self.muscles_.problem(faults, self.ch_names))
        return np.full(len(self.classes_), 1 / len(self.classes_))

    def _learn(self, reading: Reading, index: int | None) -> None:
        is_told = index is not None
        if index is None:
            index = int(self.model_.probabilities(reading.features).mean(axis=0).argmax())
        if index != self.rest:
            reading = reading.active(self.gate_)
        elif is_told:
            self.gate_ = self.gate_.following(reading.sizes)
        if len(reading):
            duration_s = self.window_s + (len(reading) - 1) * self.stride_s
            self.model_ = self.model_.adapted(reading.features, index, duration_s)


class GestureStream:
    def __init__(self, decoder: WindowClassifier) -> None:
        self.problem = ""
        self._decoder = decoder
        self._window = SlidingWindow(len(decoder.ch_names), decoder.windowing.length)

    def push(self, data: Array) -> None:
        self._window.push(data)

    def probabilities(self) -> Array | None:
        decoder = self._decoder
        reading = decoder.read(self._window.samples)
        self.problem = decoder.muscles_.problem(reading.faults[0], decoder.ch_names)
        return None if self.problem else decoder.live(reading)[0]
