"""One self-paced trial: the wait for the patient, then one whole movement."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from regrasp.game.messages import View
from regrasp.session.confidence import Confidence
from regrasp.session.events import MOVEMENT_ONSET, TARGET_REACHED
from regrasp.session.fits import is_trusted
from regrasp.session.player import Player, Stage
from regrasp.session.scoring.score import how_soon
from regrasp.session.self_paced.listener import IntentListener, OnsetModels
from regrasp.session.self_paced.sensor import OnsetSensor
from regrasp.session.self_paced.trust import reason_to_distrust
from regrasp.session.trial import Trial, VoidTrialError

_WATCH_S = 0.05
RECOVERY_S = 0.5  # a stimulator stops, and an amplifier recovers, a moment after the movement
_DISTRUSTED = (
    "The model would make too many false detections, so no device will act on a person. "
    "Calibrate again, and keep to the model's own threshold."
)


@dataclass
class Attempt(Trial):
    heard_at: int | None = None  # when an intent was detected and confirmed
    listened_until: int | None = None
    n_rejected: int = 0  # detections that no gate confirmed
    movement_onset: int | None = None  # the patient's own, nearest to `heard_at`
    rating: int | None = None


class AttemptPlayer(Player[OnsetModels]):
    """What every self-paced trial does once the patient has begun."""

    trial: Attempt

    def dress(self, view: View) -> View:
        return replace(view, own_time=True)

    def close(self, void_reason: str) -> None:
        if self.trial.stimulated:
            self._stage.models.hide_until(self._position() + self._stage.samples(RECOVERY_S))
        super().close(void_reason)

    def _decide_with_model(self) -> None:
        models, trial = self._stage.models, self.trial
        assert models.decoder is not None
        trial.model, trial.refits, trial.trusted = models.number, 0, is_trusted(models.decoder)
        if reason := reason_to_distrust(models.decoder.calibration_, self._stage.level):
            trial.trusted = False
            models.warn(_DISTRUSTED if self._stage.control.is_blind else reason)

    def _movement(self) -> Iterator[None]:
        """Nothing but the clock, a gate and a gap in the signal has a say in it."""
        stage, trial, start = self._stage, self.trial, self._position()
        trial.end = end = start + stage.samples(stage.level.feedback.movement_s)
        trial.first_feedback, self.effort = start, 1.0
        self._move(earned=True)
        self._note(start, MOVEMENT_ONSET)
        while (last := self._position()) < trial.end:
            yield from self._wait(last + stage.samples(_WATCH_S))
            if decoder := stage.models.decoder:
                signal = stage.models.samples(decoder.ch_names, last, self._position())
                if signal.size and not np.isfinite(signal).any(axis=0).all():
                    raise VoidTrialError("the signal has a gap")
            if stage.gates.interrupts(trial):
                trial.end = self._position()
        if self._position() >= end:
            self._note(end, TARGET_REACHED)


class OwnAttemptPlayer(AttemptPlayer):
    """The target is shown, and the patient has until the time-out. In a catch trial they rest."""

    def __init__(
        self,
        stage: Stage[OnsetModels],
        trial: Attempt,
        position: Callable[[], int],
        sensor: OnsetSensor,
    ) -> None:
        super().__init__(stage, trial, position)
        self._sensor = sensor
        self._listener: IntentListener | None = None

    @property
    def confidence(self) -> Confidence | None:
        """Once an intent has been heard, it stays at the score that was."""
        return self._listener.confidence if self._listener else None

    def play(self) -> Iterator[None]:
        trial = self.trial
        self._give_cue()
        self._begin_feedback(trial.onset)
        begun = yield from self._sensed() if trial.run.scripted else self._heard()
        if self.side is None:
            trial.false_activation = float(begun)
            trial.outcome = "false" if begun else "rested"
            yield from self._wait(trial.end)  # an early end would tell that it was triggered
        elif begun:
            trial.soon = how_soon(self._position(), trial.onset, trial.end)
            yield from self._movement()
            trial.outcome = "hit"
        else:
            trial.outcome = "miss"

    def _wait_unmoved(self, until: int) -> Iterator[None]:
        """An exoskeleton that has stayed away from rest too long comes home by itself."""
        yield from self._wait(until)
        if self._stage.models.limb_is_moved:
            raise VoidTrialError("a device moved the limb")

    def _sensed(self) -> Generator[None, None, bool]:
        """A limb that was moving when the target came has to come to rest first."""
        stage, trial, was_still = self._stage, self.trial, False
        for due in range(trial.onset, trial.end, stage.samples(_WATCH_S)):
            yield from self._wait_unmoved(due)
            if was_still and self._sensor.moving:
                is_triggered = stage.level.self_paced.calibration == "user-triggered"
                trial.triggered = is_triggered and self.side is not None
                return True
            was_still = not self._sensor.moving
        yield from self._wait(trial.end)
        return False

    def _heard(self) -> Generator[None, None, bool]:
        stage, trial = self._stage, self.trial
        assert stage.models.decoder is not None
        self._decide_with_model()
        self._listener = listener = IntentListener(stage, stage.models.decoder, trial)
        for due in range(trial.onset + listener.step, trial.end + 1, listener.step):
            yield from self._wait_unmoved(due)
            if due > self._position():
                raise VoidTrialError("the recording ended")
            is_heard = listener.hears(due)
            if trial.sham:
                is_heard = self._is_borrowed_time(due) and listener.confidence is not None
            trial.listened_until, trial.n_rejected = due, listener.n_rejected
            if is_heard:
                trial.heard_at = due
                return True
        listener.check_signal()
        yield from self._wait(trial.end)
        return False

    def _is_borrowed_time(self, sample: int) -> bool:
        """It stays so, for a movement has to wait for a signal that the decoder can score."""
        after_s = self._stage.control.borrowed(self.trial).detection_s
        return after_s is not None and sample >= self.trial.onset + self._stage.samples(after_s)
