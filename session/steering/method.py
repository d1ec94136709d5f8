"""The steered protocol: its runs of goals, its figures, and the fit of its decoder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np

from regrasp.decoding.emg.regressor import Regressor
from regrasp.decoding.tracking import correlation, normalised_error
from regrasp.game.messages import View
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.own_pace import OwnPace
from regrasp.session.player import Stage
from regrasp.session.run_method import RunMethod, Warn
from regrasp.session.steering.calibration import (
    JOINT_CHANNELS,
    lessons,
    measures_joints,
    velocities,
)
from regrasp.session.steering.goals import Goals
from regrasp.session.steering.reach import Reach, ReachPlayer, SteeringModels, as_posture
from regrasp.session.steering.start import USUAL_SPREADS, Start
from regrasp.session.summary import mean, outcome_figures
from regrasp.session.trial import Trial
from regrasp.signals.errors import InputError
from regrasp.signals.movement import ARM_JOINTS, minimum_jerk
from regrasp.signals.recording import Recording

_RETURN_S = 1.5
_RESTLESS = (
    "Most rest trials set the arm off, so it now takes a harder push to start it. "
    "Check the electrodes, and calibrate again."
)


class Steering(OwnPace[SteeringModels]):
    def __init__(self, stage: Stage[SteeringModels], seed: int, *, is_measured: bool) -> None:
        super().__init__(stage, seed)
        self._goals = Goals(f"{seed}/goals", stage.level.steering.joints_per_goal)
        self._is_measured = is_measured
        self._last: ReachPlayer | None = None
        self._start = Start()

    def figures(self) -> dict[str, Any]:
        figures = outcome_figures(self.trials, self._stage.sfreq)
        played = [t for t in self.trials if isinstance(t, Reach) and not t.run.scripted]
        for row, trial in zip(figures["trials"], played, strict=True):
            row |= {"goal": trial.goal, "distance_left": trial.distance_left}
            row |= {"start_spreads": trial.start_spreads}
        hits = [trial for trial in played if trial.outcome == "hit"]
        time_s = mean((trial.end - trial.onset) / self._stage.sfreq for trial in hits)
        return figures | {"steering": {"time_to_goal_s": time_s, **_tracking(played)}}

    def _begin(self, cue: str, decoy: str | None) -> ReachPlayer:
        timing, decoder = self._level.timing, self.models.decoder
        followed = decoder.calibration_.followed if decoder and not self._run.scripted else ()
        challenge = self.staircase.challenge
        time_s = challenge.time_s if challenge else timing.feedback_s
        end = self.position + self._stage.samples(timing.cue_s + time_s)
        trial = Reach(len(self.trials) + 1, self._run, cue, self.position, end, decoy)
        trial.goal, trial.challenge = self._goals.draw(followed or ARM_JOINTS), challenge
        trial.start_spreads = self._start.spreads
        self._last = ReachPlayer(self._stage, trial, lambda: self.position)
        return self._last

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        if isinstance(trial, Reach) and trial.decoded and self._is_measured:
            postures = self.models.samples(JOINT_CHANNELS, trial.onset, trial.end)
            moments = [sample - 1 - trial.onset for sample in trial.decoded]
            trial.measured = velocities(postures, self._stage.sfreq)[:, moments]
        if isinstance(trial, Reach) and trial.decoded and trial.outcome in ("rested", "false"):
            self._learn_rest(trial)
        return super()._after_trial(trial)

    def _learn_rest(self, trial: Reach) -> None:
        feedback, decoder = self._level.feedback, self.models.decoder
        assert decoder is not None
        n_held = 1 + ceil(round(feedback.hold_s / feedback.step_s, 6))
        self._start.take_rest(trial.decoded.values(), decoder, n_held)
        if trial.start_spreads == USUAL_SPREADS < self._start.spreads:
            self.models.warn(_RESTLESS)

    def _dress(self, view: View) -> View:
        """Between trials the arm glides back to rest."""
        if view.posture is not None:
            return view
        posture = np.zeros(len(ARM_JOINTS))
        if last := self._last:
            since_s = (self.position - last.ended_at) / self._stage.sfreq
            return_s = min(_RETURN_S, self._level.timing.rest_s)  # still before the baseline
            posture = last.posture * (1 - minimum_jerk(since_s / return_s))
        return replace(view, posture=as_posture(posture))


def _tracking(trials: Sequence[Reach]) -> dict[str, dict[str, float | None] | None]:
    """The decoded velocities against the measured ones, by joint."""
    # An arm that a robot moved shows the decoder's own output, and not the patient's intent.
    own = [trial for trial in trials if not (trial.moved or trial.void_reason)]
    known = [(t.measured, t.decoded) for t in own if t.measured is not None and t.cue != "rest"]
    if not known:
        return dict.fromkeys(("correlation", "normalised_error"))
    measured = np.hstack([each for each, _ in known])
    decoded = np.array([values for _, each in known for values in each.values()]).T
    pairs = dict(zip(ARM_JOINTS, zip(measured, decoded, strict=True), strict=True))
    return {
        measure.__name__: {joint: measure(*pair) for joint, pair in pairs.items()}
        for measure in (correlation, normalised_error)
    }


class SteeringMethod(RunMethod[Regressor]):
    columns = ARM_JOINTS
    rehearsed_trials = 28

    def __init__(
        self, level: Level, source: Source, cues: str | None, onsets: Sequence[int] = ()
    ) -> None:
        if cues:
            raise InputError(f"{level.name} gives its own goals. Leave out --cues.")
        super().__init__(level, source, cues, onsets)

    def _fit(self, decoder: Regressor, recordings: Sequence[Recording], warn: Warn) -> Regressor:
        signals = [each.data[each.layout.rows(decoder.ch_names)] for each in recordings]
        wanted = lessons(recordings, self.level.steering.reach)
        return decoder.fit(signals, wanted, outputs=ARM_JOINTS)

    def _protocol(self, stage: Stage[SteeringModels], seed: int) -> Steering:
        return Steering(stage, seed, is_measured=measures_joints(self.source.layout))
