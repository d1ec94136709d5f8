"""What every cued decoder is: a scikit-learn classifier of trials, with a streaming face."""

import warnings
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import Any, ClassVar, Protocol, Self, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from regrasp.decoding.calibration import Calibration
from regrasp.decoding.evidence import Evidence
from regrasp.decoding.hold import HoldRule
from regrasp.decoding.verdict import Verdict, judge
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

REST = "rest"  # the label of a trial with no attempt
FEWEST_TRIALS = 3  # of each class
_STEP_S = 0.05

Labels = NDArray[Any]


class DecoderStream(Protocol):
    """Follows one trial. Its answers do not depend on how the samples are chunked."""

    problem: str  # why the last call of `probabilities` gave none

    def push(self, data: Array) -> None:
        """Take the next channels × samples. The first sample of all lies `tmin` from the cue."""

    def probabilities(self) -> Array | None:
        """Each class's probability as of the last sample; None if the signal is unusable."""


@runtime_checkable
class EagerStream(Protocol):
    """A stream that can do a decision's work as soon as it has the samples for it."""

    def work_ahead(self) -> None:
        """Called between decisions. It changes no answer."""


class Decoder(ClassifierMixin, BaseEstimator, ABC):  # type: ignore[misc]
    """Trials are channels × samples, in volts, from `tmin` seconds after the cue.

    NaN marks samples to leave out. A refused `fit` or `partial_fit` leaves the last fit as it was.
    """

    reads: ClassVar[tuple[str, ...]] = ("eeg",)
    """The types of channel that it is given."""
    knows_rest: ClassVar[bool] = False
    """It is fitted on rest trials too, so a level gives them."""
    adapts: ClassVar[bool] = False
    """In play it gets `partial_fit` after each trial."""
    sums_evidence: ClassVar[bool] = False
    """Its stream answers for the whole trial so far, and not for the last `window_s`."""

    sfreq: float
    ch_names: Sequence[str]
    tmin: float
    window_s: float
    classes_: Labels
    calibration_: Calibration

    @abstractmethod
    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """`groups` names each trial's day or run. They come in order of time."""

    @abstractmethod
    def partial_fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Learn from trials that have been played. With no `y`, adapt to the signal alone."""

    @abstractmethod
    def stream(self) -> DecoderStream: ...

    @abstractmethod
    def get_state(self) -> dict[str, Any]:
        """All that it has learnt, as JSON values."""

    @abstractmethod
    def set_state(self, state: dict[str, Any]) -> None: ...

    def check_settings(self) -> None:
        """Raise InputError if the settings do not suit the signal, before anyone plays a trial."""

    def begin_day(self) -> None:
        """The trials that follow are from a new sitting, with the cap put on anew."""

    def verdict(self) -> Verdict:
        return judge(self.calibration_)

    def hold_rule(self, threshold: float, hold: int) -> HoldRule:
        """The live feedback rule, given a level's threshold and its hold in samples."""
        return HoldRule(threshold, hold)

    def predict_proba(self, X: ArrayLike) -> Array:
        """Changes nothing, and a trial's result is the same in any batch."""
        check_is_fitted(self)
        rows = [self._trial_probabilities(trial) for trial in self._checked(X)]
        return np.array(rows).reshape(-1, len(self.classes_))

    def predict(self, X: ArrayLike) -> Labels:
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def _trial_probabilities(self, trial: Array) -> Array:
        """From the stream's decisions on the windows that lie wholly after the cue.

        Padding is dropped first, so that a trial that was cut short has a window in any batch.
        """
        length = int(np.flatnonzero(np.isfinite(trial).any(axis=0)).max(initial=0)) + 1
        cue = self._sample(0)
        start = cue if length - cue >= 2 else 0  # a trial may lie wholly before its cue
        window = min(round(self.window_s * self.sfreq), length - start)
        stream = self._stream_for_trial(window)
        ends = range(start + window, length + 1, max(1, round(_STEP_S * self.sfreq)))
        evidence = Evidence(len(self.classes_))
        for part in np.split(trial, ends, axis=1)[:-1]:
            stream.push(part)
            if (probabilities := stream.probabilities()) is not None:
                evidence.add(probabilities)
        if not evidence.count:
            warn_of_guess(stream.problem)
        return evidence.probabilities()

    def _stream_for_trial(self, n_samples: int) -> DecoderStream:
        """A stream that decides on the last `n_samples`, which a short trial makes few."""
        return self.stream()

    def _sample(self, seconds: float) -> int:
        return max(0, round((seconds - self.tmin) * self.sfreq))

    def _checked(self, X: ArrayLike) -> Array:
        expected = f"X must be trials × {len(self.ch_names)} channels × samples"
        try:
            trials = np.asarray(X, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"{expected}, as numbers. Pad short trials with NaN.") from error
        if trials.ndim != 3 or trials.shape[1] != len(self.ch_names) or not trials.shape[2]:
            raise InputError(f"{expected}; its shape is {trials.shape}.")
        return trials


def one_for_each_trial(values: ArrayLike, trials: Array, what: str = "labels") -> Labels:
    listed = np.asarray(values)
    if listed.shape != (len(trials),):
        raise InputError(f"There are {len(trials)} trials and {listed.size} {what}.")
    blank = [i for i, value in enumerate(listed.tolist()) if value is None or value != value]
    if blank:
        raise InputError(
            f"{len(blank)} of the {what} are missing, the first at index {blank[0]}. "
            "Give one for every trial, or leave those trials out."
        )
    if listed.dtype == object and len({isinstance(value, str) for value in listed}) > 1:
        raise InputError(f"The {what} mix names and numbers. Give all as one or the other.")
    return listed


def enough_classes(labels: Labels, decoder_name: str, *, exactly_two: bool = False) -> Labels:
    """The classes, in order. Refuses, with the counts, if there are too few trials to fit on."""
    counts = Counter(labels.tolist())
    too_many = exactly_two and len(counts) > 2
    if len(counts) < 2 or too_many or min(counts.values()) < FEWEST_TRIALS:
        found = ", ".join(f"{n} {label}" for label, n in sorted(counts.items())) or "none"
        remedy = "Choose adaptive or fbcsp" if too_many else "Calibrate on more trials of each"
        raise InputError(
            f"{decoder_name} needs two{'' if exactly_two else ' or more'} classes with at least "
            f"{FEWEST_TRIALS} usable trials each, and there are: {found}. {remedy}."
        )
    return np.unique(labels)


def class_indices(labels: Labels, classes: Labels) -> NDArray[np.intp]:
    """Each label's place in `classes`. Refuses a label that the fit did not have."""
    index_of = {label: index for index, label in enumerate(classes.tolist())}
    if unknown := sorted({str(label) for label in labels.tolist() if label not in index_of}):
        raise InputError(
            f"The model was fitted on {', '.join(map(str, index_of))}, and not on "
            f"{', '.join(unknown)}. Fit it anew with trials of every class."
        )
    return np.array([index_of[label] for label in labels.tolist()], dtype=np.intp)


def warn_of_guess(problem: str) -> None:
    message = f"A trial has no usable window, so its result is a guess: {problem}"
    warnings.warn(message, RuntimeWarning, stacklevel=3)
