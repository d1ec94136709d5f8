"""Soft shadows on the table, worked out from the bones, so that every renderer can show them."""

from itertools import pairwise

import numpy as np

from regrasp.game.lighting import TO_LIGHT
from regrasp.game.motion import BALL_RADIUS
from regrasp.game.pose import Pose
from regrasp.game.skeleton import DIGITS, FINGERS, Array

# The part of the table that one arm can shade, with x measured outwards from the middle.
XS = np.linspace(0.0, 0.42, 128)
YS = np.linspace(-0.18, 0.38, 128)


def shadow(pose: Pose, ball: Array, *, mirrored: bool) -> Array:
    """How dark the table is, from 0 to 1, over (YS, XS)."""
    slant = TO_LIGHT[:2] / TO_LIGHT[2] * (-1 if mirrored else 1, 1)
    sun, sky = np.zeros((2, len(YS), len(XS)))
    for capsule in _capsules(pose, ball):
        centres, heights, radii = capsule[:, :2], capsule[:, 2], capsule[:, 3]
        _darken(sun, centres - heights[:, None] * slant, radii, 0.003 + 0.13 * heights, np.ones(2))
        if radii.max() > 0.0075:
            nearness = np.minimum(radii / np.maximum(heights, 1e-3), 1) ** 2
            _darken(sky, centres, radii * 0.9, 0.004 + 0.6 * radii, nearness)
    return np.asarray(0.6 * sun + 0.4 * sky)


def _capsules(pose: Pose, ball: Array) -> list[Array]:
    """Each is two rows of x, y, z and radius."""
    frames = pose.frames()

    def knot(name: str, radius: float, x: float = 0.0, y: float = 0.0) -> list[float]:
        return [*(frames[name] @ (x, y, 0, 1))[:3], radius]

    chains = [[knot(joint.name, joint.radius) for joint in joints] for joints in DIGITS.values()]
    for name, x in zip(FINGERS, (-0.011, -0.004, 0.006, 0.013), strict=True):
        chains.append([knot("wrist", 0.018, x, 0.012), knot(DIGITS[name][0].name, 0.014)])
    forearm = [(0.026, 0.0), (0.035, -0.09), (0.043, -0.15), (0.048, -0.55)]
    chains.append([knot("forearm", radius, y=y) for radius, y in forearm])
    chains.append([[*ball, BALL_RADIUS]] * 2)
    return [np.array(pair) for chain in chains for pair in pairwise(chain)]


def _darken(picture: Array, ends: Array, radii: Array, blur: Array, strength: Array) -> None:
    reach = (radii + blur).max()
    columns = slice(*np.searchsorted(XS, [ends[:, 0].min() - reach, ends[:, 0].max() + reach]))
    rows = slice(*np.searchsorted(YS, [ends[:, 1].min() - reach, ends[:, 1].max() + reach]))
    x, y = XS[columns] - ends[0, 0], YS[rows, None] - ends[0, 1]
    dx, dy = ends[1] - ends[0]
    along = ((x * dx + y * dy) / (dx * dx + dy * dy + 1e-12)).clip(0, 1)
    radius, soft, dark = (pair[0] + along * (pair[1] - pair[0]) for pair in (radii, blur, strength))
    inside = (0.5 + (radius - np.hypot(x - along * dx, y - along * dy)) / (2 * soft)).clip(0, 1)
    patch = picture[rows, columns]
    np.maximum(patch, dark * inside * inside * (3 - 2 * inside), out=patch)
