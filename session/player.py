"""What a trial of any protocol is played on, and what it shows of itself while it runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from regrasp.game.messages import View
from regrasp.levels.schema import Level
from regrasp.session.confidence import Confidence
from regrasp.session.events import DECOY, Event, Log
from regrasp.session.fits import Fits
from regrasp.session.gating.gates import Gates
from regrasp.session.plan import Run
from regrasp.session.scoring.score import score_trial
from regrasp.session.sham.control import SHAM, Control
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.signals.chunk import Marker
from regrasp.signals.movement import SIDES, Posture, Side

AnyFits = TypeVar("AnyFits", bound=Fits[Any])


@dataclass(frozen=True)
class Stage(Generic[AnyFits]):
    """What a protocol plays, and with what."""

    level: Level
    runs: Sequence[Run]
    sfreq: float
    models: AnyFits
    log: Log
    feedback_felt: bool = True  # whoever makes the signal sees and feels the feedback
    gates: Gates = field(default_factory=Gates)
    control: Control = field(default_factory=Control)

    def note(self, event: Event) -> None:
        self.log(event)
        self.models.note(Marker(event.sample, event.trial_type))

    def samples(self, seconds: float) -> int:
        return round(seconds * self.sfreq)


def as_side(name: str | None) -> Side | None:
    return next((side for side in SIDES if side == name), None)


class Player(ABC, Generic[AnyFits]):
    """One trial. `play` yields whenever it has to wait for the samples up to `wake`."""

    def __init__(self, stage: Stage[AnyFits], trial: Trial, position: Callable[[], int]) -> None:
        self.trial = trial
        self.wake = trial.onset
        self.in_feedback = False
        self.moving: Side | None = None
        self.effort = 0.0  # from 0 to 1: how far a proportional movement is to go
        self.velocities: Posture | None = None  # of a free arm's joints, in ranges a second
        self.usable = True
        self.interruption: str | None = None  # once set, the trial is void for this reason
        self._stage, self._position = stage, position
        self._moving_from = trial.onset
        trial.sham = stage.control.timing is not None and not trial.run.scripted

    @abstractmethod
    def play(self) -> Iterator[None]:
        """Raises VoidTrialError, after which `close` still has to be called."""

    @property
    def side(self) -> Side | None:
        """The arm that is to move; None in a rest trial."""
        return as_side(self.trial.cue)

    @property
    def confidence(self) -> Confidence | None:
        """None while no decoder is deciding."""
        return None

    def dress(self, view: View) -> View:
        """`view` with what only this kind of trial shows."""
        return view

    def close(self, void_reason: str) -> None:
        trial = self.trial
        self._move(earned=False)
        trial.void_reason = void_reason
        if void_reason:
            trial.outcome, trial.false_activation = "void", None
        trial.score = score = score_trial(trial, self._stage.level)
        outcome = "void" if void_reason else "scripted" if trial.run.scripted else trial.outcome
        # Never on the cue's own sample, so that a reader can tell which cue it follows.
        sample = max(self._outcome_sample(), trial.onset + 1)
        parts = f"classification {score.classification}, motor task {score.motor}"
        detail = parts if score.points else void_reason
        if trial.sham and not void_reason:
            detail = f"{SHAM}: {detail}" if detail else SHAM
        self._stage.control.take(trial)
        self._note(sample, f"outcome/{outcome}", value=score.points, detail=detail)

    def show_decoy(self, decoy: str) -> None:
        self.trial.decoy = decoy
        self._note(self.trial.onset, DECOY + decoy)

    def _give_cue(self) -> None:
        trial = self.trial
        duration = (trial.end - trial.onset) / self._stage.sfreq
        self._note(trial.onset, f"cue/{trial.cue}", duration, detail=trial.run.kind)
        if trial.sham:
            self._note(trial.onset, SHAM)
        if trial.decoy:
            self.show_decoy(trial.decoy)

    def _begin_feedback(self, sample: int) -> None:
        self.in_feedback = True
        self._stage.note(Event(sample, "phase/feedback", run=self.trial.run.number))

    def _outcome_sample(self) -> int:
        return min(self._position(), self.trial.end)

    def _move(self, *, earned: bool) -> None:
        side = self.side if earned else None
        if side != self.moving:
            trial, sample = self.trial, min(self._position(), self.trial.end)
            if self.moving:
                trial.moved_s = max(trial.moved_s, (sample - self._moving_from) / self._stage.sfreq)
                trial.movements.append(range(self._moving_from, sample))
            self.moving, self._moving_from = side, sample
            kind = "scripted" if trial.run.scripted else "feedback"
            self._note(sample, f"{kind}/{side or 'off'}", detail=SHAM * trial.sham)

    def _wait(self, until: int) -> Iterator[None]:
        while True:
            if self.interruption is not None:
                raise VoidTrialError(self.interruption)
            self.wake = min(until, self.trial.end)
            if self._position() >= self.wake:
                return
            yield

    def _note(
        self,
        sample: int,
        trial_type: str,
        duration: float = 0.0,
        value: float | None = None,
        detail: str = "",
    ) -> None:
        run, number = self.trial.run.number, self.trial.number
        self._stage.note(Event(sample, trial_type, duration, run, number, value, detail))
