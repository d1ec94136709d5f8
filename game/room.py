"""What never moves: a wooden table with a felt mat, before a wall. Its light is painted on."""

import numpy as np
from panda3d import core as p3d

from regrasp.game import shapes
from regrasp.game.skeleton import Array

_FAR_EDGE = 0.50
_MAT = (0.20, 0.36, 0.40)
_HEM = (0.29, 0.47, 0.50)


def build_room(parent: p3d.NodePath) -> None:
    for order, part in enumerate([_wall(), _table(), _mat()]):
        part.reparent_to(parent)
        part.set_bin("background", order)
        part.set_depth_test(False)
        part.set_depth_write(False)


def _glow(x: Array, y: Array) -> Array:
    """A pool of warm light around the hands."""
    pool = np.exp(-(((x + 0.04) / 0.55) ** 2) - ((y - 0.2) / 0.5) ** 2)
    return np.asarray((0.66, 0.64, 0.66) + pool[..., None] * (0.46, 0.46, 0.40))


def _mat() -> p3d.NodePath:
    centre, half, corner = np.array([0.0, 0.01]), np.array([0.40, 0.35]), 0.05
    angles = np.concatenate([np.linspace(0, 90, 9) + 90 * quarter for quarter in range(4)])
    signs = np.repeat([(1, 1), (-1, 1), (-1, -1), (1, -1)], 9, axis=0)
    outward = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])

    def outline(inset: float) -> Array:
        loop = signs * (half - corner) + outward * (corner - inset)
        # More points along the straight sides, to carry the pool of light.
        ends = np.roll(loop, -1, axis=0)
        steps = [
            np.linspace(a, b, 10 if i % 9 == 8 else 2)[:-1]
            for i, (a, b) in enumerate(zip(loop, ends, strict=True))
        ]
        return np.vstack([*steps, loop[:1]])

    rings = [
        (outline(inset), colour)
        for inset, colour in [
            (-0.003, (0.50, 0.36, 0.23)),
            (-0.0005, (0.17, 0.20, 0.20)),
            (0.002, _HEM),
            (0.009, _HEM),
            (0.011, _MAT),
        ]
    ]
    rings += [(rings[-1][0] * scale, _MAT) for scale in np.linspace(0.78, 0, 4)]
    flat = np.vstack([ring for ring, _ in rings]) + centre
    colours = np.repeat([colour for _, colour in rings], len(rings[0][0]), axis=0)
    triangles = shapes.grid(len(rings), len(rings[0][0]))
    return shapes.mesh(np.c_[flat, np.zeros(len(flat))], triangles, colours * _glow(*flat.T))


def _table() -> p3d.NodePath:
    xs, ys = np.linspace(-1.6, 1.6, 256), np.linspace(-0.4, _FAR_EDGE, 512)
    x, y = np.meshgrid(xs, ys)
    plank, across = np.divmod((y - _FAR_EDGE) / 0.125, 1)
    bent = y + 0.007 * np.sin(5 * x + 2.4 * plank) + 0.003 * np.sin(13 * x + 40 * y + plank)
    streaks = np.random.default_rng(0).normal(size=512)
    grain = np.interp(bent * 330 + 160, np.arange(512), streaks)
    tone = 1 + 0.03 * grain + 0.035 * np.sin(2.1 * plank) - 0.16 * (across < 0.018)
    wood = (0.76, 0.58, 0.39) * tone[..., None] ** (1, 1.2, 1.5) * _glow(x * 0.7, y)
    wood[-3:] *= 1.18
    # Open under the mat: a software renderer pays for hidden pixels too.
    table = shapes.sheet(
        np.array([xs[0], -0.38, 0.38, xs[-1]]),
        np.array([ys[0], -0.32, 0.34, ys[-1]]),
        cells=[[1, 1, 1], [1, 0, 1], [1, 1, 1]],
    )
    table.set_texture(shapes.paint(p3d.Texture("wood"), wood))
    table.set_z(-0.002)
    return table


def _wall() -> p3d.NodePath:
    xs, zs = np.linspace(-3, 3, 41), np.array([-0.04, -0.02, 0.0, 0.03, 0.1, 0.3, 4.0])
    x, z = (axis.ravel() for axis in np.meshgrid(xs, zs))
    shade = (1 - 0.3 * np.exp(-(z + 0.02).clip(0) / 0.04))[:, None]
    wall = shapes.sheet(xs, zs, (0.86, 0.80, 0.71) * shade * _glow(x * 0.6, np.full_like(x, 0.35)))
    wall.set_pos_hpr((0, _FAR_EDGE + 0.02, 0), (0, 90, 0))
    return wall
