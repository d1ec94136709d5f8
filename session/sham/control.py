"""A running session's part in a controlled study: whose timing it follows, and who may know."""

import random
from collections import Counter
from typing import Any

from regrasp.session.sham.timing import BorrowedTrial, Timing
from regrasp.session.trial import Trial

SHAM = "sham"  # the event at the cue of each such trial, and the detail of its feedback

# They compare a self-paced level's detections with the patient's own onsets.
_NOT_OF_DETECTIONS = ("onsets_from", "rating")


class Control:
    """For one protocol. With no `timing`, the decoder gives the feedback."""

    def __init__(self, timing: Timing | None = None, *, blind: bool = False) -> None:
        self.timing, self.is_blind = timing, blind
        self._n_played = Counter[bool]()  # by whether they were rest trials

    @property
    def is_study(self) -> bool:
        return self.is_blind or self.timing is not None

    def borrowed(self, trial: Trial) -> BorrowedTrial:
        """The nth attempt follows the donor's nth attempt, and likewise with rest trials.

        A donor that runs out is gone through again in a new order, which keeps its hit rate and
        gives the patient no pattern to learn.
        """
        assert self.timing is not None
        is_rest = trial.cue == "rest"
        if not (lent := self.timing.rests if is_rest else self.timing.attempts):
            return BorrowedTrial()
        lap, index = divmod(self._n_played[is_rest], len(lent))
        # Of the generator's methods, only `random` gives the same in every version of Python.
        chance = random.Random(lap)
        return (sorted(lent, key=lambda _: chance.random()) if lap else lent)[index]

    def take(self, trial: Trial) -> None:
        """A void trial leaves its timing to the next."""
        self._n_played[trial.cue == "rest"] += trial.sham and not trial.void_reason

    def marked(self, figures: dict[str, Any]) -> dict[str, Any]:
        """A protocol's figures with the arm, and with none that would take sham for skill."""
        figures = figures | {"sham": self.timing is not None, "blind": self.is_blind}
        if self.timing and (own := figures.get("self_paced")):
            figures["self_paced"] = dict.fromkeys(own) | {k: own[k] for k in _NOT_OF_DETECTIONS}
        return figures
