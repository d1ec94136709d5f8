"""A knitted sleeve with a ribbed cuff, that bends at the elbow and closes over the shoulder."""

import numpy as np

from regrasp.game.meshes import blend
from regrasp.game.skeleton import FOREARM_LENGTH, UPPER_ARM_LENGTH

from .mesh import Mesh, bound_to, grid_quads, smoothstep

CLOTH = (0.90, 0.87, 0.80)
SHADE = (0.56, 0.52, 0.47)
_AROUND = 56
_PULLED_DOWN = 18  # towards the wrist, so that the cuff shows at rest
_SHOULDER = -1000 * (FOREARM_LENGTH + UPPER_ARM_LENGTH) - _PULLED_DOWN
# y and half-width, from the shoulder's end to the cuff's lip and back inside it
_PROFILE = [
    *((_SHOULDER - 58 * np.cos(turn), 58 * np.sin(turn)) for turn in np.radians([1, 30, 60, 90])),
    (-490, 54),
    (-410, 51),
    (-350, 47.5),
    *((y, 46.5 - 5 * ((y + 320) / 165) ** 2) for y in np.linspace(-320, -155, 14)),
    (-146, 40),
    (-140, 37),
    (-137, 37.2),
    (-122, 36.2),
    (-107, 35.2),
    (-103, 33.8),
    (-104, 29),
]


def sleeve() -> Mesh:
    y, radius = np.repeat(np.array(_PROFILE), _AROUND, axis=0).T
    step = np.tile(np.arange(_AROUND), len(_PROFILE))
    angle = np.pi - 2 * np.pi * step / _AROUND
    cuff = smoothstep(-143, -138, y)
    ribs = cuff * (step % 2)
    folds = np.sin(y / 8.5 + 2.2 * np.sin(angle + y / 60) + 1.1 * np.sin(2 * angle + 1))
    folds *= (1 - cuff) * smoothstep(-340, -220, y) * (0.65 + 0.35 * np.sin(3 * angle + y / 25))
    gathers = (1 - cuff) * smoothstep(-185, -146, y) * np.sin(11 * angle + 2 * np.sin(3 * angle))
    radius = radius + 1.5 * folds + 1.1 * gathers - 0.8 * ribs
    flatness = 0.84 + 0.1 * smoothstep(-110, -220, y)
    points = np.column_stack(
        [radius * np.cos(angle), y + _PULLED_DOWN, flatness * radius * np.sin(angle)]
    )
    seam = np.exp(-(((y + 140) / 3) ** 2))
    shade = 0.3 * ribs + 0.4 * seam + 0.25 * np.maximum(-folds, 0) + 0.2 * np.maximum(-gathers, 0)
    above_elbow = smoothstep(38, -38, points[:, 1] + 1000 * FOREARM_LENGTH)
    return Mesh(
        points,
        grid_quads(len(_PROFILE), _AROUND, closed=True),
        blend(bound_to("forearm"), bound_to("upper-arm"), above_elbow),
        blend(CLOTH, SHADE, shade),
    )
