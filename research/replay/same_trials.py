"""A session's trials, each judged again by another decoder.

The trials keep their times and their difficulty. The models are told what happened in the session,
which is what the signal felt, and nothing of the feedback that they would have given themselves.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from regrasp.decoding.registry import kind_of
from regrasp.levels.schema import Level
from regrasp.research.replay.original import Original, RecordedSignal
from regrasp.research.replay.rerun import Rerun
from regrasp.session.cued.following import FollowingPlayer
from regrasp.session.cued.models import Models
from regrasp.session.cued.trial_player import TrialPlayer
from regrasp.session.events import Event
from regrasp.session.fits import Fits, Listener
from regrasp.session.gating.for_level import gates_for
from regrasp.session.plan import Run, plan_runs
from regrasp.session.player import Player, Stage
from regrasp.session.protocols import BY_RUNS
from regrasp.session.run_models import RunModels
from regrasp.session.self_paced.attempt import RECOVERY_S, Attempt, OwnAttemptPlayer
from regrasp.session.self_paced.sensor import OnsetSensor
from regrasp.session.steering.reach import Reach, ReachPlayer
from regrasp.session.trial import Trial, VoidTrialError

_LONGEST_PUSH_S = 1.0


class _Unfelt(Stage[Any]):
    def note(self, event: Event) -> None:
        self.log(event)


class _KeptListening(RunModels[Any]):
    """The limb moves after the original's detection, and a slower decoder is still heard out."""

    @property
    def limb_is_moved(self) -> bool:
        return False


class SameTrials:
    def __init__(
        self, original: Original, rerun: Rerun, level: Level, first_model: Any, listener: Listener
    ) -> None:
        """`rerun` has played the original. `first_model` is as for a `Rerun`."""
        opening, self._rerun = original.opening, rerun
        self._signal, self._position = RecordedSignal(original), 0
        self._happenings = deque(sorted(rerun.happenings, key=lambda each: each[0]))
        gates = gates_for(level, opening.layout)
        plan = plan_runs(level, has_model=opening.has_model, practice_trials=gates.practice_trials)
        runs = [
            replace(run, teaches=own.teaches, fit_after=own.fit_after)
            for run, own in zip(opening.runs, plan, strict=False)
        ]
        if opening.has_model:
            models = self._new_models(original, level, runs, listener, None)
            models.begin_with(first_model)
        else:
            models = self._new_models(original, level, runs, listener, first_model)
        sfreq, felt = opening.layout.sfreq, opening.origin.feedback_felt
        self._stage = _Unfelt(level, runs, sfreq, models, lambda _: None, felt, gates)

    def judge(self, originals: Sequence[Trial]) -> list[Trial]:
        """Raises FaultError if the calibration runs give this decoder no model."""
        models, trials = self._stage.models, list[Trial]()
        try:
            for was, following in zip_longest(originals, originals[1:]):
                self._advance(was.onset)
                models.catch_up()
                trial = self._judge(was, following.onset if following else None)
                if not trial.void_reason:
                    models.learn(trial, trials[-1] if trials else None)
                trials.append(trial)
                if following and following.run != was.run:
                    self._advance(self._break_after(was.run))
                    models.end_run(trial.run)
        finally:
            models.close()
        return trials

    def _judge(self, was: Trial, next_onset: int | None) -> Trial:
        stage, run = self._stage, self._stage.runs[was.run.number - 1]
        player = None if run.scripted or was.void_reason else self._player(was, run)
        trial = player.trial if player else replace(was, run=run, sham=False)
        stage.gates.begin(trial, stage.note)
        end = min(was.end, self._closed_at(was))
        if player:
            try:
                self._play(player, end, next_onset or self._rerun.protocol.position)
            except VoidTrialError as void:
                player.close(str(void))
            else:
                player.close("")
        self._advance(end)
        stage.gates.end(trial)
        if isinstance(was, Attempt) and was.stimulated:
            stage.models.hide_until(end + stage.samples(RECOVERY_S))
        return trial

    def _play(self, player: Player[Any], end: int, next_onset: int) -> None:
        """An attempt ends where the original's did, as the patient then stopped trying."""
        trial, script = player.trial, player.play()
        for _ in script:
            is_movement = isinstance(trial, Attempt) and trial.first_feedback is not None
            if self._position >= (limit := next_onset if is_movement else end):
                trial.end, trial.outcome = self._position, "hit" if is_movement else "miss"
                return
            self._advance(min(player.wake, limit))

    def _player(self, was: Trial, run: Run) -> Player[Any]:
        stage, level, challenge = self._stage, self._stage.level, was.challenge
        asked = was.number, run, was.cue, was.onset
        if isinstance(was, Attempt):
            time_s = challenge.time_s if challenge else level.self_paced.timeout_s
            end = was.onset + stage.samples(time_s)
            attempt = Attempt(*asked, end, was.decoy, was.action, challenge=challenge)
            sensor = OnsetSensor("auto", self._signal.layout, level.task.sides[0])
            return OwnAttemptPlayer(stage, attempt, self._now, sensor)
        if isinstance(was, Reach):
            time_s = challenge.time_s if challenge else level.timing.feedback_s
            end = was.onset + stage.samples(level.timing.cue_s + time_s)
            reach = Reach(*asked, end, was.decoy, challenge=challenge)
            reach.goal, reach.start_spreads = was.goal, was.start_spreads
            return ReachPlayer(stage, reach, self._now)
        trial = Trial(*asked, was.end, was.decoy, was.action, challenge=challenge)
        player = FollowingPlayer if level.protocol == "continuous" else TrialPlayer
        return player(stage, trial, self._now)

    def _now(self) -> int:
        return self._position

    def _advance(self, until: int) -> None:
        stage = self._stage
        while (count := min(until - self._position, stage.samples(_LONGEST_PUSH_S))) > 0:
            data = self._signal.read(count).data
            stage.models.push(data)
            stage.gates.push(data)
            self._position += count
        while self._happenings and self._happenings[0][0] <= self._position:
            stage.models.note(self._happenings.popleft()[1])

    def _closed_at(self, was: Trial) -> int:
        """A void trial never reached its planned end."""
        outcomes = (e.sample for e in self._events("outcome/") if e.trial == was.number)
        last = self._rerun.protocol.position
        return min(next(outcomes, last), last) if was.void_reason else was.end

    def _break_after(self, run: Run) -> int:
        """There a model that learns from whole runs is fitted. Cues in a signal have no breaks."""
        return next((e.sample for e in self._events("phase/break") if e.run == run.number), 0)

    def _events(self, prefix: str) -> Iterator[Event]:
        return (event for event in self._rerun.events if event.trial_type.startswith(prefix))

    def _new_models(
        self, original: Original, level: Level, runs: list[Run], listener: Listener, stand_in: Any
    ) -> Fits[Any]:
        layout = self._signal.layout
        if (kind := kind_of(level.decoder.name)) == "cued":
            return Models(level, layout, listener, realtime=False, replayed_fit=stand_in)
        method = BY_RUNS[kind](level, self._signal, original.opening.cues)
        return _KeptListening(layout, runs, method.fit_on_session, listener, realtime=False)
