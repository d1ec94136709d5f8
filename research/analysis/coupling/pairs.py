"""Which pairs of electrode and muscle stand for a class of movement."""

from collections.abc import Sequence
from contextlib import suppress

from regrasp.decoding.emg.pairs import find_muscles, find_pairs
from regrasp.research.analysis.lesion import hand_of
from regrasp.research.analysis.scalp import Places, motor_channels
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

ROW_KEYS = ["class", "band", "channel", "muscle"]  # what names a row of the tables


def side_of(muscle: str) -> Side | None:
    """The arm that a muscle's label names."""
    with suppress(InputError):
        return next(iter(find_muscles([muscle], dict.fromkeys(SIDES, ""))))
    return None


def own_pairs(
    label: str,
    affected: Side | None,
    channels: Sequence[str],
    muscles: Sequence[str],
    places: Places,
) -> list[tuple[str, str]]:
    """The moving arm's muscles with the method's sites, over the opposite hemisphere.

    Where the arm is unknown, the sites are C3, Cz and C4.
    """
    hand = hand_of(label, affected)
    moving = [name for name in muscles if hand and side_of(name) == hand]
    moving = moving or [name for name in muscles if not (hand and side_of(name))]
    pairs = []
    for muscle in moving:
        side = side_of(muscle) or next((each for each in SIDES if each == hand), None)
        pairs += [(site, muscle) for site in _sites(side, channels, places)]
    return pairs


def _sites(side: Side | None, channels: Sequence[str], places: Places) -> list[str]:
    if side:
        with suppress(InputError):
            muscle = len(channels)
            found = find_pairs([*channels, "EMG"], {side: muscle}, range(muscle + 1))
            return [channels[row] for row, _ in found]
    return motor_channels(channels, places)
