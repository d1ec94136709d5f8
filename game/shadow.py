"""Soft shadows on the table, worked out from the bones, so that every renderer can show them.

Whatever casts one is a cloud of beads: rows of x, y, z, radius and density. A bead's shadow is a
Gaussian, which is a row times a column, so one product of matrices draws them all.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from panda3d import core as p3d

from regrasp.game import shapes
from regrasp.game.kinematics import Bones
from regrasp.game.lighting import TO_LIGHT
from regrasp.game.skeleton import DIGIT_RADII, Array, moved
from regrasp.game.solids import Placed, Prop

Gloom = NDArray[np.float32]
"""How much stands between the light and each point of the table. Glooms add up."""

_TABLE = (-0.6, 0.6), (-0.3, 0.48)
_COLUMNS, _ROWS, _TILE = 256, 128, 8
XS, YS = (
    (low + (high - low) * (np.arange(n) + 0.5) / n).astype(np.float32)
    for (low, high), n in zip(_TABLE, (_COLUMNS, _ROWS), strict=True)
)
_SHADE = (0.09, 0.05, 0.05)
_DARKEST = 118  # of 255
_FAINTEST = 2

_HEEL = np.array([(x, 0.012, 0) for x in (-0.012, -0.011, -0.004, 0.006, 0.013)])
_ARM_RADII = np.array([0.025, 0.036, 0.045, 0.05])
_STEPS = ((np.arange(3) + 0.5) / 3)[:, None, None]


def beads_of_arm(bones: Bones) -> Array:
    digits = np.empty((5, 5, 4))
    digits[:, 0, :3], digits[:, 0, 3] = moved(bones.hand, _HEEL), 0.018
    digits[:, 1:, :3], digits[:, 1:, 3] = bones.knuckles(), DIGIT_RADII
    wrist, elbow = bones.forearm[:3, 3], bones.upper_arm[:3, 3]
    way = np.array([wrist, (wrist + elbow) / 2, elbow, (elbow + bones.shoulder) / 2])
    arm = np.column_stack([way, _ARM_RADII])
    starts = np.vstack([digits[:, :-1].reshape(-1, 4), arm[:-1]])
    return _strung(starts, np.vstack([digits[:, 1:].reshape(-1, 4), arm[1:]]))


def beads_of_props(things: Sequence[Placed]) -> Array:
    ends, opacities = [], []
    for thing, place, opacity in things:
        if isinstance(thing, Prop) and thing.shade:
            low, high, radius = thing.shade
            radius *= float(np.sqrt((place[:3, :2] ** 2).sum() / 2)) + 1e-6
            ends.append([[*(place[:3, 3] + z * place[:3, 2]), radius] for z in (low, high)])
            opacities.append(opacity)
    lows, highs = np.reshape(ends, (-1, 2, 4)).swapaxes(0, 1)
    beads = _strung(lows, highs, least=0.8)
    beads[:, 4] *= np.tile(opacities, len(_STEPS))
    return beads


def _strung(starts: Array, ends: Array, least: float = 0.0) -> Array:
    """Beads along capsules, the denser the further apart they lie."""
    changes = ends - starts
    beads = np.empty((len(_STEPS), len(starts), 5))
    beads[..., :4] = starts + _STEPS * changes
    spacing = np.sqrt((changes[:, :3] ** 2).sum(axis=1)) / len(_STEPS)
    beads[..., 4] = np.maximum(spacing / beads[..., 3], least)
    return beads.reshape(-1, 5)


def gloom(beads: Array, stretch: tuple[float, float]) -> Gloom:
    """`stretch` takes the beads to the table: a factor for x, and one for the other lengths."""
    x, y, z, radius, density = (beads * (stretch[0], *[stretch[1]] * 3, 1)).T.astype(np.float32)
    core = (0.56 * radius) ** 2
    spread = core + (0.002 + 0.07 * np.maximum(z, 0)) ** 2
    slant_x, slant_y = (TO_LIGHT[:2] / TO_LIGHT[2]).tolist()
    across, along = (
        # The floor keeps the products clear of denormal numbers, which are very slow.
        np.exp(np.maximum((grid - centre[:, None]) ** 2 * (-0.5 / spread[:, None]), -30))
        for grid, centre in ((XS, x - slant_x * z), (YS, y - slant_y * z))
    )
    return np.asarray((along.T * (1.7 * density * core / spread)) @ across)


class Shadows:
    def __init__(self, parent: p3d.NodePath) -> None:
        pixels = np.full((_ROWS, _COLUMNS, 4), (*_SHADE, 0), np.float32)
        self._texture = shapes.paint(p3d.Texture("shadows"), pixels)
        self._texture.set_quality_level(p3d.Texture.QL_best)  # or p3tinydisplay does not filter it
        self._corners = _ROWS // _TILE + 1, _COLUMNS // _TILE + 1
        xs, ys = (
            np.linspace(*ends, n) for ends, n in zip(_TABLE, self._corners[::-1], strict=True)
        )
        self._node = shapes.sheet(xs, ys)
        self._node.reparent_to(parent)
        self._node.node().set_bounds(p3d.OmniBoundingVolume())
        self._node.set_texture(self._texture)
        self._node.set_transparency(p3d.TransparencyAttrib.M_alpha)
        # The depth test stays on, or p3tinydisplay blends twice where two tiles meet.
        self._node.set_bin("background", 10)
        self._tiles = shapes.grid(*self._corners).reshape(-1, 6).astype(np.uint16)

    def cast(self, glooms: Iterable[Gloom]) -> None:
        total = np.zeros((_ROWS, _COLUMNS), np.float32)
        for each in glooms:
            total -= each
        darkness = (_DARKEST - _DARKEST * np.exp(total)).astype(np.uint8)
        np.frombuffer(self._texture.modify_ram_image(), np.uint8)[3::4] = darkness.ravel()
        # Blending is dear in software, so only tiles that hold some shadow are drawn.
        strips = darkness.reshape(-1, _TILE, _COLUMNS).max(axis=1)
        shaded = self._tiles[strips.reshape(-1, _TILE).max(axis=1) >= _FAINTEST]
        triangles = self._node.node().modify_geom(0).modify_primitive(0)
        triangles.modify_vertices().modify_handle().copy_data_from(shaded.ravel())
