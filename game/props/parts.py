"""Colours, simple parts and marks that many props share."""

import numpy as np

from regrasp.game.meshes import Mesh, Paint, tube
from regrasp.game.outlines import Colour, band, circle
from regrasp.game.skeleton import Array
from regrasp.game.solids import Mark, Turned

CREAM = (1.0, 0.97, 0.88)
GOLD = (1.0, 0.80, 0.24)
BRASS = (0.93, 0.72, 0.28)
SLATE = (0.12, 0.21, 0.25)
BEECH = (0.93, 0.79, 0.56)
WALNUT = (0.47, 0.29, 0.18)
RED = (0.88, 0.18, 0.16)
BLUE = (0.22, 0.48, 0.88)
GREEN = (0.27, 0.66, 0.36)
TEAL = (0.16, 0.56, 0.60)


def mm(*points: tuple[float, ...]) -> Array:
    return np.array(points, np.float64) / 1000


def skywards(points: Array) -> Array:
    """A normal for each point, straight up, so that all are lit alike."""
    return np.broadcast_to((0.0, 0.0, 1.0), points.shape).copy()


def drum(radius: float, low: float, high: float, paint: Paint, n_sides: int = 28) -> Turned:
    """In millimetres, with a bevelled top."""
    bevel = min(2, (high - low) / 2, radius / 3)
    rim = (radius, high - bevel), (radius - bevel, high)
    return Turned(mm((0, low), (radius, low), *rim, (0, high)), paint, n_sides=n_sides)


def hoop(radius: float, height: float, girth: float, paint: Paint, n_sides: int = 28) -> Turned:
    """In millimetres."""
    return Turned(circle(girth / 1000, 6) + mm((radius, height)), paint, n_sides=n_sides)


def rod(start: tuple[float, ...], end: tuple[float, ...], radius: float, paint: Paint) -> Mesh:
    """In millimetres."""
    first, last = mm(start, end)
    return tube(np.linspace(first, last, 3), radius / 1000, paint, 10)


def ring(inner: float, outer: float, colour: Colour) -> tuple[tuple[Array, Colour], ...]:
    """A mark's layers."""
    return tuple((band(inner, outer, start, start + 180), colour) for start in (0, 180))


def pool(radius: float) -> Mark:
    """The light under whatever is asked for. Its dark rim shows on a pale table."""
    rim = (circle(radius + 0.004), SLATE)
    return Mark((rim, (circle(radius), GOLD), (circle(radius - 0.009), CREAM)))
