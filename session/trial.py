"""One trial, and the tally of decisions that settles it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from regrasp.decoding.evidence import Evidence
from regrasp.decoding.hold import HoldRule
from regrasp.session.plan import Run
from regrasp.signals.chunk import Array
from regrasp.signals.movement import Cue

Outcome = Literal["hit", "miss", "rested", "false", "void"]


@dataclass
class Trial:
    """Times are sample numbers. A trial is void until it has been settled."""

    number: int  # within the session, from 1
    run: Run
    cue: Cue
    onset: int
    end: int
    outcome: Outcome = "void"
    void_reason: str = "the session was interrupted"
    points: int = 0
    model: int | None = None  # the number of the model that decided
    first_feedback: int | None = None
    stimulated: bool = False  # the device confirmed it
    spoilt_from: int | None = None  # no model may learn the samples from here on
    held: set[str] = field(default_factory=set)  # the classes that passed the hold rule
    # Forced choices, made with no knowledge of the cue.
    choice_whole_trial: str | None = None
    choice_before_feedback: str | None = None
    choice_during_feedback: str | None = None

    def spoil(self, sample: int) -> None:
        self.spoilt_from = sample if self.spoilt_from is None else min(self.spoilt_from, sample)


class Tally:
    """Follows a trial's decisions. `full_from` is the first whose window is all after the cue."""

    def __init__(
        self, trial: Trial, classes: Sequence[str], hold: HoldRule, full_from: int
    ) -> None:
        self.n_decisions = self.n_gaps = self.n_earned = 0
        self._trial, self._classes, self._hold, self._full_from = trial, classes, hold, full_from
        self._first_held: str | None = None
        self._all, self._full, self._during = (Evidence(len(classes)) for _ in range(3))

    def add(self, sample: int, probabilities: Array | None) -> bool:
        """Take the next decision, or None for a gap. Return whether it earns feedback."""
        trial = self._trial
        index = self._hold.update(sample, probabilities)
        if probabilities is None:
            self.n_gaps += 1
            return False
        self.n_decisions += 1
        self._all.add(probabilities)
        if sample >= self._full_from:
            self._full.add(probabilities)
        if trial.first_feedback is not None:
            self._during.add(probabilities)
        if index is None:
            return False
        held = self._classes[index]
        trial.held.add(held)
        self._first_held = self._first_held or held
        if held != trial.cue:
            return False
        self.n_earned += 1
        if trial.first_feedback is None:
            trial.first_feedback = sample
        return True

    def settle(self) -> None:
        trial = self._trial
        if trial.cue == "rest":
            trial.outcome = "false" if trial.held else "rested"
        else:
            trial.outcome = "hit" if trial.cue in trial.held else "miss"
        trial.choice_whole_trial = self._leader(self._full) or self._leader(self._all)
        # Stopping at the first hold of *either* hand keeps this at 50 % for a patient who does
        # nothing. Stopping when feedback begins would favour the cue.
        trial.choice_before_feedback = self._first_held or self._leader(self._all)
        trial.choice_during_feedback = self._leader(self._during)

    def _leader(self, evidence: Evidence) -> str | None:
        return self._classes[int(evidence.probabilities().argmax())] if evidence.count else None
