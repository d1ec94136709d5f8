"""The rule of a cued sham trial. The decoder runs as ever, but only judges the signal."""

from collections import deque
from dataclasses import dataclass, field

from regrasp.decoding.base import REST
from regrasp.session.events import Decision
from regrasp.session.referee import Referee
from regrasp.session.sham.timing import BorrowedTrial
from regrasp.signals.chunk import Array


@dataclass
class ShamReferee(Referee):
    borrowed: BorrowedTrial = field(default_factory=BorrowedTrial)

    def __post_init__(self) -> None:
        super().__post_init__()
        sfreq = self.decoder.sfreq
        self._own_hold = round(self.level.feedback.hold_s * sfreq)
        self._sample = self._clean_from = self.grid.start
        self._to_come = deque(self._within_challenge(sfreq))

    def decide(self, sample: int) -> Decision:
        self._sample = sample
        return super().decide(sample)

    def settle(self) -> None:
        super().settle()
        trial = self.trial
        if trial.cue == REST:
            trial.false_activation = float(self.borrowed.earned)
            trial.outcome = "false" if self.borrowed.earned else "rested"
        elif trial.outcome == "hit":
            trial.steadiness = self.borrowed.steadiness

    def _within_challenge(self, sfreq: float) -> list[range]:
        """A harder trial than the donor's starts later or is missed, as a real one would."""
        onset = self.trial.onset
        spans = [
            range(onset + round(start * sfreq), onset + round(stop * sfreq))
            for start, stop in self.borrowed.movements_s
        ]
        if not spans or self.trial.cue == REST or spans[0].start >= self._latest:
            return []
        delay = max(0, self._earliest - spans[0].start) if self._more_hold else 0
        return [range(span.start + delay, span.stop + delay) for span in spans]

    def _earn(self, held: str | None, probabilities: Array | None) -> None:
        """A gap ends a movement for good, and the next one needs a whole hold of clean signal."""
        sample, to_come = self._sample, self._to_come
        if not self._had_its_movement():
            self.usable = probabilities is not None
        if probabilities is None:
            self._clean_from = sample + self._step + self._own_hold
            if self.moving:
                to_come.popleft()
        while to_come and sample >= to_come[0].stop:
            to_come.popleft()
        is_due = bool(to_come) and sample in to_come[0] and sample >= self._clean_from
        if self._had_its_movement():
            is_due &= self.moving and self._n_moved < self._movement_steps
        self.moving, self.effort = is_due, float(is_due)

    def _choose(self, last: Array) -> None:
        """Feedback that came unasked has shaped the signal, so no choice counts as accuracy."""
