"""Bakes sun, sky, bounce and highlights into each point's colour, for every step of growth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .design import Daylight
from .forms import EYE
from .mesh import Mesh
from .model import Array, Indices, mix, ramp, unit
from .shadows import NEVER, Casters

_SUN_RADIUS = 0.075  # radians: far wider than the real sun, for soft shadows
_FILL_RADIUS = 0.22
_LEAST_CHANGE = 0.035  # of a point's light; anything smaller waits for a later step


@dataclass(frozen=True)
class Colouring:
    """From each step on, a point has a colour. In order of steps."""

    steps: Indices
    points: Indices
    colours: NDArray[np.uint8]


def bake(mesh: Mesh, triangles: Indices, light: Daylight, n_directions: int) -> Colouring:
    used = np.unique(triangles)
    sky_lost, sun_lost, fill_lost = _shadows(mesh, used, light, n_directions)
    open_sky = np.maximum(sky_lost.sum(0), 1e-3)
    shader = _Shader(mesh, light, open_sky.astype(float))
    blur = _blur(triangles, len(mesh.points))
    lost, shown = np.zeros((2, len(mesh.points), 3))
    changes = []
    for step in range(NEVER):
        lost += np.c_[sky_lost[step] / open_sky, sun_lost[step], fill_lost[step]]
        shares = (1 - blur @ lost).clip(0, 1)
        has_changed = np.abs(shares - shown) @ (1, 0.6, 0.5) > _LEAST_CHANGE
        is_due = (mesh.steps == step) | ((mesh.steps < step) & has_changed)
        due = used[is_due[used]]
        shown[due] = shares[due]
        changes.append((np.full(len(due), step), due, shader.colours(due, *shares[due].T)))
    return Colouring(*(np.concatenate(column) for column in zip(*changes, strict=True)))


def _shadows(mesh: Mesh, used: Indices, light: Daylight, n_directions: int) -> NDArray[np.float32]:
    """(3, steps, points): how much of the sky, the sun and the fill each step takes away."""
    to_sun = unit(light.to_sun)
    skies = _cap(np.array([0, 0, 1.0]), np.radians(97), n_directions)
    # The sky is brightest round the sun.
    strengths = 0.55 + (skies @ to_sun).clip(0) + 0.5 * (-skies[:, 1]).clip(0)
    strengths /= strengths @ skies[:, 2].clip(0)
    suns = _cap(to_sun, _SUN_RADIUS, n_directions // 5)
    fills = _cap(unit(light.to_fill), _FILL_RADIUS, n_directions // 5)
    lost = np.zeros((3, NEVER + 1, len(mesh.points)), np.float32)
    sky_lost, sun_lost, fill_lost = lost
    left = used[mesh.finish("glow")[used] < 1]
    for zone in light.zones:
        is_in = ((mesh.points[left] > zone.low) & (mesh.points[left] < zone.high)).all(1)
        inside, left = left[is_in], left[~is_in]
        if not len(inside):
            continue
        casters, points, normals = Casters(mesh, zone), mesh.points[inside], mesh.normals[inside]
        for direction, strength in zip(skies, strengths, strict=True):
            steps = casters.first_shadow(points, normals, direction)
            sky_lost[steps, inside] += strength * (normals @ direction).clip(0)
        for directions, shaded in ((suns, sun_lost), (fills, fill_lost)):
            for direction in directions:
                steps = casters.first_shadow(points, normals, direction)
                shaded[steps, inside] += 1 / len(directions)
    return lost


class _Shader:
    def __init__(self, mesh: Mesh, light: Daylight, open_sky: Array) -> None:
        self._mesh, self._light, self._open_sky = mesh, light, open_sky
        normals, to_sun, to_eye = mesh.normals, unit(light.to_sun), unit(EYE - mesh.points)
        facing, sunshine = normals @ to_sun, light.sunshine(mesh.points)
        through = 0.3 * mesh.finish("is_thin")
        self._sun = sunshine * (through + (1 - through) * ((facing + 0.08) / 1.08).clip(0))
        self._lamp = light.lamp(mesh.points, normals)
        filled = through + (1 - through) * (normals @ unit(light.to_fill)).clip(0)
        self._fill = light.fill(mesh.points) * filled[:, None]
        # Highlights are those that the seat sees.
        head_on = (normals * to_eye).sum(1).clip(0, 1)
        mirrored = 2 * head_on[:, None] * normals - to_eye
        glint = ramp(mirrored @ to_sun, 0.72, 0.98) ** 2
        self._shine = mesh.finish("gloss") * (0.5 * glint + 0.16 * (1 - head_on) ** 3 + 0.01)
        mirror = 0.4 + 0.75 * ramp(mirrored[:, 2], -0.6, 0.5) + 1.1 * glint
        self._metal = 1 + mesh.finish("metal") * (mirror - 1)
        self._glow = mesh.finish("glow")

    def colours(self, points: Indices, sky: Array, sun: Array, fill: Array) -> NDArray[np.uint8]:
        light, albedo = self._light, self._mesh.colours[points]
        from_sky = self._open_sky[points] * sky
        bounced = (1.1 - from_sky).clip(0) * (0.3 + 0.7 * sky)
        lit = np.outer(from_sky, light.sky) + np.outer(bounced, light.bounce)
        lit += np.outer(self._sun[points] * sun, light.sun)
        lit += self._lamp[points] * (0.25 + 0.75 * sky[:, None])
        lit += self._fill[points] * (0.15 + 0.85 * fill[:, None])
        # Light that is trapped in a corner takes on the surface's own colour.
        lit /= 1 - 0.35 * albedo * (1 - sky[:, None])
        seen = albedo * lit * self._metal[points, None]
        seen += np.outer(self._shine[points] * (0.25 + 0.45 * sky + 0.5 * sun), (1, 0.95, 0.85))
        seen = np.where(seen < 0.6, seen, 0.6 + 0.4 * np.tanh((seen - 0.6) / 0.4))
        seen = mix(seen, albedo, self._glow[points])
        return np.asarray(np.rint(255 * seen.clip(0, 1) ** (1 / 2.2)), np.uint8)


def _cap(axis: Array, radius: float, count: int) -> Array:
    """Directions spread evenly within an angle of an axis."""
    height = 1 - (1 - np.cos(radius)) * (np.arange(count) + 0.5) / count
    angle = np.arange(count) * np.pi * (3 - np.sqrt(5))
    across = unit(np.cross(axis, (0, 1, 0)))
    ring = np.outer(np.cos(angle), across) + np.outer(np.sin(angle), np.cross(axis, across))
    return np.asarray(ring * np.sqrt(1 - height**2)[:, None] + np.outer(height, axis))


def _blur(triangles: Indices, n_points: int) -> sparse.csr_array:
    """Averages each point with its neighbours, which hides the shadow maps' grain."""
    edges = (np.ones(triangles.size), (triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()))
    near = sparse.csr_array(edges, shape=(n_points, n_points))
    near = near + near.T + 5 * sparse.eye_array(n_points)
    return sparse.diags_array(1 / near.sum(1)) @ near
