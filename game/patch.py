"""A corner of the screen for a photodiode: black, and white from the first frame of a cue."""

from panda3d import core as p3d

from regrasp.game.display import add_layer
from regrasp.signals.preferences import Corner

SIDE = 0.1  # of the picture's height


class Patch:
    """It is a layer of its own, over both eyes' pictures and every card."""

    def __init__(self, output: p3d.GraphicsOutput, corner: Corner) -> None:
        self._corner = corner
        root = p3d.NodePath("patch")
        root.set_depth_test(False)
        root.set_depth_write(False)
        root.set_two_sided(True)
        lens = p3d.OrthographicLens()
        lens.set_film_size(2, 2)
        lens.set_near_far(-1, 1)
        square = p3d.CardMaker("patch")
        square.set_frame(-1, 1, -1, 1)
        self._square = root.attach_new_node(square.generate())
        self.light(is_lit=False)
        add_layer(output, root.attach_new_node(p3d.Camera("patch", lens)))

    def resize(self, width: int, height: int) -> None:
        across = SIDE * height / width
        x = 1 - across if self._corner.endswith("right") else across - 1
        z = 1 - SIDE if self._corner.startswith("top") else SIDE - 1
        self._square.set_pos(x, 0, z)
        self._square.set_scale(across, 1, SIDE)

    def light(self, *, is_lit: bool) -> None:
        self._square.set_color(is_lit, is_lit, is_lit, 1)
