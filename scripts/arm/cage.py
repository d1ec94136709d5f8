"""The coarse cage of the hand and forearm: rings of points, joined by quads.

A ring of the palm has nine points across the back, from thumb to little finger, then nine back
across the palm. Each finger grows from three of each. The thumb grows from a hole in the side.
"""

from itertools import pairwise

import numpy as np

from regrasp.game.skeleton import DIGITS, FINGERS, Array, Joint

from .mesh import Mesh, at, bound_to, smoothstep

# y, thumb edge, little-finger edge, back, palm, and how far the section is from an ellipse
_SECTIONS = [
    (-150, -38, 38, 32, -33, 0.0),
    (-85, -33, 32, 24.5, -25.5, 0.0),
    (-36, -28, 27.5, 19, -19.5, 0.2),
    (-12, -27.5, 27, 17.5, -18.5, 0.3),
    (9, -32, 32, 17, -22, 0.5),
    (36, -35, 41, 16.5, -19, 0.8),
    (62, -37, 43, 15.5, -14.5, 1.0),
]
_THUMB_ROWS = (4, 5, 6)
_Ring = tuple[Joint, float, tuple[float, ...], Array]  # its joint, y, size and weights


class _Cage:
    def __init__(self) -> None:
        self.points: list[Array] = []
        self.weights: list[Array] = []
        self.quads: list[list[int]] = []

    def add(self, point: Array, weights: Array) -> int:
        self.points.append(point)
        self.weights.append(weights)
        return len(self.points) - 1

    def bridge(self, near: list[int], far: list[int]) -> None:
        for (a, d), (b, c) in pairwise(zip([*near, near[0]], [*far, far[0]], strict=True)):
            self.quads.append([a, b, c, d])

    def cap(self, ring: list[int], point: Array, weights: Array) -> None:
        centre = self.add(point, weights)
        for i in range(0, len(ring), 2):
            self.quads.append([ring[i], ring[i + 1], ring[(i + 2) % len(ring)], centre])

    def mesh(self) -> Mesh:
        used, quads = np.unique(self.quads, return_inverse=True)
        return Mesh(np.array(self.points)[used], quads.reshape(-1, 4), np.array(self.weights)[used])


def cage() -> Mesh:
    result = _Cage()
    rings = [_section(result, *section) for section in _SECTIONS]
    rings += [_knuckles(result, -3, -5, 13, -15.5, 0.3), _knuckles(result, 11, 18, 8, -9.5, 0.85)]
    for near, far in pairwise(rings):
        result.bridge(near, far)
    for i, name in enumerate(FINGERS):
        base = [rings[-1][k] for k in (2 * i, 2 * i + 1, 2 * i + 2, 15 - 2 * i, 16 - 2 * i)]
        _finger(result, [*base, rings[-1][17 - 2 * i]], DIGITS[name])
    _thumb(result, *(rings[row] for row in _THUMB_ROWS))
    return result.mesh()


def _shared(near: str, far: str, amount: float) -> Array:
    """The weights of a point that follows `far` by `amount`, and `near` by the rest."""
    return (1 - amount) * bound_to(near) + amount * bound_to(far)


def _section(
    cage: _Cage, y: float, left: float, right: float, back: float, palm: float, boxy: float
) -> list[int]:
    angles = np.radians(np.linspace(167, 13, 9))
    across = (1 - boxy) * np.cos(angles) + boxy * np.linspace(-1, 1, 9)
    height = (1 - boxy) * np.sin(angles) + boxy * (1 - 0.62 * np.abs(across) ** 2.6)
    xs = (left + right) / 2 + across * (right - left) / 2
    ys = y - (y > 50) * 8 * smoothstep(0, 1, across)
    weights = _shared("forearm", "wrist", float(smoothstep(-26, 20, y)))
    upper = np.column_stack([xs, ys, back * height])
    lower = np.column_stack([xs, ys, palm * height ** (1 - 0.5 * boxy)])
    return [cage.add(point, weights) for point in [*upper, *lower[::-1]]]


def _knuckles(
    cage: _Cage, back_y: float, palm_y: float, back_z: float, palm_z: float, follow: float
) -> list[int]:
    """A ring that follows the arch of the knuckles, and by `follow` the fingers' movement."""
    joints = [DIGITS[name][0] for name in FINGERS]
    weights = [_shared(str(joint.parent), joint.name, follow) for joint in joints]
    is_web = follow > 0.5
    ring = []
    for y, z, order in ((back_y, back_z, 1), (palm_y, palm_z, -1)):
        middle_y = (back_y + palm_y) / 2
        crest_z = z * 1.3 if is_web else z
        crests = [at(j.name, 0, y, crest_z * j.radius / 0.0112) for j in joints]
        row = [(at(joints[0].name, -12, middle_y, z * 0.55), weights[0])]
        for i, joint in enumerate(joints):
            row.append((crests[i], weights[i]))
            if i < 3:
                between = (at(joint.name, 0, y, 0) + at(joints[i + 1].name, 0, y, 0)) / 2
                between[2] += z * (0.7 if is_web else 0.85)
                row.append((between, (weights[i] + weights[i + 1]) / 2))
        row.append((at(joints[3].name, 10.5, middle_y, z * 0.5), weights[3]))
        ring += [cage.add(*entry) for entry in row[::order]]
    return ring


def _length(near: Joint, far: Joint) -> float:
    return float(np.linalg.norm(at(far.name) - at(near.name)))


def _ring(
    cage: _Cage, joint: Joint, y: float, size: tuple[float, ...], angles: Array, weights: Array
) -> list[int]:
    """`size` is the half-width, and the depth of the back and of the pad, in joint radii."""
    # Subdivision shrinks a ring of n points by this factor.
    radius = joint.radius * 1000 * 3 / (2 + np.cos(2 * np.pi / len(angles)))
    width, back, pad = np.array(size) * radius
    return [
        cage.add(at(joint.name, width * x, y, z * (back if z > 0 else pad)), weights)
        for x, z in zip(np.cos(angles), np.sin(angles), strict=True)
    ]


def _extend(cage: _Cage, ring: list[int], angles: Array, rings: list[_Ring]) -> list[int]:
    """Join each of `rings` to the one before it, and return the last."""
    for joint, y, size, weights in rings:
        ring, near = _ring(cage, joint, y, size, angles, weights), ring
        cage.bridge(near, ring)
    return ring


def _last_joint(cage: _Cage, ring: list[int], joints: list[Joint], angles: Array) -> None:
    middle, distal, tip = joints[-3:]
    own = bound_to(distal.name)
    end = tip.radius * 1000
    rings: list[_Ring] = [
        (distal, 0, (1.02, 0.95, 0.86), _shared(middle.name, distal.name, 0.5)),
        (distal, 7, (0.97, 0.76, 0.98), own),
        (tip, -1, (1.1, 0.8, 1.08), own),
        (tip, end * 0.85, (0.76, 0.62, 0.6), own),
    ]
    cage.cap(_extend(cage, ring, angles, rings), at(tip.name, 0, end * 1.15, 0.5), own)


def _finger(cage: _Cage, ring: list[int], joints: list[Joint]) -> None:
    proximal, middle, distal, _ = joints
    angles = np.radians([150, 90, 30, -30, -90, -150])
    first, second = _length(proximal, middle), _length(middle, distal)
    rings: list[_Ring] = [
        (proximal, first * 0.66, (0.84, 0.8, 0.9), bound_to(proximal.name)),
        (middle, -4, (1.03, 1.0, 0.92), _shared(proximal.name, middle.name, 0.2)),
        (middle, 3, (1.02, 0.98, 0.88), _shared(proximal.name, middle.name, 0.8)),
        (middle, second * 0.58, (0.88, 0.78, 0.94), bound_to(middle.name)),
    ]
    _last_joint(cage, _extend(cage, ring, angles, rings), joints, angles)


def _thumb(cage: _Cage, near: list[int], middle: list[int], far: list[int]) -> None:
    metacarpal, proximal, _, _ = joints = DIGITS["thumb"]
    cage.quads = [quad for quad in cage.quads if middle[17] not in quad]
    ring = [near[0], middle[0], far[0], far[17], far[16], middle[16], near[16], near[17]]
    for index, point, follow in [
        (near[0], (-29, 7, 8), 0.25),
        (middle[0], (-33, 36, 9), 0.3),
        (far[0], (-36, 64, 5), 0.05),
        (far[17], (-37, 66, -7), 0.05),
        (far[16], (-26, 60, -14), 0.1),
        (middle[16], (-16, 38, -25), 0.45),
        (near[16], (-19, 8, -22), 0.3),
        (near[17], (-31, 5, -8), 0.3),
        (middle[15], (-8, 37, -19), 0.15),
        (near[15], (-11, 9, -23), 0.1),
    ]:
        cage.points[index] = np.array(point, dtype=float)
        cage.weights[index] = (1 - follow) * cage.weights[index] + follow * bound_to(joints[0].name)

    # The thumb is rolled against the palm, so its rings start a step further round.
    angles = np.radians(np.arange(90, -270, -45))
    mound = _ring(cage, metacarpal, 30, (1.0, 0.78, 1.1), angles, bound_to(metacarpal.name))
    for index, angle in zip(mound, angles, strict=True):
        # Towards the index finger the ring leans out and stays with the palm: the web.
        web = max(0.0, float(np.cos(angle + np.radians(45))))
        cage.points[index] += metacarpal.bind[:3, :3] @ (0, 13 * web, 0)
        cage.weights[index] = _shared(metacarpal.name, "wrist", 0.3 * web)
    cage.bridge(ring, mound)
    rings: list[_Ring] = [
        (proximal, 2, (1.0, 1.02, 1.0), _shared(metacarpal.name, proximal.name, 0.55)),
        (proximal, 13, (0.83, 0.78, 0.88), bound_to(proximal.name)),
        (proximal, 24, (0.8, 0.74, 0.8), bound_to(proximal.name)),
    ]
    _last_joint(cage, _extend(cage, mound, angles, rings), joints, angles)
