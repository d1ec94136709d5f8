"""A dwarf apple tree, its fruit and a basket."""

from dataclasses import replace

import numpy as np

from regrasp.game.meshes import Mesh, blend, curve, joined, scaling, surface, tube, unit
from regrasp.game.props.parts import CREAM, mm, skywards
from regrasp.game.props.plants import GOLDEN_ANGLE, leaf, pot
from regrasp.game.skeleton import Array, rotation, translation
from regrasp.game.solids import Prop, Sphere

APPLE_RADIUS = 0.033
TWIG = np.array([0.072, -0.09, 0.138])  # from the foot of the tree to the top of its apple
CLOTH_HEIGHT = 0.036
_BARK = (0.43, 0.29, 0.19)
_CROWN = np.array([0.036, -0.005, 0.195])
_BASKET_RADIUS = 0.098


def _blossom() -> Mesh:
    angles = np.linspace(0, 2 * np.pi, 16)
    lobes = np.abs(np.sin(2.5 * angles)) ** 0.6 * 0.5 + 0.5
    edge = np.column_stack([lobes * np.cos(angles), lobes * np.sin(angles), 0.3 * lobes])
    points = np.array([0.0165, 0.005, 0.0])[:, None, None] * edge
    paint = np.array([(1.0, 0.94, 0.95), (1.0, 0.55, 0.68), (1.0, 0.85, 0.2)])
    return surface(points, paint.repeat(len(edge), axis=0), skywards(points))


_BLOSSOM = _blossom()


def _blush(points: Array) -> Array:
    x, y, z = (points / APPLE_RADIUS).T
    streaks = 0.07 * np.sin(9 * np.arctan2(y, x))
    skin = blend((0.86, 0.08, 0.10), (1.0, 0.62, 0.2), 0.1 - 0.5 * x + 0.25 * z + streaks)
    return np.asarray(skin + np.clip(8 * z - 6.6, 0, 1)[:, None] * ((0.8, 0.68, 0.2) - skin))


def _crown() -> Mesh:
    """Leaves on a spiral over a dark core, and blossom, which sets it off from a green garden."""
    n_leaves, radii = 30, np.array([0.052, 0.038, 0.03])
    core = Sphere(1.0, (0.13, 0.33, 0.15), 10).mesh().at(translation(*_CROWN) @ scaling(*radii))
    parts, chance = [core], np.random.default_rng(3)
    for i, up in enumerate(np.linspace(0.8, -0.6, n_leaves)):
        heading, level = GOLDEN_ANGLE * i, np.sqrt(1 - up * up)
        way = np.array([-np.sin(np.radians(heading)), np.cos(np.radians(heading)), 0]) * level
        point = _CROWN + radii * (way + np.array([0, 0, up])) * chance.uniform(0.85, 1.1)
        turn, tilt, light = chance.uniform(-1, 1, 3)
        pitch = 12 + 32 * up + 16 * tilt
        parts.append(leaf(point, heading + 35 * turn, pitch, 0.042, 0.98 + 0.2 * up + 0.1 * light))
    for i, up in enumerate(np.linspace(0.99, -0.3, 44)):
        heading, pitch = GOLDEN_ANGLE * i, np.degrees(np.arcsin(up))
        way = rotation(heading, pitch)
        if way[1, 1] < 0.55:  # the back is never seen
            point = _CROWN + (radii + chance.uniform(0.02, 0.028)) * way[:3, 1]
            facing = rotation(pitch=25) @ rotation(heading, 0.6 * (pitch - 90))
            blossom = _BLOSSOM.at(translation(*point) @ facing @ rotation(97 * i))
            parts.append(blossom.tinted((1, *[chance.uniform(0.82, 1.0)] * 2)))
    return joined(parts)


def _tree() -> Prop:
    trunk = curve([(0, 0, 0.04), (-0.014, 0.004, 0.1), (0.014, 0, 0.13), tuple(_CROWN)])
    end = TWIG + np.array([0, 0, 0.009])
    bough = curve([trunk[6], (0.04, -0.04, 0.19), (0.068, -0.086, 0.185), end])
    sprigs = [leaf(bough[i], heading, 25, 0.036, 1.12) for i, heading in [(6, 110), (7, -75)]]
    wood = tube(trunk, (0.009, 0.0065, 0.005), _BARK), tube(bough, (0.004, 0.0016), _BARK)
    solids = *pot(41, 54, CREAM), *wood
    return Prop((*solids, joined(sprigs), _crown()), shade=(0.02, 0.15, 0.04))


def _half_basket() -> Prop:
    """Each arm brings its own half, so the basket is whole whichever arm mirrors the other."""
    angles = np.linspace(-np.pi / 2, np.pi / 2, 31)
    outward = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    up, parts = np.array([0, 0, 1.0]), []
    for row in range(5):
        weave = (-1) ** row * np.cos(10 * (angles + np.pi / 2))[:, None]
        path = outward * (_BASKET_RADIUS - 0.018 + 0.004 * row + 0.0022 * weave)
        cane = tube(path + up * (0.004 + 0.0068 * row), 0.004, (0.84, 0.62, 0.33), 4)
        parts.append(cane.tinted(np.repeat(0.86 + 0.14 * weave, 5, axis=0)))
    for strand, colour in enumerate([(0.92, 0.72, 0.42), (0.74, 0.51, 0.26)]):
        twist = (8 * angles + np.pi * strand)[:, None]
        path = outward * (_BASKET_RADIUS + 0.003 * np.cos(twist))
        parts.append(tube(path + up * (0.037 + 0.003 * np.sin(twist)), 0.0042, colour, 4))
    return Prop((joined([*parts, _gingham()]),), shade=(0.0, 0.01, 0.085))


def _gingham() -> Mesh:
    """Squares pressed into a half disc. Doubled rows and columns keep their edges sharp."""
    xs, ys = (np.repeat(np.arange(first, 7), 2)[1:-1] for first in (0, -6))
    x, y = np.meshgrid(np.maximum(xs - 0.5, 0) / 5.5, ys / 6)
    stripes = np.add.outer(np.arange(len(ys)) // 2 % 2, np.arange(len(xs)) // 2 % 2)
    flat = np.dstack([x * np.sqrt(1 - y * y / 2), y * np.sqrt(1 - x * x / 2)])
    points = np.dstack([flat * (_BASKET_RADIUS - 0.002), np.full_like(x, CLOTH_HEIGHT)])
    colours = blend((1.0, 0.98, 0.93), (0.36, 0.56, 0.82), stripes / 2)
    cloth = surface(points, colours, unit(np.dstack([-flat, np.ones_like(x)])))
    return replace(cloth, colours=cloth.colours * (1 - 0.2 * (flat**2).sum(-1).reshape(-1, 1) ** 3))


_STALK = tube(curve(mm((0, 0, 26), (1, 0, 36), (0, 0, 42)), 4), 0.0015, _BARK)
APPLE = Prop(
    (Sphere(APPLE_RADIUS, _blush, 28, dimple=0.16), _STALK), APPLE_RADIUS, (0, 0, APPLE_RADIUS)
)
TREE = _tree()
HALF_BASKET = _half_basket()
