"""Turns the views that the engine sends, and a time, into what a frame holds. No graphics."""

from dataclasses import dataclass

from regrasp.game.messages import View
from regrasp.game.motion import minimum_jerk
from regrasp.signals.movement import SIDES, Side

DEMONSTRATION_S = 1.0
GHOST_FADE_S = 0.15
REWARD_S = 0.5
_STILL = ("fixation", "ready")


@dataclass(frozen=True)
class Ghost:
    side: Side
    seconds: float  # into the movement
    opacity: float


@dataclass(frozen=True)
class Frame:
    """Equal frames look the same, so a still scene need not be drawn again."""

    view: View
    hands: dict[Side, float]  # seconds into the movement; 0 is rest
    ghost: Ghost | None
    reward: float  # how far the reward has grown, from 0 to 1


@dataclass(frozen=True)
class _Hand:
    """Plays the movement while earned. Otherwise it retraces it, which puts the ball back too."""

    moving: bool = False
    since: float = 0.0
    origin: float = 0.0

    def seconds(self, time: float, duration: float) -> float:
        elapsed = max(time - self.since, 0.0)
        if self.moving:
            return min(self.origin + elapsed, duration)
        return self.origin * (1 - minimum_jerk(elapsed / (0.4 + 0.5 * self.origin)))


class Timeline:
    def __init__(self, duration: float) -> None:
        """`duration` is that of the whole movement, in seconds."""
        self.view = View("waiting")
        self._duration = duration
        self._hands = dict.fromkeys(SIDES, _Hand())
        self._entered = 0.0
        self._cued = 0.0
        self._ghost_until: float | None = None

    def show(self, time: float, view: View) -> bool:
        """Take the view that stands from `time` on. Return whether it begins a phase."""
        before, self.view = self.view, view
        begins = view.phase != before.phase or (
            view.phase == "cue" and (view.cue, view.trial) != (before.cue, before.trial)
        )
        if begins:
            self._entered = time
            if view.phase == "cue":
                self._cued = time
            # A short cue's demonstration runs on into feedback.
            runs_on = (before.phase, view.phase) == ("cue", "feedback")
            self._ghost_until = max(time, self._cued + DEMONSTRATION_S) if runs_on else None
        if view.moving and self._ghost_until is not None:
            self._ghost_until = min(self._ghost_until, time)

        for side, hand in self._hands.items():
            moving = view.moving == side
            if view.phase in _STILL and not moving:
                self._hands[side] = _Hand()
            elif moving != hand.moving:
                self._hands[side] = _Hand(moving, time, hand.seconds(time, self._duration))
        return begins

    def frame(self, time: float) -> Frame:
        hands = {side: hand.seconds(time, self._duration) for side, hand in self._hands.items()}
        rewarded = self.view.phase == "rest" and self.view.earned > 0
        reward = minimum_jerk((time - self._entered) / REWARD_S) if rewarded else 0.0
        return Frame(self.view, hands, self._ghost(time), reward)

    def _ghost(self, time: float) -> Ghost | None:
        if self.view.phase == "cue":
            opacity = 1.0
        elif self._ghost_until is not None:
            opacity = 1 - minimum_jerk((time - self._ghost_until) / GHOST_FADE_S)
        else:
            return None
        if self.view.cue is None or self.view.cue == "rest" or opacity <= 0:
            return None
        done = min(max(time - self._cued, 0.0) / DEMONSTRATION_S, 1.0)
        return Ghost(self.view.cue, done * self._duration, opacity)
