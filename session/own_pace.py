"""Timing a protocol by its level: fixation, the trial, a rest, and a break between runs."""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import replace

from regrasp.session.inputs import outside_input
from regrasp.session.plan import Run
from regrasp.session.player import AnyFits, Player, Stage
from regrasp.session.protocol import Protocol
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.signals.movement import shuffled_cues

Ask = tuple[str, str | None]  # a trial's cue and its decoy


class OwnPace(Protocol[AnyFits]):
    """Gives the cues itself. A void trial's cue comes again at the end of the run."""

    def __init__(self, stage: Stage[AnyFits], seed: int) -> None:
        super().__init__(stage)
        self._seed = seed
        self._cues = {run: deque(self._draw(run, f"{seed}/{run.number}")) for run in stage.runs}
        self._break_end = 0

    @outside_input
    def resume(self) -> None:
        """Outside a pause, this cuts a break short."""
        if self.pause_reason is None:
            self._break_end = self.position
        super().resume()

    @outside_input
    def skip_wait(self) -> None:
        self._break_end = self.position

    def coming_cues(self) -> dict[Run, list[str]]:
        return {run: [cue for cue, _ in cues] for run, cues in self._cues.items()}

    @abstractmethod
    def _begin(self, cue: str, decoy: str | None) -> Player[AnyFits]:
        """A trial that starts now."""

    def _draw(self, run: Run, seed: str) -> list[Ask]:
        sides = self._level.task.sides
        return [*shuffled_cues(run.n_trials, seed, sides=sides, rest_share=run.rest_share)]

    def _resize(self, n_trials: int) -> None:
        super()._resize(n_trials)
        cues, n_wanted = self._cues[self._run], n_trials - self.count.n_played - bool(self._player)
        while len(cues) > n_wanted:
            self._drop_last_cue()
        if n_more := n_wanted - len(cues):
            seed = f"{self._seed}/{self._run.number}/{len(self.changes.rows)}"
            cues.extend(self._draw(replace(self._run, n_trials=n_more), seed))

    def _drop_last_cue(self) -> None:
        self._cues[self._run].pop()

    def _lead_in(self) -> Iterator[None]:
        self._enter("fixation")
        yield from self._wait(self._level.timing.fixation_s)
        self._enter("ready")
        yield from self._wait(self._level.timing.ready_s)

    def _next_trial(self) -> Generator[None, None, Player[AnyFits]]:
        cues = self._cues[self._run]
        while not self.models.catch_up() or self.pause_reason is not None:
            if self.pause_reason is not None:
                self._phase = "waiting"
            yield
        if self._phase == "waiting":  # before the first trial, and after a pause
            yield from self._wait(self.models.lead_s)
        self._rest_is_next = cues[0][0] == "rest"
        yield from self._lead_in()
        return self._begin(*cues.popleft())

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        if trial.void_reason:
            self._cues[self._run].append((trial.cue, trial.decoy))
        yield from self._wait(self._level.timing.rest_s)

    def _between_runs(self) -> Iterator[None]:
        self._enter("break")
        self._break_end = self.position + self._stage.samples(self._level.timing.break_s)
        self._wake = self._break_end
        while not self.models.catch_up() or self.position < self._break_end:
            left_s = (self._break_end - self.position) / self._stage.sfreq
            self._seconds_left = max(0, math.ceil(left_s))
            yield
        self._seconds_left = None

    def _wait(self, seconds: float) -> Iterator[None]:
        self._wake = until = self.position + self._stage.samples(seconds)
        while self.position < until:
            yield
            if self.pause_reason is not None:
                raise VoidTrialError(self.pause_reason)
