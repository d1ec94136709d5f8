"""Cuts a lit mesh into the pieces that the game loads, one for each texture."""

from hashlib import sha256
from pathlib import Path

import numpy as np

from regrasp.game.lighting import TO_LIGHT
from regrasp.game.messages import GROWTH_STEPS
from regrasp.game.places.baked import PLAIN, Piece
from regrasp.game.viewpoint import NARROWEST, SEATED

from .light import Colouring
from .mesh import Mesh
from .model import Indices


def pieces(mesh: Mesh, triangles: Indices, colouring: Colouring) -> dict[str, Piece]:
    textures = mesh.finish("texture")
    packed = {}
    for texture in np.unique(textures):
        own = triangles[textures[triangles[:, 0]] == texture]
        points = np.unique(own)
        changes = np.isin(colouring.points, points)
        packed[str(texture)] = Piece(
            points=mesh.points[points],
            uv=mesh.uv[points] * (texture != PLAIN),
            triangles=np.searchsorted(points, own),
            triangle_steps=mesh.steps[own[:, 0]],
            colours=colouring.colours[changes],
            colour_points=np.searchsorted(points, colouring.points[changes]),
            colour_steps=colouring.steps[changes],
        )
    return packed


def fingerprint() -> str:
    """Of all that a bake depends on, so that a stale one is found without baking again."""
    sources = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.py"))]
    settings = SEATED.eye, SEATED.gaze, SEATED.half_height, NARROWEST, TO_LIGHT.tolist()
    return sha256("".join([*sources, repr(settings), repr(GROWTH_STEPS)]).encode()).hexdigest()
