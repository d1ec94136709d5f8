"""The models of a running session: the one that decides, and the fits that are to follow it."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from concurrent import futures
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from regrasp.decoding.model import Model
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.errors import FaultError, InputError

AnyModel = TypeVar("AnyModel", bound=Model)


class Listener(Protocol):
    def add_model(self, number: int, decoder: Model) -> None:
        """A model that is to be kept. Nothing changes it from now on."""

    def add_refit(self, count: int, decoder: Model, trial: Trial) -> None:
        """The last model has now learnt `count` further trials, of which this is the newest."""

    def warn(self, sentence: str) -> None: ...


@dataclass
class _Fit(Generic[AnyModel]):
    result: futures.Future[AnyModel]
    trial: Trial | None  # that of a refit; None for a fit from scratch
    ends_run: bool = False


def is_trusted(decoder: Model) -> bool:
    """Whether it may stimulate a person."""
    calibration = decoder.calibration_
    lacks_threshold = getattr(decoder, "knows_rest", False) and calibration.detection is None
    return bool(calibration.usable) and not lacks_threshold


class Fits(ABC, Generic[AnyModel]):
    """Fits run one after another in a thread, and take over only in `catch_up`."""

    lead_s: float  # of signal that a first trial needs before it

    def __init__(self, listener: Listener, *, realtime: bool) -> None:
        self.decoder: AnyModel | None = None
        self.number = 0  # of the last model that was kept
        self.refits = 0  # since then
        self.n_taken = 0  # fits that have taken over, or have been turned down
        self.n_ready: int | None = None  # in a replay: how many had by now, however fast they run
        self.warn = listener.warn
        self._listener, self._realtime = listener, realtime
        self._worker = futures.ThreadPoolExecutor(1, thread_name_prefix="fit")
        self._fits = deque[_Fit[AnyModel]]()

    @abstractmethod
    def push(self, data: Array) -> None:
        """Take the next samples of every channel."""

    @abstractmethod
    def note(self, marker: Marker) -> None:
        """Take an event, under the label that the session's log gives it."""

    @abstractmethod
    def learn(self, trial: Trial, last: Trial | None) -> None:
        """Take a trial that is not void, and the one before it."""

    @abstractmethod
    def end_run(self, run: Run) -> None: ...

    @property
    def n_behind(self) -> int:
        """Fits that have been asked for and have not taken over."""
        return len(self._fits)

    def begin_with(self, decoder: AnyModel) -> None:
        self.decoder = decoder
        self._keep()

    def catch_up(self, *, leave: int = 0) -> bool:
        """Let the finished fits take over, but for the last `leave`. Return whether all have."""
        while len(self._fits) > leave and self._is_next_ready():
            self.n_taken += 1
            self._take_over(self._fits.popleft())
        return not self._fits

    def close(self) -> None:
        """Wait for every fit, and keep the model as it then stands."""
        self._worker.shutdown()
        self.n_ready = None
        self.catch_up()
        if self.refits:
            self._keep()

    def _is_next_ready(self) -> bool:
        return self._fits[0].result.done() if self.n_ready is None else self.n_taken < self.n_ready

    def _submit(self, work: Callable[[], AnyModel], trial: Trial | None) -> None:
        self._fits.append(_Fit(self._worker.submit(work), trial))
        if not self._realtime:
            futures.wait([self._fits[-1].result])

    def _take_over(self, fit: _Fit[AnyModel]) -> None:
        try:
            decoder = fit.result.result()
        except InputError as error:
            if self.decoder is None:
                raise FaultError(f"Calibration failed. {error}") from error
            self.warn(f"The refit failed, so the last model stays. {error}")
        else:
            if fit.trial:
                self.decoder, self.refits = decoder, self.refits + 1
                self._listener.add_refit(self.refits, decoder, fit.trial)
            elif self.decoder and (flaw := self._flaw(decoder, self.decoder)):
                self.warn(f"The refit {flaw}, so the last model stays.")
            else:
                self.decoder = decoder
                self._keep()
        if fit.ends_run and self.refits:
            self._keep()

    def _flaw(self, new: AnyModel, old: AnyModel) -> str:
        is_worse = old.calibration_.usable and not new.calibration_.usable
        return "was no better than chance" if is_worse else ""

    def _keep(self) -> None:
        assert self.decoder is not None
        self.number, self.refits = self.number + 1, 0
        self._listener.add_model(self.number, self.decoder)
