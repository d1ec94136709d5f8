"""How the digits close on a surface, quickly enough to do so between two frames. No graphics."""

import numpy as np

from regrasp.game.pose import Distance
from regrasp.game.skeleton import DIGIT_RADII, DIGITS, OFFSETS, Array

_ROOTS = np.array([joints[0].bind for joints in DIGITS.values()])
_LENGTHS = np.array([[OFFSETS[j.name][1, 3] for j in joints[1:]] for joints in DIGITS.values()])
# Where along each bone it feels for the surface.
_SHORT_OF_END = np.linspace([0.5, 0.7, 0.85], 0.0, 4, axis=1)
_RADII = DIGIT_RADII[:, 1:, None] - _SHORT_OF_END * np.diff(DIGIT_RADII)[..., None]
_RADII[0, 2] += 0.001  # the pad of the thumb
_STEPS = np.linspace(0, 1, 11)[:, None]


def closed(hand: Array, opened: Array, limits: Array, surface: Distance) -> Array:
    """`Pose.digits`, each bent from `opened` towards its `limits` until it meets `surface`.

    When a bone touches, the joints above it stop and those below it go on, as in a real grip.
    """
    roots, digits = hand @ _ROOTS, opened.copy()
    first_free = np.zeros(len(digits), int)
    while (first_free < 3).any():
        is_free = np.arange(3) >= first_free[:, None]
        ways = (limits - digits) * is_free[:, [0, 0, 1, 2]]
        gaps = _gaps(roots, digits[:, None] + _STEPS * ways[:, None], surface)
        for row in np.flatnonzero(first_free < 3):
            share, bone = _first_touch(gaps[row, :, first_free[row] :])
            digits[row] += share * ways[row]
            first_free[row] += bone + 1
    return digits


def _first_touch(gaps: Array) -> tuple[float, int]:
    """From (steps, bones) gaps: how much of the way is free, and which bone then touches."""
    least = gaps.min(axis=1)
    if least.min() >= 0:
        return 1.0, 2
    step = int(np.argmax(least < 0))
    back = least[step] / (least[step] - least[step - 1]) if step else 0.0
    return (step - back) / (len(gaps) - 1), int(gaps[step].argmin())


def _gaps(roots: Array, angles: Array, surface: Distance) -> Array:
    """For (digits, steps, 4) angles, each bone's distance from the surface: (digits, steps, 3)."""
    turns, bends = np.radians(angles[..., :1]), np.radians(angles[..., 1:]).cumsum(axis=-1)
    level = np.cos(bends)
    bones = np.stack([-np.sin(turns) * level, np.cos(turns) * level, -np.sin(bends)], axis=-1)
    bones = (bones * _LENGTHS[:, None, :, None]) @ roots[:, None, :3, :3].swapaxes(-1, -2)
    ends = roots[:, None, None, :3, 3] + bones.cumsum(axis=2)
    feelers = ends[..., None, :] - _SHORT_OF_END[..., None] * bones[..., None, :]
    distances = surface(feelers.reshape(-1, 3)).reshape(feelers.shape[:-1])
    return np.asarray((distances - _RADII[:, None]).min(axis=-1))
