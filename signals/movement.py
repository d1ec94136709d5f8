"""Names of hands and of what they do."""

import random
from typing import Literal, get_args

Side = Literal["left", "right"]
SIDES: tuple[Side, ...] = get_args(Side)

Cue = Literal["left", "right", "rest"]
CUES: tuple[Cue, ...] = get_args(Cue)

Movement = Literal["wrist-extension", "grasp", "extend-and-grasp"]
MOVEMENTS: tuple[Movement, ...] = get_args(Movement)


def shuffled_sides(n_trials: int, seed: int | str) -> list[Side]:
    """Half for each hand, in a random order. An odd trial goes to either."""
    chance = random.Random(seed)
    sides = [*SIDES * (n_trials // 2), *chance.sample(SIDES, n_trials % 2)]
    chance.shuffle(sides)
    return sides
