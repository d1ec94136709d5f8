"""Five nails, each a small shell laid on the finished skin."""

import numpy as np

from regrasp.game.meshes import blend
from regrasp.game.skeleton import DIGITS, Array

from .mesh import Mesh, at, bound_to, grid_quads, smoothstep

BED = (0.90, 0.67, 0.61)
MOON = (0.95, 0.79, 0.74)
FREE_EDGE = (0.95, 0.84, 0.76)
FOLD = (0.74, 0.45, 0.39)
_ACROSS = np.array([-1, -0.86, -0.6, -0.3, 0, 0.3, 0.6, 0.86, 1])
_ALONG = np.array([-1, -0.86, -0.66, -0.4, 0, 0.4, 0.68, 0.82, 1])


def nails(skin: Mesh) -> Mesh:
    u, v = (axis.ravel() for axis in np.meshgrid(_ACROSS, _ALONG))
    rim = (np.abs(u) == 1) | (v == -1)
    colours = blend(BED, MOON, smoothstep(0.75, 0.4, np.hypot(u * 0.9, v + 1)))
    colours = blend(blend(colours, FREE_EDGE, smoothstep(0.68, 0.82, v)), FOLD, rim * 1.0)
    lift = np.where(rim, 0.1, 0.4 + 0.35 * smoothstep(0.4, 1, v))
    # Rounds the square's corners.
    x, y = u * np.sqrt(1 - 0.3 * v**2), v * np.sqrt(1 - 0.36 * u**2)

    points, weights, quads = [], [], []
    for i, (*_, distal, tip) in enumerate(DIGITS.values()):
        size, up = tip.radius * 1000, tip.bind[:3, 2]
        above = [at(tip.name, a * size * 0.76, b * size * 0.9 - 0.8, 14) for a, b in np.c_[x, y]]
        points.append(_drop(np.array(above), -up, skin) + lift[:, None] * up)
        weights.append(np.tile(bound_to(distal.name), (len(u), 1)))
        quads.append(grid_quads(len(_ALONG), len(_ACROSS), closed=False) + i * len(u))
    return Mesh(
        np.vstack(points),
        np.vstack(quads),
        np.vstack(weights),
        np.tile(colours, (len(DIGITS), 1)),
        paleness=np.tile(1.0 - rim, len(DIGITS)),
    )


def _drop(starts: Array, direction: Array, skin: Mesh) -> Array:
    """Where rays first meet the skin."""
    corners = skin.points[skin.triangles]
    corners = corners[np.linalg.norm(corners[:, 0] - starts.mean(axis=0), axis=1) < 25]
    a, b, c = corners.transpose(1, 0, 2)
    systems = np.stack([b - a, c - a, np.broadcast_to(-direction, a.shape)], axis=-1)
    s, t, distance = np.einsum("tij,rtj->irt", np.linalg.pinv(systems), starts[:, None] - a)
    hit = (s >= -1e-9) & (t >= -1e-9) & (s + t <= 1 + 1e-9) & (distance > 0)
    if not hit.any(axis=1).all():
        raise ValueError("A nail is wider or longer than its finger.")
    return np.asarray(starts + np.where(hit, distance, np.inf).min(axis=1)[:, None] * direction)
