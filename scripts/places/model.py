"""Coloured meshes that can be moved and put together. Lengths in metres, angles in degrees."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.transform import Rotation

from regrasp.game.places.baked import PLAIN

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


def linear(colour: str) -> Array:
    """A hex colour as amounts of light."""
    return np.asarray((np.array(list(bytes.fromhex(colour))) / 255) ** 2.2)


def unit(vectors: ArrayLike) -> Array:
    values = np.asarray(vectors, float)
    return np.asarray(values / (np.linalg.norm(values, axis=-1, keepdims=True) + 1e-15))


def ramp(values: ArrayLike, start: float, end: float) -> Array:
    """Rises smoothly from 0 at `start` to 1 at `end`."""
    t = np.clip((np.asarray(values) - start) / (end - start), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))


def mix(first: Array, second: Array, amount: ArrayLike) -> Array:
    return np.asarray(first + (second - first) * np.asarray(amount)[..., None])


@dataclass(frozen=True)
class Finish:
    colour: str
    texture: str = PLAIN
    gloss: float = 0.0
    metal: float = 0.0
    glow: float = 0.0  # how far it shows its own colour, whatever the light
    is_thin: bool = False  # seen from both sides, and light shines through
    casts: bool = True  # a room's shell does not, so that daylight gets in
    repeat: float = 0.5  # the length that its texture covers


@dataclass(frozen=True)
class Part:
    points: Array
    normals: Array
    colours: Array
    uv: Array
    triangles: Indices
    finish: Finish
    is_face: bool = False  # a side of a box: flat, and `uv` maps it to a rectangle


@dataclass(frozen=True)
class Model:
    parts: tuple[Part, ...] = ()

    def __add__(self, other: "Model") -> "Model":
        return Model(self.parts + other.parts)

    def at(self, x: float = 0, y: float = 0, z: float = 0) -> "Model":
        offset = np.array([x, y, z])
        return Model(tuple(replace(part, points=part.points + offset) for part in self.parts))

    def turned(self, x: float = 0, y: float = 0, z: float = 0) -> "Model":
        """About each axis, in that order."""
        return self._mapped(Rotation.from_euler("xyz", (x, y, z), degrees=True).as_matrix())

    def scaled(self, *factors: float) -> "Model":
        """By one positive factor, or by one for each axis."""
        return self._mapped(np.eye(3) * factors)

    def painted(self, colour: str, amount: Callable[[Array, Array, Array], ArrayLike]) -> "Model":
        """With so much of a colour at each x, y and z."""
        paint = linear(colour)
        return Model(
            tuple(
                replace(part, colours=mix(part.colours, paint, amount(*part.points.T)))
                for part in self.parts
            )
        )

    def _mapped(self, matrix: Array) -> "Model":
        inverse = np.linalg.inv(matrix)
        return Model(
            tuple(
                replace(part, points=part.points @ matrix.T, normals=unit(part.normals @ inverse))
                for part in self.parts
            )
        )


def group(models: Iterable[Model]) -> Model:
    return sum(models, Model())


def in_a_row(models: Iterable[Model], start: tuple[float, float, float], gap: float) -> list[Model]:
    """Each stands `gap` further along x than the one before."""
    return [model.at(*start).at(i * gap) for i, model in enumerate(models)]
