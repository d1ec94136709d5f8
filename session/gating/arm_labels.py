"""Which arm a channel is on, going by its label."""

import re

from regrasp.signals.movement import SIDES, Side


def side_of(name: str) -> Side | None:
    """None if it has neither `left` nor `right`, nor `L` or `R`, as a word."""
    words = re.findall(r"[a-z]+", name.casefold().replace("emg", " "))
    return next((side for side in SIDES if side in words or side[0] in words), None)
