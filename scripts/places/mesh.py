"""A whole design as flat arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .design import Design
from .forms import EYE
from .model import Array, Finish, Indices, unit
from .schedule import by_step

_HEAD_ROOM = 0.45  # how far a seated head may move from the eye's usual place


@dataclass(frozen=True)
class Mesh:
    """Points and triangles are in the order in which they appear."""

    points: Array
    normals: Array
    colours: Array
    uv: Array
    steps: Indices  # at which each point appears
    triangles: Indices
    finishes: list[Finish]  # of each part
    parts: Indices  # of each point
    is_face: NDArray[np.bool_]  # whether each point lies on a side of a box

    @classmethod
    def of(cls, design: Design) -> "Mesh":
        stepped = [(step, part) for step, model in by_step(design) for part in model.parts]
        parts = [part for _, part in stepped]
        sizes = np.array([len(part.points) for part in parts])
        starts = sizes.cumsum() - sizes
        mesh = cls(
            np.vstack([part.points for part in parts]),
            np.vstack([part.normals for part in parts]),
            np.vstack([part.colours for part in parts]),
            np.vstack([part.uv for part in parts]),
            np.repeat([step for step, _ in stepped], sizes),
            np.vstack([part.triangles + start for part, start in zip(parts, starts, strict=True)]),
            [part.finish for part in parts],
            np.repeat(np.arange(len(parts)), sizes),
            np.repeat([part.is_face for part in parts], sizes),
        )
        faces_away = ((EYE - mesh.points) * mesh.normals).sum(1) < 0
        is_turned = faces_away & mesh.finish("is_thin")
        # Light shines through a leaf, so its underside is shaded as if it faced upwards.
        mesh.normals[is_turned] *= -1
        mesh.normals[is_turned, 2] = np.abs(mesh.normals[is_turned, 2])
        return mesh

    def finish(self, name: str) -> NDArray[Any]:
        """One field of each point's finish."""
        return np.asarray(np.array([getattr(each, name) for each in self.finishes])[self.parts])

    def areas(self) -> Array:
        """Each triangle's area, as a vector along its normal."""
        first, second, third = self.points[self.triangles.T]
        return np.cross(second - first, third - first) / 2

    def seen_triangles(self) -> Indices:
        """Without the backs of solids, which no seated head can see."""
        areas, first = self.areas(), self.triangles[:, 0]
        faces_seat = ((EYE - self.points[first]) * unit(areas)).sum(1) > -_HEAD_ROOM
        # A box's side is kept or dropped whole, by the verdict on most of its area.
        owners = self.parts[first]
        votes = np.bincount(owners, np.linalg.norm(areas, axis=1) * (faces_seat - 0.5))
        faces_seat = np.where(self.is_face[first], votes[owners] > 0, faces_seat)
        has_area = np.linalg.norm(areas, axis=1) > 1e-10
        has_area |= self.is_face[first]
        return np.asarray(self.triangles[has_area & (faces_seat | self.finish("is_thin")[first])])
