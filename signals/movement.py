"""Names of hands and of what they do."""

from typing import Literal, get_args

Side = Literal["left", "right"]
SIDES: tuple[Side, ...] = get_args(Side)

Cue = Literal["left", "right", "rest"]
CUES: tuple[Cue, ...] = get_args(Cue)

Movement = Literal["wrist-extension", "grasp", "extend-and-grasp"]
MOVEMENTS: tuple[Movement, ...] = get_args(Movement)
