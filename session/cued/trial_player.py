"""One cued trial: its cue, then its scripted or earned movement, then its outcome."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from regrasp.decoding.emg.cbpt import Cbpt
from regrasp.game.messages import View
from regrasp.session.classes import repertoire_of
from regrasp.session.confidence import Confidence
from regrasp.session.cued.coactivation import coactivation
from regrasp.session.cued.models import Models
from regrasp.session.events import ACTION, BEHIND, INTERRUPTION, Decision
from regrasp.session.fits import is_trusted
from regrasp.session.player import Player, Stage
from regrasp.session.referee import Referee, check_length, feedback_from
from regrasp.session.sham.referee import ShamReferee
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.signals.movement import SIDES, Side
from regrasp.signals.repertoire import Ask

_LEAST_UNSCRIPTED_S = 2.0  # after the cue, for a decoder that learns nothing scripted
_TOWARDS: dict[Side | None, float] = {"left": -1.0, "right": 1.0}


class TrialPlayer(Player[Models]):
    referee = Referee

    def __init__(self, stage: Stage[Models], trial: Trial, position: Callable[[], int]) -> None:
        super().__init__(stage, trial, position)
        self.bar = 0.0  # from -1 (left) to 1 (right)
        self.behind = 0  # in a replay: the refits that the trial had to go without
        self._repertoire = repertoire_of(stage.level)
        self._judge: Referee | None = None

    @property
    def confidence(self) -> Confidence | None:
        return self._judge.confidence if self._judge else None

    @property
    def side(self) -> Side | None:
        return self._repertoire.arm(self.trial.cue)

    def show_decoy(self, decoy: str) -> None:
        super().show_decoy(decoy)
        self.trial.action = self._repertoire.action(Ask("rest", decoy, self.trial.action))

    def show_object(self, thing: str) -> None:
        self.trial.action = thing
        self._note(self.trial.onset, ACTION + thing)

    def play(self) -> Iterator[None]:
        stage, trial = self._stage, self.trial
        self._give_cue()
        if trial.action in self._repertoire.objects:
            self.show_object(trial.action)
        begin = feedback_from(trial, stage.level, stage.sfreq)
        yield from self._wait(begin)
        if self._position() > begin:
            raise VoidTrialError("its marker came too late")
        if stage.models.memory.spans_break(trial):
            raise VoidTrialError("the signal has a break")
        check_length(trial, stage.level, stage.sfreq)
        self._begin_feedback(begin)
        yield from self._scripted() if trial.run.scripted else self._earned()

    def dress(self, view: View) -> View:
        return replace(view, bar=self.bar) if self._stage.level.scene.bar else view

    def _outcome_sample(self) -> int:
        stage, trial, sample = self._stage, self.trial, super()._outcome_sample()
        if trial.void_reason and trial.model is None and not trial.run.scripted:
            # So that a replay decides nothing.
            return min(sample, feedback_from(trial, stage.level, stage.sfreq) - 1)
        return sample

    def _scripted(self) -> Iterator[None]:
        stage, trial = self._stage, self.trial
        if stage.models.memory.learns_rest:  # it learns only what comes before the movement
            last_part = trial.end - stage.samples(stage.level.timing.scripted_s)
            yield from self._wait(max(last_part, trial.onset + stage.samples(_LEAST_UNSCRIPTED_S)))
        if self._position() < trial.end:
            self._move(earned=True)
            self.bar = _TOWARDS.get(self.side, 0.0)
        yield from self._wait(trial.end)
        check_length(trial, stage.level, stage.sfreq)

    def _earned(self) -> Iterator[None]:
        stage, trial, referee = self._stage, self.trial, self._referee()
        self._judge = referee
        if stage.gates.notice:
            stage.models.warn(stage.gates.notice)
        for due in referee.grid:
            for _ in self._wait(due):
                referee.work_ahead(self._position())
                yield
            if self._position() >= trial.end:
                break
            n_interruptions, decision = trial.interruptions, referee.decide(due)
            if trial.interruptions > n_interruptions:
                self._note(due, INTERRUPTION)
            self._move(earned=referee.moving)
            self.usable, self.bar = referee.usable, self._bar(decision)
            self.effort = referee.effort
            stage.log(decision)
            if referee.notice:
                stage.models.warn(referee.notice)
        yield from self._wait(trial.end)
        check_length(trial, stage.level, stage.sfreq)
        referee.settle()
        if isinstance(referee.decoder, Cbpt):
            trial.measures |= coactivation(referee.decoder, trial, referee.samples)

    def _referee(self) -> Referee:
        stage, models, trial = self._stage, self._stage.models, self.trial
        models.catch_up(leave=self.behind)
        if (decoder := models.decoder) is None:
            raise VoidTrialError("the first model was still being fitted")
        if models.n_behind:  # a sample early, so that a replay has read it by now
            self._note(self._position() - 1, f"{BEHIND}{models.n_behind}")
        samples = models.memory.samples(trial, decoder.ch_names)
        judged = decoder, stage.level, trial, samples, stage.gates
        if trial.sham:
            referee: Referee = ShamReferee(*judged, stage.control.borrowed(trial))
        else:
            referee = self.referee(*judged)
        trial.model, trial.refits, trial.trusted = models.number, models.refits, is_trusted(decoder)
        return referee

    def _bar(self, decision: Decision) -> float:
        """Among one arm's actions, it grows towards that arm as the one shown gains."""
        if self._stage.control.is_study:  # in both arms, or it would show which one this is
            return _TOWARDS.get(self.moving, 0.0)
        probabilities, shown = decision.probabilities or {}, self.trial.decoy or self.trial.cue
        if shown in (*SIDES, "rest"):
            return probabilities.get("right", 0.0) - probabilities.get("left", 0.0)
        return _TOWARDS.get(self._repertoire.arm(shown), 0.0) * probabilities.get(shown, 0.0)
