"""Quad meshes with skin weights, and Catmull-Clark subdivision. Lengths are in millimetres."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from regrasp.game.meshes import unit
from regrasp.game.skeleton import JOINTS, Array

Indices = NDArray[np.int64]


@dataclass
class Mesh:
    points: Array  # (n, 3)
    quads: Indices  # (m, 4), anticlockwise from outside
    weights: Array  # (n, joints)
    colours: Array | None = None  # (n, 3), sRGB
    uv: Array | None = None  # (n, 2)
    paleness: Array | None = None  # (n,): 1 where dark skin has little pigment, as on the palm

    @property
    def triangles(self) -> Indices:
        return self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)

    def area_vectors(self) -> Array:
        """Each point's normal, scaled by its share of the surface."""
        a, b, c, d = self.points[self.quads.T]
        total = np.zeros_like(self.points)
        np.add.at(total, self.quads, np.cross(c - a, d - b)[:, None] / 8)
        return total

    def normals(self) -> Array:
        return unit(self.area_vectors())


def smoothstep(low: float, high: float, value: ArrayLike) -> Array:
    t = np.clip((np.asarray(value) - low) / (high - low), 0, 1)
    return np.asarray(t * t * (3 - 2 * t))


def bound_to(name: str) -> Array:
    """The weights of a point that follows one joint alone."""
    return np.array([float(name == joint) for joint in JOINTS])


def at(name: str, x: float = 0.0, y: float = 0.0, z: float = 0.0) -> Array:
    """A point given in a joint's frame."""
    bind = JOINTS[name].bind
    return np.asarray(bind[:3, 3] * 1000 + bind[:3, :3] @ (x, y, z))


def grid_quads(n_rows: int, n_columns: int, *, closed: bool) -> Indices:
    """Quads over rows of points; `closed` joins each row's ends into a ring."""
    index = np.arange(n_rows * n_columns).reshape(n_rows, n_columns)
    beside = np.roll(index, -1, axis=1)
    quads = np.stack([index[:-1], beside[:-1], beside[1:], index[1:]], axis=-1)
    return (quads if closed else quads[:, :-1]).reshape(-1, 4)


def subdivide(mesh: Mesh) -> Mesh:
    """One Catmull-Clark step over positions and weights alike. Points of an open edge stay."""
    quads, n_points = mesh.quads, len(mesh.points)
    sides = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=-1).reshape(-1, 2))
    edges, edge_of = np.unique(sides, axis=0, return_inverse=True)
    edge_of = edge_of.reshape(-1, 4)

    def members(groups: Indices, n_members: int) -> sparse.csr_array:
        rows = np.repeat(np.arange(len(groups)), groups.shape[1])
        return sparse.csr_array(
            (np.ones(groups.size), (rows, groups.ravel())), shape=(len(groups), n_members)
        )

    values = np.hstack([mesh.points, mesh.weights])
    face_points, edge_points = members(quads, n_points), members(edges, n_points)
    face_edges = members(edge_of, len(edges))
    centres, middles = face_points @ values / 4, edge_points @ values / 2
    is_open = face_edges.sum(axis=0) == 1
    on_edges = np.where(is_open[:, None], middles, middles / 2 + face_edges.T @ centres / 4)
    valence = edge_points.sum(axis=0)[:, None]
    around = (face_points.T @ centres + 2 * edge_points.T @ middles) / valence
    moved = (around + (valence - 3) * values) / valence
    moved[edges[is_open]] = values[edges[is_open]]

    edge_ids = n_points + edge_of
    face_ids = np.broadcast_to(n_points + len(edges) + np.arange(len(quads))[:, None], quads.shape)
    finer = np.stack([quads, edge_ids, face_ids, np.roll(edge_ids, 1, axis=1)], axis=-1)
    values = np.vstack([moved, on_edges, centres])
    return Mesh(values[:, :3], finer.reshape(-1, 4), values[:, 3:])
