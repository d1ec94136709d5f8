"""One trial of a steered arm: following the ghost in calibration, and steering to it in play."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from regrasp.decoding.emg.regressor import Regressor
from regrasp.game.messages import View
from regrasp.session.confidence import Confidence
from regrasp.session.events import Decision
from regrasp.session.fits import is_trusted
from regrasp.session.player import Player, Stage
from regrasp.session.referee import LostSignalError
from regrasp.session.run_models import RunModels
from regrasp.session.scoring.score import how_soon
from regrasp.session.steering.goals import ghost_share, goal_posture
from regrasp.session.steering.start import USUAL_SPREADS
from regrasp.session.trial import Challenge, Trial, VoidTrialError
from regrasp.signals.chunk import Array
from regrasp.signals.movement import ARM_JOINTS, Posture

SteeringModels = RunModels[Regressor]

_USUAL_SPEED = 0.75  # ranges a second, for a joint that is as fast as it usually got in calibration
_MOST_SPEED = 1.5
_LOOSEST = 0.9  # a goal must never be met at rest


def as_posture(values: Array) -> Posture:
    return tuple(np.round(values, 3).tolist())


@dataclass
class Reach(Trial):
    goal: str = ""
    start_spreads: float = USUAL_SPREADS  # of a joint's dead band, which starts the arm
    distance_left: float | None = None  # as a share of the way from rest to the goal
    decoded: dict[int, Array] = field(default_factory=dict)  # velocities, by sample
    measured: Array | None = None  # joints × those samples


class ReachPlayer(Player[SteeringModels]):
    trial: Reach

    def __init__(
        self, stage: Stage[SteeringModels], trial: Reach, position: Callable[[], int]
    ) -> None:
        super().__init__(stage, trial, position)
        self.posture = np.zeros(len(ARM_JOINTS))
        level = stage.level
        plain = Challenge(level.feedback.hold_s, level.timing.feedback_s, 1.0, 1.0, 0.0)
        self._challenge = challenge = trial.challenge or plain
        self._tolerance = min(_LOOSEST, level.steering.tolerance * challenge.target_size)
        reach = min(1.0, level.steering.reach * challenge.target_distance)
        self._goal = goal_posture(trial.goal, reach)
        self._ghost = self._goal * (not trial.run.scripted)
        self._step = max(1, stage.samples(stage.level.feedback.step_s))
        self._grid = range(trial.onset + self._step, trial.end + 1, self._step)
        self._pushed_since: int | None = None
        self._neared: list[bool] = []  # whether each step brought the arm nearer to its goal
        self.ended_at = trial.end

    @property
    def confidence(self) -> Confidence | None:
        """The hardest push of any joint. One that just starts the arm is at a half."""
        trial, decoder = self.trial, self._stage.models.decoder
        if decoder is None or not trial.decoded:
            return None
        is_followed = [joint in decoder.calibration_.followed for joint in ARM_JOINTS]
        push = np.abs(next(reversed(trial.decoded.values()))) * is_followed
        whole = push + trial.start_spreads * decoder.rest_spread_
        return Confidence(float(np.max(push / np.where(whole > 0, whole, 1.0))), 0.5)

    def play(self) -> Iterator[None]:
        trial = self.trial
        self._give_cue()
        self._note(trial.onset, trial.goal)
        self._begin_feedback(trial.onset)
        yield from self._follow() if trial.run.scripted else self._steer()

    def close(self, void_reason: str) -> None:
        self.ended_at = self._position()
        super().close(void_reason)

    def dress(self, view: View) -> View:
        return replace(view, goal=as_posture(self._ghost), posture=as_posture(self.posture))

    def _follow(self) -> Iterator[None]:
        trial = self.trial
        self._move(earned=True)
        for due in self._grid:
            yield from self._reach(due)
            self._ghost = self._goal * ghost_share((due - trial.onset) / (trial.end - trial.onset))
            self.posture = self._ghost * (self.side is not None)
        yield from self._wait(trial.end)

    def _steer(self) -> Iterator[None]:
        stage, trial = self._stage, self.trial
        decoder, problem = stage.models.decoder, ""
        assert decoder is not None
        trial.model, trial.refits, trial.trusted = stage.models.number, 0, is_trusted(decoder)
        has_started, trial.extent = False, 0.0
        for due in self._grid:
            yield from self._reach(due)
            stream = stage.models.stream_at(due)
            if (decoded := stream.output()) is None:
                stage.log(Decision(due, None))
                self._pushed_since, self.velocities, problem = None, None, stream.problem
                if has_started:
                    raise LostSignalError(problem)
                continue
            trial.decoded[due] = decoded
            stage.log(Decision(due, dict(zip(ARM_JOINTS, decoded.tolist(), strict=True))))
            has_started = has_started or self._starts(due, decoded, decoder)
            if has_started and self.side and self._arrives(due, _speeds(decoded, decoder)):
                trial.soon = how_soon(due, trial.onset, trial.end)
                trial.end, trial.outcome, trial.steadiness = due, "hit", fmean(self._neared)
                return
        if 2 * len(trial.decoded) < len(self._grid):
            raise LostSignalError(problem)
        trial.outcome = "miss"
        if self.side is None:
            trial.false_activation = float(has_started)
            trial.outcome = "false" if has_started else "rested"

    def _reach(self, due: int) -> Iterator[None]:
        yield from self._wait(due)
        if due > self._position():
            raise VoidTrialError("the recording ended")

    def _starts(self, sample: int, decoded: Array, decoder: Regressor) -> bool:
        """A resting arm's noise passes the dead band now and then, but not by far and for long."""
        is_pushed = _speeds(decoded, decoder, self.trial.start_spreads).any()
        if not (is_pushed and self._stage.gates.is_open(self.trial)):
            self._pushed_since = None
            return False
        self._pushed_since = sample if self._pushed_since is None else self._pushed_since
        return sample - self._pushed_since >= self._stage.samples(self._challenge.hold_s)

    def _arrives(self, sample: int, speeds: Array) -> bool:
        trial, rules = self.trial, self._stage.level.steering
        trial.first_feedback = trial.first_feedback or sample
        self._move(earned=True)
        step_s = self._step / self._stage.sfreq
        wanted = np.clip(rules.speed * self._assisted(speeds), -_MOST_SPEED, _MOST_SPEED)
        posture = np.clip(self.posture + wanted * step_s, -1, 1)
        self.velocities, self.posture = as_posture((posture - self.posture) / step_s), posture
        away = np.linalg.norm(posture - self._goal) / np.linalg.norm(self._goal)
        self._neared.append(bool(away < (trial.distance_left or 1.0)))
        trial.distance_left, trial.extent = float(away), max(trial.extent or 0.0, 1 - float(away))
        return bool(away <= self._tolerance)

    def _assisted(self, speeds: Array) -> Array:
        """Turned towards the goal. It adds no speed, so an arm that is not pushed stays still."""
        way, share = self._goal - self.posture, self._challenge.assistance
        straight = way * np.linalg.norm(speeds) / np.linalg.norm(way)
        return np.asarray((1 - share) * speeds + share * straight)


def _speeds(decoded: Array, decoder: Regressor, n_spreads: float = 1.0) -> Array:
    """In ranges a second: what passes the dead band, of the joints that the model can follow."""
    calibration = decoder.calibration_
    usual = np.array(
        [calibration.usual_size[j] if j in calibration.followed else np.inf for j in ARM_JOINTS]
    )
    beyond = np.sign(decoded) * np.maximum(0, np.abs(decoded) - n_spreads * decoder.rest_spread_)
    return np.asarray(_USUAL_SPEED * beyond / usual)
