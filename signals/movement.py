"""Names of hands and of what they do."""

import random
from collections.abc import Sequence
from typing import Literal, TypeVar, get_args

from regrasp.signals.errors import InputError

Side = Literal["left", "right"]
SIDES: tuple[Side, ...] = get_args(Side)

Name = TypeVar("Name", bound=str)

Cue = Literal["left", "right", "rest"]
CUES: tuple[Cue, ...] = get_args(Cue)

Movement = Literal[
    "wrist-extension",
    "grasp",
    "extend-and-grasp",
    "open-hand",
    "elbow",
    "reach",
    "targets",
    "grips",
    "free-arm",
    "take",
]
MOVEMENTS: tuple[Movement, ...] = get_args(Movement)

# The actions of one arm, for the movements that have several.
TARGETS = ("target-1", "target-2", "target-3", "target-4")  # from left to right
GRIPS = ("pinch", "key", "cylinder", "point")
FLEX, EXTEND = "flex", "extend"  # the elbow's two ways
# What can be taken, and where it stands: fractions of the picture, from its top left corner.
OBJECTS = {"cup": (0.25, 0.5), "ball": (0.5, 0.5), "block": (0.75, 0.5)}

# The hand's place on the table (x outwards, y forwards), the forearm's angle on it, its turn, and
# how far each digit is closed. A posture has one value for each, from -1 to 1, and rest is 0.
ARM_JOINTS = ("x", "y", "forearm", "pronation", "thumb", "index", "fingers")
Posture = tuple[float, ...]
AT_REST: Posture = (0.0,) * len(ARM_JOINTS)


def shuffled_cues(
    n_trials: int, seed: int | str, *, sides: Sequence[Side] = SIDES, rest_share: float = 0.0
) -> list[tuple[Cue, Side | None]]:
    """Each trial's cue and decoy, in a random order.

    A rest trial's decoy is the hand whose cue it shows; other trials have none. Movements and
    decoys are each balanced over `sides`.
    """
    if not sides or len(set(sides) & set(SIDES)) != len(sides):
        raise InputError(f"The sides must be left, right or both, once each; got {sides!r}.")
    return [*shuffled_classes(n_trials, seed, sides, rest_share)]


def shuffled_classes(
    n_trials: int, seed: int | str, classes: Sequence[Name], rest_share: float = 0.0
) -> list[tuple[Name | Literal["rest"], Name | None]]:
    """As `shuffled_cues`, for classes of any kind."""
    if not 0 <= rest_share <= 1:
        raise InputError(f"The share of rest trials must be from 0 to 1; got {rest_share}.")
    chance, n_rest = random.Random(seed), round(n_trials * rest_share)
    trials: list[tuple[Name | Literal["rest"], Name | None]] = []
    trials += [(name, None) for name in _balanced(n_trials - n_rest, classes, chance)]
    trials += [("rest", name) for name in _balanced(n_rest, classes, chance)]
    chance.shuffle(trials)
    return trials


def _balanced(n_trials: int, names: Sequence[Name], chance: random.Random) -> list[Name]:
    each, left_over = divmod(n_trials, len(names))
    return [*names] * each + chance.sample(names, left_over)


def minimum_jerk(fraction: float) -> float:
    """The share of its way that a smooth movement has come, after a `fraction` of its time."""
    t = min(1.0, max(0.0, fraction))
    return t**3 * (10 - 15 * t + 6 * t * t)
