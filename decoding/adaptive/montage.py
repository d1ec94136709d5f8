"""What the electrodes' places say, before any trial is seen, about where an attempt will show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.electrode_sites import standard_sites

MOST_COMPONENTS = 14
_FEWEST_CHANNELS = 3
# Degrees of arc. Neighbours in the 10-10 system are 18 apart.
_REACH, _HAND_AREA, _FOOT_AREA, _HAND_FOCUS, _SMOOTHING = 40.0, 22.0, 20.0, 14.0, 12.0
_FOOT_SHARE = 0.3


@dataclass(frozen=True)
class Prior:
    basis: Array  # channels × components: smooth maps, the most sensorimotor first
    relevance: Array  # each component's expected share in an attempt, up to 1
    hands: Array  # the left hand's cortex and the right's × components


def positions(ch_names: Sequence[str]) -> Array:
    """Channels × 3 on the unit sphere, y to the nose; NaN for a name that says no place."""
    known, nowhere = _standard(), np.full(3, np.nan)
    # A bipolar channel such as C3-P3 is placed at its first electrode.
    names = (canonical(canonical(name).partition("-")[0]) for name in ch_names)
    return np.array([known.get(name, nowhere) for name in names])


def are_known(places: Array) -> bool:
    """A few names fit by accident: BioSemi's 128 run from A1 to D32, through C3."""
    return bool(np.isfinite(places[:, 0]).mean() > 0.5)


def from_motor_strip(places: Array) -> Array:
    """Degrees from the nearer hand area or the vertex; 180 for an unknown place."""
    return np.asarray(np.nan_to_num(_arc(places, _areas()).min(axis=1), nan=180.0))


def sensorimotor(places: Array) -> NDArray[np.intp]:
    """The rows to decode from. Those by the eyes, the jaw and the visual cortex are not."""
    distance = from_motor_strip(places)
    count = max(_FEWEST_CHANNELS, int((distance < _REACH).sum()))
    return np.sort(np.argsort(distance, kind="stable")[:count])


def prior_for(places: Array) -> Prior:
    places = np.nan_to_num(places)
    distance = _arc(places, _areas())
    weight = _bell(distance[:, :2].min(axis=1), _HAND_AREA)
    weight += _FOOT_SHARE * _bell(distance[:, 2], _FOOT_AREA)
    maps, sizes, _ = np.linalg.svd(weight[:, None] * _bell(_arc(places, places), _SMOOTHING))
    basis = maps[:, :MOST_COMPONENTS]
    hands = _bell(distance[:, :2], _HAND_FOCUS).T @ basis
    # With no electrode near a hand's area, its map stays small instead of being made up.
    hands /= np.maximum(np.linalg.norm(hands, axis=1, keepdims=True), 0.3)
    return Prior(basis, sizes[:MOST_COMPONENTS] / sizes[0], hands)


def _areas() -> Array:
    """The cortex of the left hand, of the right hand, and of the feet."""
    at = _standard()
    areas = np.array([0.7 * at["c4"] + 0.3 * at["cp4"], 0.7 * at["c3"] + 0.3 * at["cp3"], at["cz"]])
    return np.asarray(areas / np.linalg.norm(areas, axis=1, keepdims=True))


def _arc(first: Array, second: Array) -> Array:
    return np.asarray(np.degrees(np.arccos(np.clip(first @ second.T, -1, 1))))


def _bell(distance: Array, width: float) -> Array:
    return np.asarray(np.exp(-0.5 * (distance / width) ** 2))


@cache
def _standard() -> dict[str, Array]:
    return {canonical(name): place for name, place in standard_sites().items()}
