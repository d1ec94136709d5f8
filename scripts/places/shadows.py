"""Shadow maps that say from which step of growth on a point lies in shadow."""

import numpy as np

from regrasp.game.messages import GROWTH_STEPS

from .design import Zone
from .mesh import Mesh
from .model import Array, Indices, unit

NEVER = GROWTH_STEPS + 1
_SPECKS_PER_TEXEL = 2.0
_STEPS, _DEPTHS = NEVER + 1, 1 << 20  # a step and a depth are packed into one number


class Casters:
    """A zone's surfaces as a dust of specks, which is quick to project in NumPy."""

    def __init__(self, mesh: Mesh, zone: Zone) -> None:
        random = np.random.default_rng(0)
        corners, first = mesh.points[mesh.triangles], mesh.triangles[:, 0]
        is_near = ((corners.max(1) > zone.low) & (corners.min(1) < zone.high)).all(1)
        wanted = np.linalg.norm(mesh.areas(), axis=1) * _SPECKS_PER_TEXEL / zone.texel**2
        wanted *= is_near & mesh.finish("casts")[first]
        owners = np.repeat(np.arange(len(first)), (wanted + random.random(len(first))).astype(int))
        weights = random.dirichlet((1, 1, 1), len(owners))
        specks = np.einsum("nc,ncd->dn", weights, corners[owners])
        self._specks = np.ascontiguousarray(specks / zone.texel, np.float32)
        steps = mesh.steps[first][owners].astype(np.int32)
        self._n_fixed = int((steps == 0).sum())
        self._steps = steps[self._n_fixed :]
        self._texel = zone.texel

    def first_shadow(self, points: Array, normals: Array, to_light: Array) -> Indices:
        """For each point, the step that hides the light from it, or NEVER."""
        across = unit(np.cross(to_light, (0.31, 0.95, 0.02)))
        axes = np.array([across, np.cross(to_light, across), -8 * to_light], np.float32)
        # Lifted off its surface, a point does not shadow itself.
        lifted = (points / self._texel + 1.15 * normals).T.astype(np.float32)
        specks, probes = axes @ self._specks, axes @ lifted
        low = np.minimum(specks.min(1), probes.min(1))[:, None]
        specks, probes = (specks - low).astype(np.int32), (probes - low).astype(np.int32)
        width, height = np.maximum(specks[:2].max(1), probes[:2].max(1)) + 1
        cells, probed = specks[0] * height + specks[1], probes[0] * height + probes[1]

        def least(where: slice, keys: Indices) -> Indices:
            image = np.full(width * height, np.iinfo(np.int32).max, np.int32)
            np.minimum.at(image, cells[where], keys)
            return np.asarray(image[probed])

        fixed, grown = slice(self._n_fixed), slice(self._n_fixed, None)
        depth, depths = probes[2] - 2, specks[2]
        # Of the grown things on a ray, the earliest counts, or failing that the outermost.
        outermost = least(grown, depths[grown] * _STEPS + self._steps)
        earliest = least(grown, self._steps * _DEPTHS + depths[grown])
        steps = np.where(outermost // _STEPS < depth, outermost % _STEPS, NEVER)
        steps = np.where(earliest % _DEPTHS < depth, earliest // _DEPTHS, steps)
        return np.where(least(fixed, depths[fixed]) < depth, 0, steps)
