"""Which arm a channel is on, going by its label."""

import re

from regrasp.signals.movement import SIDES, Side

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def side_of(name: str) -> Side | None:
    """By the word `left` or `right`, or else `L` or `R`, which can also stand for a muscle.

    None if it names neither side, or both.
    """
    words = [word.lower() for word in _WORD.findall(re.sub("(?i)emg", " ", name))]
    spelt = [side for side in SIDES if any(word.startswith(side) for word in words)]
    named = spelt or [side for side in SIDES if side[0] in words]
    return named[0] if len(named) == 1 else None
