"""The patient's table and chair, and the cupboards and shelves round them."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from .design import FLOOR
from .finishes import BRASS, cloth, paint, wood
from .forms import Span, ball, box, lathe, slab, tube
from .model import Finish, Model, group
from .palette import CREAM, WALNUT

BOARD = -0.002  # the table's wood, which leaves the top of its mat at 0
_MAT_X, _MAT_Y = 0.485, 0.445
_OVERLAP = 0.0006


def table(timber: Finish, mat: Finish, hem: Sequence[tuple[float, Finish]]) -> Model:
    """`hem` gives the width and finish of each band round the mat, from the outside in."""
    top, cover = (-0.04, BOARD), (-0.004, 0)
    parts = [
        box((-0.48, 0.48), (-0.3, 0.44), (-0.04, -0.02), timber, detail=0),
        box((-0.48, 0.48), (-0.305, -0.298), top, timber, detail=0),
        box((-0.48, 0.48), (0.44, 0.48), top, timber, 0.003),
        *(box((side * 0.48, side * 0.6), (-0.305, 0.48), top, timber, 0.003) for side in (-1, 1)),
        *(leg(-0.04 - FLOOR, timber).at(x, y, FLOOR) for x, y in _corners(0.53, -0.23, 0.41)),
        chair(timber).at(0, -0.5),
    ]
    # Bands lie side by side: the software renderer cannot tell one laid on top from the mat.
    x, y = _MAT_X, _MAT_Y
    for width, finish in hem:
        wide = width + _OVERLAP
        parts += [
            box((s * x, s * (x - wide)), (-0.3, y), cover, finish, 1e-4, 0.2) for s in (-1, 1)
        ]
        parts.append(box((-x, x), (y - wide, y), cover, finish, 1e-4, 0.2))
        x, y = x - width, y - width
    return group(parts) + box((-x, x), (-0.3, y), cover, mat, 1e-4, 0.3)


def leg(height: float, finish: Finish) -> Model:
    radii = (0.014, 0.018, 0.028, 0.018, 0.03, 0.028)
    return lathe(np.c_[radii, np.array([0, 0.2, 0.7, 0.76, 0.82, 1]) * height], finish, 8)


def chair(timber: Finish) -> Model:
    seat = FLOOR + 0.44
    parts = [leg(0.42, timber).at(x, y, FLOOR) for x, y in _corners(0.18, -0.18, 0.18)]
    parts += [
        box((-0.22, 0.22), (-0.22, 0.22), (seat - 0.03, seat), timber, 0.012),
        box((-0.19, 0.19), (-0.17, 0.2), (seat, seat + 0.035), cloth("c8674a"), 0.016),
        box((-0.22, 0.22), (-0.26, -0.235), (seat + 0.36, seat + 0.43), timber, 0.01),
    ]
    for x in np.linspace(-0.18, 0.18, 5):
        parts.append(tube([(x, -0.2, seat), (x, -0.248, seat + 0.38)], 0.011, timber, rows=5))
    return group(parts)


def cupboards(x: Span, y: Span, top: float, colour: str, worktop: Finish) -> Model:
    """A run of drawers over panelled doors, facing -y."""
    front, finish = y[0] + 0.025, paint(colour)
    parts = [
        box(x, y, (top - 0.026, top), worktop, 0.006),
        box(x, (front, y[1]), (FLOOR, top - 0.026), finish, detail=0.2),
    ]
    face = (front - 0.012, front + 0.002)
    for start, end in pairwise(np.linspace(*x, round((x[1] - x[0]) / 0.3) + 1)):
        across, inner = (start + 0.008, end - 0.008), (start + 0.05, end - 0.05)
        middle, panel = (start + end) / 2, (front - 0.02, front)
        parts += [
            box(across, face, (top - 0.125, top - 0.036), finish, detail=0.6),
            box(across, face, (FLOOR + 0.07, top - 0.138), finish, detail=0.4),
            box(inner, panel, (FLOOR + 0.12, top - 0.18), finish, 0.007, 0.25),
            ball(0.012, BRASS, 9).at(middle, front - 0.026, top - 0.075),
        ]
    return group(parts)


def shelf(x: Span, wall: float, top: float, timber: Finish, depth: float = 0.11) -> Model:
    bracket = slab([(0, 0), (0, -0.06), (0.012, -0.06), (0.03, -0.025), (0.07, 0)], 0.012, timber)
    ends = (min(x) + 0.025, max(x) - 0.025)
    brackets = [bracket.turned(z=-90).at(end, wall, top - 0.014) for end in ends]
    return box(x, (wall - depth, wall), (top - 0.015, top), timber) + group(brackets)


def table_lamp(colour: str) -> Model:
    """Its bulb is 0.16 above its foot."""
    foot = [(0, 0), (0.03, 0), (0.048, 0.04), (0.036, 0.085), (0.01, 0.1), (0.008, 0.15)]
    lit = Finish("ffd98f", glow=0.92, is_thin=True, casts=False)
    shade = lathe([(0.078, 0.125), (0.066, 0.165), (0.046, 0.22)], lit, 24)
    shade = shade.painted(
        "fff6d8", lambda x, y, z: np.exp(-((x / 0.04) ** 2) - (z / 0.03 - 5.4) ** 2)
    )
    return lathe(foot, Finish(colour, gloss=0.9), 18) + shade


def books(colours: list[str]) -> Model:
    """Upright, in a row from x = 0."""
    row = []
    for i, colour in enumerate(colours):
        x, height = (0.022 * i, 0.022 * i + 0.021), 0.1 + 0.012 * np.sin(2.3 * i)
        row += [
            box(x, (-0.035, 0.035), (0, height), paint(colour), 0.004, 0.1),
            box(x, (-0.036, 0), (height - 0.03, height - 0.018), paint(CREAM), 0.003, 0),
        ]
    return group(row)


def crate(width: float, depth: float, height: float, colour: str = WALNUT) -> Model:
    x, y, timber = width / 2, depth / 2, wood(colour)
    parts = [box((-x, x), (-y, y), (0, 0.006), timber, detail=0.2)]
    for side, low in product((-1, 1), (0.04, 0.55)):
        z = (low * height, (low + 0.44) * height)
        parts += [
            box((-x, x), (side * y, side * (y + 0.007)), z, timber, 0.002, 0.2),
            box((side * x, side * (x - 0.007)), (-y, y), z, timber, 0.002, 0.2),
        ]
    return group(parts)


def _corners(x: float, near: float, far: float) -> list[tuple[float, float]]:
    return list(product((-x, x), (near, far)))
