"""What the closed loop asks of a decoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from numpy.typing import ArrayLike, NDArray

from regrasp.signals.chunk import Array


@dataclass(frozen=True)
class Calibration:
    """How a fit went. `accuracy` is cross-validated, and `usable` if it beats `chance_bound`."""

    n_trials: int
    accuracy: float
    chance_bound: float
    window_s: Sequence[float]  # the chosen window's start and end, from the cue
    candidates: Sequence[Sequence[float]]  # each window tried: start, end, accuracy
    left_out: Sequence[str]  # faulty electrodes, each with its fault

    @property
    def usable(self) -> bool:
        return self.accuracy > self.chance_bound


class DecoderStream(Protocol):
    """A decoder's streaming face. Its answers do not depend on how the samples are chunked."""

    problem: str  # why the last call of `probabilities` gave none

    def push(self, data: Array) -> None:
        """Take channels × samples, in the order of the decoder's `ch_names`."""

    def probabilities(self) -> Array | None:
        """Each class's probability as of the last sample; None if the signal is unusable."""


class Decoder(Protocol):
    """A scikit-learn classifier of trials × channels × samples. NaN marks samples to leave out."""

    ch_names: Sequence[str]
    sfreq: float
    window_s: float
    classes_: NDArray[Any]
    calibration_: Calibration

    def check_settings(self) -> None:
        """Raise InputError if the settings do not suit the signal, before anyone plays a trial."""

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self: ...

    def predict(self, X: ArrayLike) -> NDArray[Any]: ...

    def predict_proba(self, X: ArrayLike) -> Array: ...

    def get_params(self) -> dict[str, Any]: ...

    def stream(self) -> DecoderStream: ...

    def get_state(self) -> dict[str, Any]:
        """All that the fit learnt, as JSON values."""

    def set_state(self, state: dict[str, Any]) -> None: ...
