"""The three movements, as overlapping minimum-jerk strokes of the right arm. No graphics."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from regrasp.game.pose import Pose, close_on, sphere, table
from regrasp.game.skeleton import Array
from regrasp.signals.movement import Movement

BALL_RADIUS = 0.033
BALL_HOME = np.array([0.125, 0.238, BALL_RADIUS])
_BALL_IN_HAND = np.array([-0.014, 0.083, -0.0165 - BALL_RADIUS, 1.0])
_PARTS = ("position", "forearm", "wrist", "digits")


def minimum_jerk(fraction: float) -> float:
    """The share of a smooth movement that is done after `fraction` of its time."""
    t = min(max(fraction, 0.0), 1.0)
    return t**3 * (10 - 15 * t + 6 * t * t)


@dataclass(frozen=True)
class Stroke:
    """Carries the named parts of the pose from `origin` to `target`, on top of other strokes."""

    start: float
    end: float
    origin: Pose
    target: Pose
    parts: tuple[str, ...] = _PARTS


@dataclass(frozen=True)
class Motion:
    strokes: tuple[Stroke, ...]
    holds_from: float | None = None  # when the ball starts to follow the hand

    @property
    def duration(self) -> float:
        return max(stroke.end for stroke in self.strokes)

    def pose(self, seconds: float) -> Pose:
        """The pose `seconds` into the movement; at 0 the arm rests."""
        values = {part: getattr(self.strokes[0].origin, part).copy() for part in _PARTS}
        for stroke in self.strokes:
            done = minimum_jerk((seconds - stroke.start) / (stroke.end - stroke.start))
            for part in stroke.parts:
                values[part] += done * (getattr(stroke.target, part) - getattr(stroke.origin, part))
        return Pose(**values)

    def holds_ball(self, seconds: float) -> bool:
        return self.holds_from is not None and seconds > self.holds_from

    def ball(self, seconds: float) -> Array:
        """The ball's centre."""
        if not self.holds_ball(seconds):
            return BALL_HOME
        return np.asarray(self.pose(seconds).frames()["wrist"] @ _BALL_IN_HAND)[:3]


@cache
def motion(movement: Movement) -> Motion:
    rest = _rest()
    extended = Pose(
        rest.position + np.array([0, 0, 0.003]),
        rest.forearm,
        np.array([0.0, 55]),
        np.array(
            [[0.0, -10, -6, -10], [7, -4, 3, 2], [1, -4, 3, 2], [-5, -4, 3, 2], [-11, -3, 3, 2]]
        ),
    )
    opening = (
        Stroke(0.0, 0.55, rest, extended, ("position", "wrist")),
        Stroke(0.0, 0.4, rest, extended, ("digits",)),
    )
    if movement == "wrist-extension":
        return Motion(opening)

    around, grip = _grip()
    beside = replace(around, position=around.position + np.array([0.03, -0.012, 0.022]))
    lifted = replace(
        grip,
        position=grip.position + np.array([0.012, -0.05, 0.075]),
        forearm=grip.forearm + np.array([0, 12, 42]),
    )

    def fetch(origin: Pose, start: float, shaped: float, held: float) -> tuple[Stroke, ...]:
        return (
            Stroke(start, shaped, origin, beside, ("forearm", "wrist", "digits")),
            Stroke(start, held - 0.4, origin, beside, ("position",)),
            Stroke(held - 0.6, held - 0.2, beside, around),
            Stroke(held - 0.35, held, around, grip),
            Stroke(held, held + 0.6, grip, lifted),
        )

    if movement == "grasp":
        raised = replace(rest, position=rest.position + np.array([0.01, 0, 0.03]))
        return Motion((Stroke(0.0, 0.3, rest, raised), *fetch(raised, 0.0, 0.5, 1.15)), 1.15)
    return Motion((*opening, *fetch(extended, 0.65, 1.2, 1.65)), 1.65)


def _rest() -> Pose:
    flat = Pose(np.array([0.185, 0.0, 0.029]), np.array([14.0, -6, 6]), np.array([-4.0, 17]))
    flat.digits[0] = -14, -12, 0, 0
    relaxed = [
        [-14, 25, 16, 20],
        [-3, 26, 36, 18],
        [0, 26, 38, 18],
        [3, 26, 38, 18],
        [5, 24, 36, 18],
    ]
    return close_on(flat, table, np.array(relaxed))


def _grip() -> tuple[Pose, Pose]:
    """The open hand at the ball, and the hand closed on it, rolled so that the eye sees in."""
    open_digits = [[-14, 8, -8, -8], [5, 0, 10, 6], [0, 0, 10, 6], [-2, 2, 10, 6], [-4, 4, 10, 6]]
    pose = Pose(
        np.zeros(3), np.array([14.0, -3, 52]), np.array([-4.0, 22]), np.array(open_digits, float)
    )
    pose = replace(pose, position=BALL_HOME - (pose.frames()["wrist"] @ _BALL_IN_HAND)[:3])
    closed = [
        [-14, 35, 40, 60],
        [2, 60, 80, 55],
        [2, 60, 80, 55],
        [6, 62, 80, 55],
        [14, 62, 75, 50],
    ]
    ball = sphere(BALL_HOME, BALL_RADIUS)
    return pose, close_on(pose, lambda p: np.minimum(ball(p), table(p)), np.array(closed))
