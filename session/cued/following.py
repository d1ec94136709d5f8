"""Continuous feedback from a cued decoder: the hand opens as far as the attempt is clear."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from regrasp.game.messages import View
from regrasp.session.cued.trial_player import TrialPlayer
from regrasp.session.referee import Referee
from regrasp.session.summary import mean_measures
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Array

_SMOOTHING_S = 0.6
_SHUT = 0.02  # a closing hand would otherwise never arrive
_SCRIPTED_OPENING_S = 1.5


class Follower(Referee):
    """The opening heads for the decoder's margin over its threshold, which rest sets.

    A rest trial's opening is worked out alike, and moves nothing.
    """

    _opening = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._is_single = False
        self._openings: list[float] = []

    def settle(self) -> None:
        super().settle()
        openings = self._openings or [0.0]
        self.trial.extent = max(openings)
        self.trial.measures |= {
            "share_of_time": fmean(opening > 0 for opening in openings),
            "mean_opening": fmean(openings),
        }

    def _earn(self, held: str | None, probabilities: Array | None) -> None:
        trial, self.usable = self.trial, probabilities is not None
        is_rest = trial.cue == "rest"
        if probabilities is None or self._is_interrupted():
            self._opening = 0.0
        else:
            is_shown = held is not None and held == (trial.decoy or held if is_rest else trial.cue)
            given = trial.challenge.assistance if trial.challenge else 0.0
            goal = given + (1 - given) * self._rule.margin(probabilities) if is_shown else 0.0
            self._opening -= (goal - self._opening) * math.expm1(-self._step_s / _SMOOTHING_S)
            if not is_shown and self._opening < _SHUT:
                self._opening = 0.0
        self._openings.append(self._opening)
        self.effort = 0.0 if is_rest else self._opening
        self.moving = self.effort > 0


class FollowingPlayer(TrialPlayer):
    referee = Follower

    def dress(self, view: View) -> View:
        extent = self.effort
        if self.trial.run.scripted:
            moved = self._position() - self._moving_from
            extent = min(1.0, moved / self._stage.samples(_SCRIPTED_OPENING_S))
        return replace(super().dress(view), extent=extent if self.moving else 0.0)


def opening_figures(trials: Sequence[Trial]) -> dict[str, Any]:
    """In rest trials, of the opening that would have been."""
    return {
        "attempts": mean_measures([trial for trial in trials if trial.cue != "rest"]),
        "rest": mean_measures([trial for trial in trials if trial.cue == "rest"]),
    }
