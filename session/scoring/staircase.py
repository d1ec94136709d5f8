"""The difficulty between trials: as the therapist has set it, or adapting to a success rate."""

import math
from dataclasses import asdict, replace
from typing import Any

from scipy.special import bdtrc

from regrasp.game.messages import View
from regrasp.levels.difficulty import spans, time_allowed
from regrasp.levels.schema import Level
from regrasp.session.trial import Challenge, Trial

_STEP = 0.15  # of the way from the easiest to the hardest: a hit's step and a miss's together
_SIGNIFICANT = 0.05
_OF_DETECTION = ("hold_s", "time_s")  # the others have no bearing on false activations


class Staircase:
    """A hit steps up and a miss steps down, by amounts that cancel at the success rate.

    It is never easier than the rule for which the threshold was set, as the level's check sees to.
    """

    def __init__(self, level: Level) -> None:
        self.challenge: Challenge | None = None  # None while the level's own values hold
        self.difficulty = level.difficulty.start or 0.0  # from 0, the easiest, to 1
        self.wanted: float | None = None  # by the therapist, and not yet taken up
        self._has_start = level.difficulty.start is not None
        self._strictness = self.difficulty  # of detection, which may be kept from following it down
        self._rate, self._spans = level.difficulty.success_rate, spans(level)
        self._false_limit = _false_limit(level)
        self._n_rest = self._n_false = self._n_changes = 0
        self._played_at: list[float] = []

    def begin(self) -> str:
        """Before a run with feedback. Each change returns what is to be logged, if anything."""
        if self.challenge or not (self._rate or self._has_start):
            return ""
        self.challenge = self._challenge()
        aim = f"for a success rate of {self._rate:.0%}" if self._rate else "fixed"
        return f"Start, {aim}: {_changes(None, self.challenge)}"

    def take(self, trial: Trial) -> str:
        if trial.void_reason or trial.run.scripted:
            return ""
        if trial.cue == "rest":
            self._n_rest += 1
            self._n_false += trial.outcome == "false"
            return ""
        self._played_at.append(self.difficulty)
        if self._rate is None or self.challenge is None:
            return ""
        is_hit = trial.outcome == "hit"
        wanted = round(min(1.0, max(0.0, self.difficulty + _STEP * (is_hit - self._rate))), 4)
        reason = "Harder after a hit" if is_hit else "Easier after a miss"
        changes = self._move_to(wanted)
        return changes and f"{reason}, for a success rate of {self._rate:.0%}: {changes}"

    def take_up_wanted(self) -> str:
        """With a success rate, it adapts on from there."""
        wanted, self.wanted = self.wanted, None
        changes = "" if wanted is None else self._move_to(wanted)
        return changes and f"Difficulty set to {wanted:g}: {changes}"

    def dress(self, view: View) -> View:
        if (now := self.challenge) is None:
            return view
        return replace(view, target_size=now.target_size, target_distance=now.target_distance)

    def figures(self) -> dict[str, Any] | None:
        if self.challenge is None:
            return None
        return {
            "success_rate": self._rate,
            "bounds": {name: span._asdict() for name, span in self._spans.items()},
            "n_changes": self._n_changes,
            "n_attempts": len(self._played_at),
            "n_at_easiest": self._played_at.count(0),
            "n_at_hardest": self._played_at.count(1),
            "last": {"difficulty": self.difficulty, **asdict(self.challenge)},
        }

    def _move_to(self, wanted: float) -> str:
        is_held = wanted < self._strictness and self._is_past_false_limit()
        strictness = self._strictness if is_held else wanted
        if self.challenge and (wanted, strictness) == (self.difficulty, self._strictness):
            return ""
        if self.challenge is None:  # the attempts so far were at no difficulty
            self._played_at.clear()
        old, self.difficulty, self._strictness = self.challenge, wanted, strictness
        self.challenge, self._n_changes = self._challenge(), self._n_changes + 1
        held = (
            f". The hold and the time stay: {self._n_false} of {self._n_rest} rest trials were "
            f"false activations, against a limit of {self._false_limit:.0%}"
        )
        return _changes(old, self.challenge) + held * is_held

    def _challenge(self) -> Challenge:
        values = {}
        for name, span in self._spans.items():
            value = span.at(self._strictness if name in _OF_DETECTION else self.difficulty)
            values[name] = min(max(span), max(min(span), round(value, 2)))
        return Challenge(**values)

    def _is_past_false_limit(self) -> bool:
        """By more than luck explains."""
        luck = bdtrc(self._n_false - 1, self._n_rest, self._false_limit) if self._n_false else 1
        return bool(luck < _SIGNIFICANT)


def _changes(before: Challenge | None, after: Challenge) -> str:
    new = asdict(after)
    if before is None:
        return ", ".join(f"{name} {value:g}" for name, value in new.items())
    old = asdict(before)
    moved = (f"{name} {old[name]:g} to {new[name]:g}" for name in new if new[name] != old[name])
    return ", ".join(moved) or "no value moved"


def _false_limit(level: Level) -> float:
    """The share of rest trials that may earn feedback."""
    if level.protocol == "self-paced":
        return -math.expm1(-level.self_paced.false_per_minute * time_allowed(level)[1] / 60)
    return level.feedback.false_activation_rate
