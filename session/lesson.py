"""The protocol that teaches by showing: each sign in turn, then a few scripted trials."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, get_args

from regrasp.decoding.model import Model
from regrasp.game.messages import Lesson, View
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.events import LESSON, Event
from regrasp.session.fits import Fits
from regrasp.session.inputs import outside_input
from regrasp.session.loan import Loan
from regrasp.session.options import PlayOptions
from regrasp.session.own_pace import OwnPace
from regrasp.session.plan import Run
from regrasp.session.player import Player, Stage
from regrasp.session.preparation import Preparation, origin_of
from regrasp.session.summary import outcome_figures
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.signals.chunk import Array, Marker


class NoModels(Fits[Model]):
    lead_s = 0.0

    def push(self, data: Array) -> None:
        return

    def note(self, marker: Marker) -> None:
        return

    def learn(self, trial: Trial, last: Trial | None) -> None:
        return

    def end_run(self, run: Run) -> None:
        return


class _ShownTrial(Player[NoModels]):
    """No model decides it, so it can drive no device."""

    def play(self) -> Iterator[None]:
        stage, trial, timing = self._stage, self.trial, self._stage.level.timing
        self._give_cue()
        yield from self._wait(trial.onset + stage.samples(timing.cue_s))
        self._begin_feedback(self._position())
        yield from self._wait(trial.end - stage.samples(timing.scripted_s))
        self._move(earned=True)
        yield from self._wait(trial.end)

    def dress(self, view: View) -> View:
        bar = {"left": -1.0, "right": 1.0}.get(self.moving or "", 0.0)
        return replace(view, bar=bar) if self._stage.level.scene.bar else view


class Teaching(OwnPace[NoModels]):
    def __init__(self, stage: Stage[NoModels], seed: int) -> None:
        super().__init__(stage, seed)
        self._lessons: list[Lesson] = list(get_args(Lesson))

    @outside_input
    def resume(self) -> None:
        """Outside a pause, this goes on to the next lesson."""
        if self.pause_reason is None and self._phase == "lesson":
            self._wake = self.position
        super().resume()

    @outside_input
    def skip_wait(self) -> None:
        if self._phase == "lesson":
            self._wake = self.position

    def figures(self) -> dict[str, Any]:
        n_shown = sum(not trial.void_reason for trial in self.trials)
        figures = outcome_figures([], self._stage.sfreq)
        taught = [each for each in get_args(Lesson) if each not in self._lessons]
        return figures | {"lesson": {"taught": taught, "scripted_trials": n_shown}}

    def _draw(self, run: Run, seed: str) -> list[tuple[str, str | None]]:
        """Rest comes last, once trying has been seen."""
        return sorted(super()._draw(run, seed), key=lambda ask: ask[0] == "rest")

    def _next_trial(self) -> Generator[None, None, Player[NoModels]]:
        while self._lessons:
            while self.pause_reason is not None:
                yield
            with suppress(VoidTrialError):  # after a pause, the lesson begins again
                yield from self._teach(self._lessons[0])
                del self._lessons[0]
        return (yield from super()._next_trial())

    def _teach(self, lesson: Lesson) -> Iterator[None]:
        self._enter("lesson")
        self.note(Event(self.position, LESSON + lesson, run=self._run.number))
        self._wake = self.position + self._stage.samples(self._level.timing.lesson_s)
        while self.position < self._wake:
            yield
            if self.pause_reason is not None:
                raise VoidTrialError(self.pause_reason)

    def _begin(self, cue: str, decoy: str | None) -> _ShownTrial:
        timing = self._level.timing
        end = self.position + self._stage.samples(timing.cue_s + timing.feedback_s)
        trial = Trial(len(self.trials) + 1, self._run, cue, self.position, end, decoy)
        return _ShownTrial(self._stage, trial, lambda: self.position)

    def _dress(self, view: View) -> View:
        is_lesson = view.phase == "lesson" and self._lessons
        return replace(view, lesson=self._lessons[0]) if is_lesson else view


def prepare_lesson(
    options: PlayOptions, level: Level, source: Source, patient: str | None
) -> Preparation:
    warnings = list(source.warnings)
    if options.model or options.calibrate or options.cohort or options.cues:
        warnings.append(
            f"{level.name} decodes nothing and gives its own cues, so no model is used."
        )
    if (options.runs or 1) > 1:
        warnings.append(f"{level.name} has one run. For more practice, raise --trials.")
    run = Run(1, level.runs.trials, True, rest_share=level.runs.calibration_rest, is_lesson=True)
    origin = origin_of(source, patient)
    loan = Loan(None, level.decoder.name, patient, warnings.append, warnings.append)
    return Preparation(origin, None, None, [], loan, None, [run], warnings)
