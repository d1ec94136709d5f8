"""The cued protocol: runs of trials, each a cue and then feedback for as long as it is earned.

It keeps time in samples alone, so it plays the same at any speed and in any chunks. The script
is a generator, which yields whenever it has to wait for more samples.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator, Sequence

from regrasp.decoding.hold import HoldRule
from regrasp.game.messages import Phase, View
from regrasp.levels.schema import Level
from regrasp.session.events import Decision, Event, Log, starts_stimulation
from regrasp.session.models import Models
from regrasp.session.plan import Run
from regrasp.session.trial import Tally, Trial
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import FaultError
from regrasp.signals.movement import Cue, Side


class InterruptedTrialError(Exception):
    """Raised inside the script, where it waits, with the reason as its message."""


class UnusableSignalError(FaultError):
    """Trial after trial is lost to the signal. A person can mend that and go on."""


_MOST_VOID_IN_A_ROW = 3


class CuedProtocol(ABC):
    """Subclasses say where the cues come from."""

    def __init__(
        self, level: Level, runs: Sequence[Run], sfreq: float, models: Models, log: Log
    ) -> None:
        self.trials: list[Trial] = []
        self.trial: Trial | None = None  # from its cue to its end
        self.moving: Side | None = None
        self.usable = True
        self.finished = False
        self.position = 0  # samples taken so far
        self.wake = 0  # `advance` must be called at exactly this position
        self.pause_reason: str | None = None
        self._level, self._runs, self._sfreq = level, runs, sfreq
        self._models, self._log = models, log
        self._run, self._played_in_run = runs[0], 0
        self._phase: Phase = "waiting"
        self._bar, self._earned, self._score, self._hits, self._scored = 0.0, 0, 0, 0, 0
        self._seconds_left: int | None = None
        self._interruption: str | None = None
        self._void_in_a_row, self._signal_problem = 0, ""
        self._script = self._play()

    @property
    def view(self) -> View:
        paused = self.pause_reason is not None and not self.finished
        before_cue = self._phase in ("fixation", "ready")
        return View(
            phase="paused" if paused else self._phase,
            cue=self.trial.cue if self.trial else None,
            moving=self.moving,
            scripted=self._run.scripted and not self.finished,
            bar=self._bar,
            earned=self._earned if self._phase == "rest" else 0,
            score=self._score,
            hits=self._hits,
            played=self._scored,
            trial=min(self._run.n_trials, self._played_in_run + bool(self.trial or before_cue)),
            n_trials=self._run.n_trials,
            run=self._run.number,
            n_runs=len(self._runs),
            seconds_left=self._seconds_left,
            notice=self.pause_reason or "",
        )

    def advance(self, position: int) -> None:
        """The models have been given the samples before `position`."""
        self.position = position
        next(self._script, None)
        if self._void_in_a_row >= _MOST_VOID_IN_A_ROW:
            self._void_in_a_row = 0
            problem = self._signal_problem.rstrip(".")
            raise UnusableSignalError(
                f"{_MOST_VOID_IN_A_ROW} trials in a row are void: {problem}. Check the electrodes."
            )

    def mark(self, marker: Marker) -> None:
        """Take an event that came with the signal."""
        if self.trial and starts_stimulation(marker.label):
            self.trial.spoil(marker.sample)

    def interrupt(self, reason: str) -> None:
        """Make the running trial void, if there is one."""
        if self.trial:
            self._interruption = reason
            next(self._script, None)

    def pause(self, reason: str) -> None:
        self.pause_reason = reason
        next(self._script, None)

    def resume(self) -> None:
        self.pause_reason = None

    def run_out(self) -> None:
        """The recording has ended: a running trial is clipped to it."""
        if self.trial:
            self.trial.end = min(self.trial.end, self.position)
            next(self._script, None)

    def finish(self) -> None:
        self.interrupt("the session ended")
        self._script.close()
        self.finished = True
        self._enter("end")

    @abstractmethod
    def _next_cue(self) -> Generator[None, None, tuple[Cue, int, int]]:
        """Wait for a cue. Return it with its onset and the trial's end."""

    @abstractmethod
    def _after_trial(self, trial: Trial) -> Iterator[None]: ...

    @abstractmethod
    def _between_runs(self) -> Iterator[None]: ...

    def _play(self) -> Generator[None, None, None]:
        for run in self._runs:
            self._run, self._played_in_run = run, 0
            self._log(Event(self.position, "run/start", run=run.number, detail=_kind(run)))
            while self._played_in_run < run.n_trials:
                try:
                    cue, onset, end = yield from self._next_cue()
                    trial = Trial(len(self.trials) + 1, run, cue, onset, end)
                    yield from self._play_trial(trial)
                    yield from self._after_trial(trial)
                except InterruptedTrialError:  # a pause outside a trial spoils nothing
                    continue
            if run.fit_after:
                self._models.begin_fit()
            if run is not self._runs[-1]:
                yield from self._between_runs()
        self.finished = True

    def _play_trial(self, trial: Trial) -> Iterator[None]:
        self.trials.append(trial)
        self.trial = trial
        duration = (trial.end - trial.onset) / self._sfreq
        self._note(trial, trial.onset, f"cue/{trial.cue}", duration, detail=_kind(trial.run))
        self._phase = "cue"
        try:
            feedback_from = trial.onset + self._samples(self._level.timing.cue_s)
            yield from self._wait_in_trial(trial, feedback_from)
            if self.position > feedback_from:
                raise InterruptedTrialError("its marker came too late")
            if trial.end - feedback_from >= self._hold_samples():
                self._enter("feedback")
                yield from self._scripted(trial) if trial.run.scripted else self._earn(trial)
            if trial.end - feedback_from < self._hold_samples():
                raise InterruptedTrialError("it ended before feedback could be earned")
        except InterruptedTrialError as interruption:
            trial.outcome, trial.points, trial.void_reason = "void", 0, str(interruption)
        else:
            trial.void_reason = ""
        self._close_trial(trial)

    def _scripted(self, trial: Trial) -> Iterator[None]:
        self._move(trial, earned=True)
        self._bar = {"left": -1.0, "right": 1.0}.get(trial.cue, 0.0) * self._level.scene.bar
        yield from self._wait_in_trial(trial, trial.end)

    def _earn(self, trial: Trial) -> Iterator[None]:
        self._models.finish_fit()
        stream = self._models.stream
        if stream is None:
            raise InterruptedTrialError("the first model was still being fitted")
        decoder, trial.model = self._models.used[-1], len(self._models.used)
        rule = HoldRule(self._level.feedback.threshold, self._hold_samples())
        full_from = trial.onset + self._samples(decoder.window_s)
        tally = Tally(trial, decoder.classes_.tolist(), rule, full_from)
        step = max(1, self._samples(self._level.feedback.step_s))
        for due in range(self.position, trial.end, step):
            yield from self._wait_in_trial(trial, due)
            if self.position >= trial.end:
                break
            probabilities = stream.probabilities()
            self._move(trial, earned=tally.add(due, probabilities))
            self.usable = probabilities is not None
            self._signal_problem = stream.problem or self._signal_problem
            self._log(Decision(due, probabilities))
            if self._level.scene.bar:
                self._bar = 0.0 if probabilities is None else probabilities[1] - probabilities[0]
        yield from self._wait_in_trial(trial, trial.end)
        if tally.n_gaps > tally.n_decisions:
            self._void_in_a_row += 1
            raise InterruptedTrialError(self._signal_problem)
        self._void_in_a_row = 0
        tally.settle()
        trial.points = self._points(trial, moved_s=tally.n_earned * step / self._sfreq)

    def _close_trial(self, trial: Trial) -> None:
        self._move(trial, earned=False)
        self.trial, self._interruption, self.usable, self._bar = None, None, True, 0.0
        self._earned = trial.points
        self._score += trial.points
        if not trial.void_reason:
            self._played_in_run += 1
            self._scored += trial.outcome in ("hit", "miss")
            self._hits += trial.outcome == "hit"
            if trial.run.teaches:
                self._models.keep(trial)
        outcome = "scripted" if trial.run.scripted and not trial.void_reason else trial.outcome
        # Never on the cue's own sample, so that a reader can tell which cue it follows.
        sample = max(min(self.position, trial.end), trial.onset + 1)
        self._note(
            trial, sample, f"outcome/{outcome}", value=trial.points, detail=trial.void_reason
        )
        self._enter("rest")

    def _points(self, trial: Trial, moved_s: float) -> int:
        scoring = self._level.scoring
        if trial.outcome == "hit":
            return scoring.hit + round(scoring.per_second * moved_s)
        return scoring.rested if trial.outcome == "rested" else 0

    def _move(self, trial: Trial, *, earned: bool) -> None:
        side = trial.cue if earned and trial.cue != "rest" else None
        if side != self.moving:
            self.moving = side
            kind = "scripted" if trial.run.scripted else "feedback"
            self._note(trial, self.position, f"{kind}/{side or 'off'}")

    def _wait_in_trial(self, trial: Trial, until: int) -> Iterator[None]:
        while True:
            if (reason := self._interruption or self.pause_reason) is not None:
                raise InterruptedTrialError(reason)
            self.wake = min(until, trial.end)
            if self.position >= self.wake:
                return
            yield

    def _wait(self, seconds: float) -> Iterator[None]:
        self.wake = until = self.position + self._samples(seconds)
        while self.position < until:
            yield
            if self.pause_reason is not None:
                raise InterruptedTrialError(self.pause_reason)

    def _enter(self, phase: Phase) -> None:
        if phase != self._phase:
            self._phase = phase
            self._log(Event(self.position, f"phase/{phase}", run=self._run.number))

    def _note(
        self,
        trial: Trial,
        sample: int,
        trial_type: str,
        duration: float = 0.0,
        value: float | None = None,
        detail: str = "",
    ) -> None:
        self._log(
            Event(sample, trial_type, duration, trial.run.number, trial.number, value, detail)
        )

    def _hold_samples(self) -> int:
        return self._samples(self._level.feedback.hold_s)

    def _samples(self, seconds: float) -> int:
        return round(seconds * self._sfreq)


def _kind(run: Run) -> str:
    return "calibration" if run.scripted else "feedback"
