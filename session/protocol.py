"""What every protocol is: runs of trials, each with the feedback that it earns.

It keeps time in samples alone, so it plays the same at any speed and in any chunks. The script
is a generator, which yields whenever it has to wait for more samples. All that reaches it from
outside goes through a method marked `outside_input`, which a replay calls again.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from typing import Any, Generic

from regrasp.game.messages import Phase, View
from regrasp.session.changes import Changes, Kind
from regrasp.session.confidence import Confidence
from regrasp.session.devices.kinematics import Kinematics
from regrasp.session.devices.output import Feedback, Limb
from regrasp.session.events import DIFFICULTY, OPEN_LOOP, RUN_START, Event, as_logged
from regrasp.session.inputs import InputLog, outside_input
from regrasp.session.plan import Run
from regrasp.session.player import AnyFits, Player, Stage, as_side
from regrasp.session.referee import LostSignalError
from regrasp.session.run_count import RunCount, RunCutError
from regrasp.session.scoring.rewards import Rewards
from regrasp.session.scoring.staircase import Staircase
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.session.void_streak import VoidStreak
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Marker
from regrasp.signals.movement import Cue, Side
from regrasp.signals.prompt import Prompt


class Protocol(ABC, Generic[AnyFits]):
    """Subclasses say when a trial begins, and who plays it."""

    has_difficulty = True

    def __init__(self, stage: Stage[AnyFits]) -> None:
        self.models, self.control = stage.models, stage.control
        self.inputs: InputLog | None = None
        self.unknown_markers = Counter[str]()
        self.trials: list[Trial] = []
        self.rewards, self.staircase = Rewards(), Staircase(stage.level)
        self.changes = Changes(stage.log, stage.sfreq)
        self.finished = False
        self.position = 0  # samples taken so far
        self.pause_reason: str | None = None
        self.hurts = False  # the patient asked for this pause
        self._stage, self._level = stage, stage.level
        self._player: Player[AnyFits] | None = None
        self._wake = 0
        self._run, self.count = stage.runs[0], RunCount(stage.runs[0].n_trials)
        self._phase: Phase = "waiting"
        self._rest_is_next = False
        self._seconds_left: int | None = None
        self._void_streak = VoidStreak()
        self._script = self._play()

    @property
    def wake(self) -> int:
        """`advance` must be called at exactly this position."""
        return self._player.wake if self._player else self._wake

    @property
    def trial(self) -> Trial | None:
        """From its cue to its end."""
        return self._player.trial if self._player else None

    @property
    def cue(self) -> Cue | None:
        return (self._player.side or "rest") if self._player else None

    @property
    def decoy(self) -> Side | None:
        return as_side(self.trial.decoy) if self.trial else None

    @property
    def moving(self) -> Side | None:
        return self._player.moving if self._player else None

    @property
    def run(self) -> Run:
        return self._run

    @property
    def confidence(self) -> Confidence | None:
        return self._player.confidence if self._player else None

    @property
    def n_begun(self) -> int:
        """This run's trials, with the one under way from its cross on."""
        has_cross = self._phase in ("fixation", "ready") and self.pause_reason is None
        return min(self.count.n_trials, self.count.n_played + bool(self._player or has_cross))

    def feedback(self, data_time: float) -> Feedback:
        """What the devices may do now."""
        if (player := self._player) is None:
            return Feedback(None, 0.0, None, data_time, usable=True)
        side, trial = player.moving if player.trial.drives_devices else None, player.trial
        effort, velocities = (player.effort, player.velocities) if side else (0.0, None)
        return Feedback(side, effort, trial, data_time, player.usable, velocities)

    def prompt_in(self, view: View) -> Prompt:
        """What its present `view` asks of a patient."""
        return Prompt(
            cue=self.cue,
            decoy=self.decoy,
            action=view.action,
            own_time=view.own_time,
            moving=view.moving is not None,
            goal=view.goal,
            posture=None if view.scripted else view.posture,
        )

    @property
    def view(self) -> View:
        player = self._player
        phase: Phase = "feedback" if player and player.in_feedback else self._phase
        before_cue = phase in ("fixation", "ready")
        if self.pause_reason is not None and not self.finished:
            phase = "paused"
        view = View(
            phase=phase,
            cue=self.decoy or self.cue,
            moving=self.moving,
            scripted=self._run.scripted and not self.finished,
            trial=min(self.count.n_trials, self.count.n_played + bool(player or before_cue)),
            n_trials=self.count.n_trials,
            run=self._run.number,
            n_runs=len(self._stage.runs),
            seconds_left=self._seconds_left,
            notice=self.pause_reason or "",
            hurts=self.hurts and not self.finished,
            rest_sign=self.cue == "rest" or (before_cue and self._rest_is_next),
            action=player.trial.action if player else None,
        )
        view = self.staircase.dress(self.rewards.dress(view))
        return self._dress(self._stage.gates.dress(player.dress(view) if player else view))

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """Its part of the session's summary."""

    @outside_input
    def take(self, data: Array, markers: Sequence[Marker], /) -> None:
        """Play the next samples, if any, and the events that came with them."""
        if data.size:
            self.push(data)
        for marker in markers:
            self.mark(marker)
        self.advance(self.position + data.shape[1])

    @outside_input
    def note(self, event: Event, /) -> None:
        """Log an event that the models must know of."""
        self._stage.note(event)

    @outside_input
    def confirm(
        self, number: int, stimulated: bool, moved: bool, kinematics: Kinematics | None, /
    ) -> None:
        """Take what the devices have done in a trial."""
        for trial in self.trials[number - 1 : number]:
            trial.stimulated, trial.moved, trial.kinematics = stimulated, moved, kinematics

    @outside_input
    def hear_it_hurts(self) -> None:
        self.hurts = True

    def push(self, data: Array) -> None:
        """Take the next samples of every channel."""
        self.models.push(data)
        self._stage.gates.push(data)

    @outside_input
    def feel(self, limb: Limb | None, /) -> None:
        """Take what an exoskeleton tells of the arm."""

    @outside_input
    def rate(self, rating: int, /) -> None:
        """Take the patient's answer, from 1 to 5, if one is being asked for."""

    def advance(self, position: int) -> None:
        """The samples before `position` have been pushed."""
        self.position = position
        next(self._script, None)
        self._void_streak.check()

    def mark(self, marker: Marker) -> None:
        """Take an event that came with the signal."""
        self.models.note(as_logged(marker))
        if marker.label == SIGNAL_BREAK:
            self.interrupt("the signal has a break")

    def interrupt(self, reason: str) -> None:
        """Make the running trial void, if there is one."""
        if self._player:
            self._player.interruption = reason
            next(self._script, None)

    @outside_input
    def pause(self, reason: str, /) -> None:
        self.pause_reason = reason
        self.models.note(Marker(self.position, "pause"))
        if self._player:
            self._player.interruption = self._player.interruption or reason
        next(self._script, None)

    @outside_input
    def resume(self) -> None:
        self.pause_reason, self.hurts = None, False

    @outside_input
    def skip_wait(self) -> None:
        """Cut short a break, a lesson or the wait for a rating."""

    def coming_cues(self) -> dict[Run, list[str]]:
        """Those still to be given. There are none if they come with the signal."""
        return {}

    @outside_input
    def set_run_length(self, n_trials: int, /) -> None:
        """A trial that has had its cue is played to its end."""
        count = self.count
        count.is_cut = n_trials <= self.n_begun and not self._run.scripted
        self._resize(max(n_trials, count.n_played + bool(self._player)))
        if count.is_waiting and count.n_played >= count.n_trials:
            with suppress(StopIteration):
                self._script.throw(RunCutError())

    @outside_input
    def set_difficulty(self, difficulty: float, /) -> None:
        """It waits for the end of a trial whose cross is up, and for the end of calibration."""
        self.staircase.wanted = difficulty
        if self.n_begun == self.count.n_played:
            self._take_up_difficulty()

    @outside_input
    def note_change(self, kind: Kind, value: float | None, detail: str, /) -> None:
        self.changes.add(kind, value, detail, self.position, self._run, len(self.trials))

    @outside_input
    def run_out(self) -> None:
        """The recording has ended: a running trial is clipped to it."""
        if self.trial:
            self.trial.end = min(self.trial.end, self.position)
            next(self._script, None)

    @outside_input
    def finish(self) -> None:
        self.interrupt("the session ended")
        self._script.close()
        self.finished = True
        self._enter("end")

    @abstractmethod
    def _next_trial(self) -> Generator[None, None, Player[AnyFits]]:
        """Wait for a trial to begin."""

    @abstractmethod
    def _after_trial(self, trial: Trial) -> Iterator[None]: ...

    @abstractmethod
    def _between_runs(self) -> Iterator[None]: ...

    def _counts(self, trial: Trial) -> bool:
        """Whether a trial that is not void is one of its run's."""
        return True

    def _end_run(self, run: Run) -> None:
        self.models.end_run(run)

    def _dress(self, view: View) -> View:
        """`view` with what this protocol shows between trials too."""
        return view

    def _play(self) -> Generator[None, None, None]:
        if not self._stage.feedback_felt:
            self._stage.note(Event(self.position, OPEN_LOOP))
        for run in self._stage.runs:
            self._run, self.count = run, RunCount(run.n_trials)
            self._stage.note(Event(self.position, RUN_START, run=run.number, detail=run.kind))
            if self.has_difficulty and not run.calibrates:
                self._note_difficulty(self.staircase.begin())
            yield from self._play_run(self.count)
            self._end_run(run)
            if run is not self._stage.runs[-1]:
                yield from self._between_runs()
        while self.hurts:  # pain after the last trial is not to be met with a fanfare
            yield
        self.finished = True

    def _play_run(self, count: RunCount) -> Iterator[None]:
        while count.n_played < count.n_trials:
            self._take_up_difficulty()
            with suppress(VoidTrialError, RunCutError):  # a pause outside a trial spoils nothing
                count.is_waiting = True
                player = yield from self._next_trial()
                count.is_waiting = False
                yield from self._play_trial(player)
                yield from self._after_trial(player.trial)
            if count.is_cut:
                self._resize(count.n_played)
        count.is_waiting, count.is_over = False, True

    def _resize(self, n_trials: int) -> None:
        if (before := self.count.n_trials) != n_trials:
            self.count.n_trials = n_trials
            self.note_change("trials", n_trials, f"Trials in this run: {before} to {n_trials}")

    def _take_up_difficulty(self) -> None:
        if not self._run.calibrates and (reason := self.staircase.take_up_wanted()):
            self.note_change("difficulty", self.staircase.difficulty, reason)

    def _play_trial(self, player: Player[AnyFits]) -> Iterator[None]:
        trial, last = player.trial, self.trials[-1] if self.trials else None
        self.trials.append(trial)
        self._player, self._phase = player, "cue"
        player.interruption = player.interruption or self.pause_reason
        self._stage.gates.begin(trial, self._stage.note)
        try:
            yield from player.play()
        except VoidTrialError as void:
            player.close(str(void))
            if isinstance(void, LostSignalError):
                self._void_streak.add(str(void))
        else:
            player.close("")
            self._void_streak.end()
            self.count.n_played += self._counts(trial)
            self.models.learn(trial, last)
        self._stage.gates.end(trial)
        self._player = None
        self.rewards.take(trial)
        self._enter("rest")
        self._note_difficulty(self.staircase.take(trial), trial.number)
        self._take_up_difficulty()

    def _note_difficulty(self, reason: str, trial: int | None = None) -> None:
        if reason:
            run, difficulty = self._run.number, self.staircase.difficulty
            self.note(Event(self.position, DIFFICULTY, 0.0, run, trial, difficulty, reason))

    def _enter(self, phase: Phase) -> None:
        if phase != self._phase:
            self._phase = phase
            self._stage.note(Event(self.position, f"phase/{phase}", run=self._run.number))
