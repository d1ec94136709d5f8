"""Listening for one intent: the decoder's scores, its trigger, and the gates that confirm it."""

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.session.confidence import Confidence
from regrasp.session.events import DETECTION, Decision, Event
from regrasp.session.player import Stage
from regrasp.session.referee import LostSignalError
from regrasp.session.run_models import RunModels
from regrasp.session.self_paced.gated_trigger import GatedTrigger
from regrasp.session.trial import Trial

SCORE = "score"

OnsetModels = RunModels[OnsetDecoder]


class IntentListener:
    """Call `hears` at each of its `step`s. `trial` tells the gates which arm is meant."""

    def __init__(self, stage: Stage[OnsetModels], decoder: OnsetDecoder, trial: Trial) -> None:
        self.step = max(1, round(decoder.step_s * stage.sfreq))
        self.confidence: Confidence | None = None
        self._stage, self._trial = stage, trial
        within = stage.samples(stage.level.gates.emg_within_s)
        self._trigger = GatedTrigger(decoder, stage.level.self_paced.threshold, within)
        self._n_scores = self._n_gaps = 0
        self._problem = ""

    @property
    def n_rejected(self) -> int:
        return self._trigger.n_rejected

    def hears(self, sample: int) -> bool:
        """Whether the samples before `sample` show an intent."""
        stage = self._stage
        stream = stage.models.stream_at(sample)
        score = stream.score()
        stage.log(Decision(sample, None if score is None else {SCORE: score}))
        self.confidence = None if score is None else Confidence(score, self._trigger.threshold)
        self._n_scores += 1
        if score is None:
            self._n_gaps, self._problem = self._n_gaps + 1, stream.problem
        if self._trigger.detects(sample, score):
            stage.note(Event(sample, DETECTION, run=self._trial.run.number, value=score))
        is_open = score is not None and stage.gates.is_open(self._trial)
        return self._trigger.confirms(sample, is_open=is_open)

    def check_signal(self) -> None:
        """Raise LostSignalError if hearing nothing says nothing about the patient."""
        if 2 * self._n_gaps > self._n_scores:
            raise LostSignalError(self._problem or "the signal is unusable")
