"""Which arm a channel is on, going by its label."""

import re

from regrasp.signals.movement import SIDES, Side


def side_of(name: str) -> Side | None:
    """By the word `left` or `right`, or else `L` or `R`, which can also stand for a muscle."""
    label = name.casefold()
    words = re.findall(r"[a-z]+", label.replace("emg", " "))
    named = [side for side in SIDES if side in label] or [s for s in SIDES if s[0] in words]
    return named[0] if named else None
