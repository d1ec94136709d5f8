"""The skin: the subdivided cage, sculpted and coloured."""

import numpy as np
from numpy.typing import ArrayLike

from regrasp.game.meshes import blend, unit
from regrasp.game.physique import MODELLED_TONE
from regrasp.game.skeleton import DIGITS, FINGERS, JOINTS, Array

from .cage import cage
from .mesh import Mesh, at, smoothstep, subdivide

FLUSH = (0.86, 0.53, 0.46)
PALM = (0.92, 0.71, 0.60)
VEIN = (0.68, 0.62, 0.60)
HOLLOW = (0.50, 0.27, 0.22)

# The crease map is laid on from above, so a joint's lines show on its back and on its pad.
MAP_CORNER, MAP_SPAN, MAP_PIXELS = np.array([-140.0, -50.0]), 256.0, 512


def skin() -> Mesh:
    mesh = subdivide(subdivide(cage()))
    mesh.points += mesh.normals() * _relief(mesh)[:, None]
    mesh.colours = _colours(mesh)
    mesh.paleness = _underside(mesh) * smoothstep(-14, 12, mesh.points[:, 1])
    mesh.uv = (mesh.points[:, :2] - MAP_CORNER) / MAP_SPAN
    return mesh


def coarse(fine: Mesh) -> Mesh:
    """The same skin with a quarter of the faces. Subdivision keeps the older points first."""
    assert fine.colours is not None and fine.uv is not None and fine.paleness is not None
    quads = fine.quads[:, 0].reshape(-1, 4)
    kept = slice(quads.max() + 1)
    surface = fine.colours[kept], fine.uv[kept], fine.paleness[kept]
    return Mesh(fine.points[kept], quads, fine.weights[kept], *surface)


def creases() -> Array:
    """A (pixels, pixels, 3) picture that multiplies the skin's colour; rows run along +Y."""
    steps = (np.arange(MAP_PIXELS) + 0.5) * MAP_SPAN / MAP_PIXELS
    plane = np.stack(np.meshgrid(steps, steps), axis=-1) + MAP_CORNER
    depth = np.zeros(plane.shape[:2])
    for name, joints in DIGITS.items():
        deep = [(-3.6, 0.5), (-1.3, 0.9), (1.0, 1.0), (3.3, 0.55)]
        fine = [(-1.6, 0.55), (0.6, 0.7)]
        for joint, lines in ((joints[1], deep), (joints[2], deep if name == "thumb" else fine)):
            if joint.name == "thumb-phalanx-proximal":
                continue
            forward = unit(joint.bind[:2, 1])
            offset = plane - at(joint.name, z=joint.radius * 700)[:2]
            along, across = offset @ forward, offset @ (forward[1], -forward[0])
            fade = np.exp(-((across / (joint.radius * 680)) ** 4))
            for y, strength in lines:
                bowed = y * (1 - 0.011 * across**2) + 0.2 * np.sin(0.8 * across + 3 * y)
                depth += strength * fade * np.exp(-(((along - bowed) / 0.5) ** 2))
    return blend((1.0, 1.0, 1.0), (0.86, 0.79, 0.77), depth)


def _spot(points: Array, centre: ArrayLike, size: ArrayLike) -> Array:
    return np.asarray(
        np.exp(-(((points - np.asarray(centre)) / np.asarray(size)) ** 2).sum(axis=1))
    )


def _line(points: Array, path: ArrayLike, width: float) -> Array:
    """Nearness, seen from above, to a path of (x, y) corners."""
    corners = np.asarray(path, dtype=float)[:, :2]
    steps, offsets = np.diff(corners, axis=0), points[:, None, :2] - corners[:-1]
    along = np.clip((offsets * steps).sum(axis=-1) / (steps**2).sum(axis=-1), 0, 1)
    distance = np.linalg.norm(offsets - along[..., None] * steps, axis=-1).min(axis=1)
    return np.asarray(np.exp(-((distance / width) ** 2)))


def _veins(mesh: Mesh) -> Array:
    paths = [
        [(-14, 72), (-13, 55), (-7, 38), (-11, 18), (-17, -5), (-16, -40)],
        [(7, 70), (8, 54), (2, 44), (-7, 38)],
        [(24, 62), (19, 44), (15, 22), (16, 4)],
    ]
    nearness = np.max([_line(mesh.points, path, 2.6) for path in paths], axis=0)
    return np.asarray(nearness * smoothstep(0.3, 0.7, mesh.normals()[:, 2]))


def _palm_lines(mesh: Mesh) -> Array:
    paths = [
        [(-33, 66), (-16, 56), (-5, 38), (-2, 14)],
        [(-33, 68), (-8, 60), (22, 44)],
        [(-12, 78), (10, 66), (40, 59)],
    ]
    nearness = np.max([_line(mesh.points, path, 3.2) for path in paths], axis=0)
    return np.asarray(nearness * smoothstep(0.3, 0.7, -mesh.normals()[:, 2]))


def _relief(mesh: Mesh) -> Array:
    """How far each point is raised, in millimetres."""
    points = mesh.points
    back = smoothstep(0.2, 0.7, mesh.normals()[:, 2])
    relief = 0.35 * _veins(mesh) - 0.45 * _palm_lines(mesh)
    for name in FINGERS:
        knuckle = DIGITS[name][0].name
        x, y, _ = at(knuckle)
        relief += 2.3 * _spot(points, at(knuckle, 0, -1, 12), (6.5, 8, 8))
        relief += 1.6 * _spot(points, at(knuckle, 0, 2, -14), (9, 10, 7))
        tendon = _line(points, [(x * 0.3, 10), (x, y)], 3.2) * smoothstep(15, 65, points[:, 1])
        relief += 0.65 * tendon * back
    relief += 1.2 * _spot(points, at("thumb-phalanx-proximal", z=13), 8)
    for height, centre, size in [
        (4.0, (-24, 30, -25), (16, 20, 14)),  # the ball of the thumb
        (3.5, (29, 32, -18), (13, 26, 12)),  # the heel under the little finger
        (-3.5, (4, 50, -16), (15, 19, 9)),  # the hollow of the palm
        (2.2, (21, -14, 13), (8, 9, 8)),  # the head of the ulna
        (1.8, (-37, 52, 5), (9, 13, 9)),  # the muscle between thumb and index finger
        (-1.0, (-27, 8, 9), (6, 10, 6)),  # the hollow at the thumb's root
    ]:
        relief += height * _spot(points, centre, size)
    return relief


def _underside(mesh: Mesh) -> Array:
    backs = mesh.weights @ np.array([joint.bind[:3, 2] for joint in JOINTS.values()])
    return smoothstep(0.0, 0.7, -(mesh.normals() * backs).sum(axis=1))


def _colours(mesh: Mesh) -> Array:
    points = mesh.points
    colours = blend(MODELLED_TONE, PALM, _underside(mesh))
    flush = 0.16 * smoothstep(30, 150, points[:, 1])
    for joints in DIGITS.values():
        for joint, amount in zip(joints[:3], (0.38, 0.42, 0.3), strict=True):
            if joint.name != "thumb-metacarpal":
                flush += amount * _spot(points, at(joint.name, z=joint.radius * 1100), 8.5)
        flush += 0.6 * _spot(points, at(joints[3].name, y=3), 13)
    colours = blend(colours, FLUSH, np.clip(flush + 0.35 * _palm_lines(mesh), 0, 0.85))
    colours = blend(colours, VEIN, 0.15 * _veins(mesh))
    waves = np.sin(points @ np.array([[0.21, -0.13, 0.08], [0.09, 0.19, -0.31], [0.2, 0.1, 0.3]]))
    colours *= 1 + waves.prod(axis=1)[:, None] * (0.008, 0.018, 0.018)
    under_cuff = smoothstep(-68, -94, points[:, 1])
    return blend(colours, HOLLOW, np.clip(0.75 * _occlusion(mesh) + 0.45 * under_cuff, 0, 0.6))


def _occlusion(mesh: Mesh) -> Array:
    """The share of each point's sky that the rest of the hand hides, from 0 to about 1."""
    points, normals, areas = mesh.points, mesh.normals(), mesh.area_vectors()
    hidden = []
    for block in np.array_split(np.arange(len(points)), 32):
        here, facing = points[block], normals[block]
        squared = (here**2).sum(axis=1)[:, None] + (points**2).sum(axis=1) - 2 * here @ points.T
        seen = np.maximum(facing @ points.T - (facing * here).sum(axis=1)[:, None], 0)
        shown = np.maximum(here @ areas.T - (areas * points).sum(axis=1), 0)
        hidden.append((seen * shown / (np.pi * (squared + 4) ** 2)).sum(axis=1))
    return np.concatenate(hidden)
