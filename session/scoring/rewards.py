"""What the patient is shown of their score: points, stars, streaks, bests and a growing place."""

import math
from dataclasses import dataclass, replace

from regrasp.game.messages import GROWTH_STEPS, View
from regrasp.session.trial import Score, Trial

# Every trial sows, and a success sows more. 240 trials come to 5 or 6 steps, whatever the skill.
_SEEDS_FOR_TRYING, _SEEDS_FOR_SUCCESS, _SEEDS_A_STEP = 2, 3, 120
_SHORTEST_BEST_STREAK = 3  # or each of a first session's first trials would be a record


@dataclass(frozen=True)
class Standing:
    """A patient's, in one level and its place."""

    best_score: int = 0
    best_streak: int = 0
    growth: int = 0


class Rewards:
    """Only `take` changes it, at a trial's end, so nothing moves while a baseline is read."""

    def __init__(self) -> None:
        self.before = Standing()  # when the session began
        self.longest_streak = self.n_scored = 0
        self._score = self._stars = self._streak = self._hits = self._attempts = self._seeds = 0
        self._last, self._is_best_streak = Score(), False

    @property
    def standing(self) -> Standing:
        before = self.before
        return Standing(
            max(before.best_score, self._score),
            max(before.best_streak, self.longest_streak),
            min(GROWTH_STEPS, before.growth + math.ceil(self._seeds / _SEEDS_A_STEP)),
        )

    def take(self, trial: Trial) -> None:
        self._last, self._is_best_streak = trial.score, False
        if trial.void_reason or trial.run.scripted:
            return
        self.n_scored += 1
        self._score += trial.score.points
        self._stars += trial.score.stars
        self._attempts += trial.outcome in ("hit", "miss")
        self._hits += trial.outcome == "hit"
        self._seeds += _SEEDS_FOR_SUCCESS if trial.is_success else _SEEDS_FOR_TRYING
        self._streak = self._streak + 1 if trial.is_success else 0
        to_beat = max(self.standing.best_streak, _SHORTEST_BEST_STREAK - 1)
        self._is_best_streak = self._streak > to_beat
        self.longest_streak = max(self.longest_streak, self._streak)

    def dress(self, view: View) -> View:
        standing, is_after_trial = self.standing, view.phase == "rest"
        is_best_score = view.phase == "end" and self._score > self.before.best_score
        return replace(
            view,
            earned=self._last.points if is_after_trial else 0,
            stars=self._last.stars if is_after_trial else 0,
            is_best=(is_after_trial and self._is_best_streak) or is_best_score,
            score=self._score,
            total_stars=self._stars,
            hits=self._hits,
            played=self._attempts,
            streak=self._streak,
            best_streak=standing.best_streak,
            best_score=self.before.best_score,
            growth=standing.growth,
        )
