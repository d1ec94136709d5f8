"""The bones of the right arm, shared by the model's builder and the game. The left is its mirror.

Metres. The wrist is the origin, +Y runs along the fingers, +Z leaves the back of the hand and the
thumb lies towards -X. Each joint's own frame has +Y along its bone and +Z out of its back.
"""

from dataclasses import dataclass
from math import cos, radians, sin

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Joint:
    name: str
    parent: str | None
    bind: Array  # (4, 4), from the joint's frame to the arm's, as the model is built
    radius: float  # of the flesh around it


def rotation(heading: float = 0.0, pitch: float = 0.0, roll: float = 0.0) -> Array:
    """A (4, 4) turn in degrees: towards -X, then upwards, then thumb-up about the bone."""
    ch, sh = cos(radians(heading)), sin(radians(heading))
    cp, sp = cos(radians(pitch)), sin(radians(pitch))
    cr, sr = cos(radians(roll)), sin(radians(roll))
    return np.array(
        [
            [ch * cr - sh * sp * sr, -sh * cp, ch * sr + sh * sp * cr, 0.0],
            [sh * cr + ch * sp * sr, ch * cp, sh * sr - ch * sp * cr, 0.0],
            [-cp * sr, sp, cp * cr, 0.0],
            [0.0, 0.0, 0.0, 1.0],
        ]
    )


def translation(x: float, y: float, z: float) -> Array:
    matrix = np.eye(4)
    matrix[:3, 3] = x, y, z
    return matrix


def moved(matrix: NDArray[np.floating], points: ArrayLike) -> Array:
    """A point, or (n, 3) points, carried by a (4, 4) matrix."""
    return np.asarray(np.asarray(points) @ matrix[:3, :3].T + matrix[:3, 3])


def _chain(
    names: list[str], start: Array, lengths_mm: list[float], radii_mm: list[float], parent: str
) -> list[Joint]:
    joints = []
    for name, along, radius in zip(names, np.cumsum([0, *lengths_mm]), radii_mm, strict=True):
        joints.append(Joint(name, parent, start @ translation(0, along / 1000, 0), radius / 1000))
        parent = name
    return joints


def _finger(
    name: str, knuckle_mm: list[float], heading: float, lengths_mm: list[float], girth: float
) -> list[Joint]:
    x, y, z = np.array(knuckle_mm) / 1000
    base = Joint(f"{name}-finger-metacarpal", "wrist", translation(x / 2, 0.02, 0), 0.016)
    parts = ["phalanx-proximal", "phalanx-intermediate", "phalanx-distal", "tip"]
    names = [f"{name}-finger-{part}" for part in parts]
    radii = [girth * radius for radius in (11.2, 9.5, 8.3, 7.2)]
    start = translation(x, y, z) @ rotation(heading)
    return [base, *_chain(names, start, lengths_mm, radii, base.name)]


# The joints that bend, then the tip, which lies one radius inside the end of the digit.
DIGITS: dict[str, list[Joint]] = {
    "thumb": _chain(
        ["thumb-metacarpal", "thumb-phalanx-proximal", "thumb-phalanx-distal", "thumb-tip"],
        translation(-0.019, 0.014, -0.005) @ rotation(38, -13, -52),
        [46, 32, 21],
        [17, 13, 10.8, 8.8],
        "wrist",
    )
}
_all = [Joint("forearm", None, np.eye(4), 0.026), Joint("wrist", "forearm", np.eye(4), 0.023)]
_all += DIGITS["thumb"]
for _name, (_metacarpal, *_phalanges) in {
    "index": _finger("index", [-25, 87, 1], 7, [42, 25, 16], 1.0),
    "middle": _finger("middle", [-3.5, 90, 3.5], 0, [46, 28, 17], 1.02),
    "ring": _finger("ring", [16, 85, 1.5], -7, [43, 27, 16], 0.96),
    "pinky": _finger("pinky", [33, 76, -2.5], -15, [34, 20, 15], 0.86),
}.items():
    DIGITS[_name] = _phalanges
    _all += [_metacarpal, *_phalanges]

FOREARM_LENGTH, UPPER_ARM_LENGTH = 0.265, 0.30
# The arm is placed by its wrist, so the upper arm hangs from the forearm, at the elbow.
_all.append(Joint("upper-arm", "forearm", translation(0, -FOREARM_LENGTH, 0), 0.047))

# OpenXR's 25 hand joints and the upper arm under a forearm; a parent comes before its children.
JOINTS: dict[str, Joint] = {joint.name: joint for joint in _all}
FINGERS = ("index", "middle", "ring", "pinky")
DIGIT_RADII = np.array([[joint.radius for joint in joints] for joints in DIGITS.values()])

# Each joint's frame in its parent's, as the model is built.
OFFSETS: dict[str, Array] = {
    name: np.linalg.inv(JOINTS[joint.parent].bind) @ joint.bind if joint.parent else joint.bind
    for name, joint in JOINTS.items()
}
