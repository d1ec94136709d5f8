"""Drawing the layers for each of the headset's eyes, and the therapist's mirror of the left."""

from math import tan

import xr
from panda3d import core as p3d

from regrasp.game.card import make_card
from regrasp.game.display import Display, add_layer
from regrasp.game.layers import BEYOND, Layers, aim_lens
from regrasp.game.viewpoint import NARROWEST

_SIGNS_AWAY = 0.5  # metres: about as far as the hands, so the eyes need not refocus between them
_SIGNS_SIZE = round(720 * NARROWEST), 720  # so that the corners need the least turn of the head


class Eye:
    def __init__(self, display: Display, layers: Layers, size: tuple[int, int]) -> None:
        self._layers, self._size = layers, size
        self.texture = p3d.Texture("eye")
        self.buffer = display.make_buffer(size, display.tier.samples)
        self.buffer.add_render_texture(self.texture, p3d.GraphicsOutput.RTM_bind_or_copy)
        self.buffer.set_clear_color(BEYOND)
        self.buffer.set_clear_color_active(True)
        self._lens = p3d.PerspectiveLens()
        self._cameras = [
            root.attach_new_node(p3d.Camera("eye", self._lens))
            for root in (layers.place.root, layers.scene.root, layers.overlay.root)
        ]
        for camera in self._cameras:
            add_layer(self.buffer, camera, has_depth=camera is not self._cameras[-1])
        # The signs hang across the seat's line of sight, where they cover what they do on a screen.
        self._world_to_signs = (
            p3d.LMatrix4.scale_mat(layers.viewpoint.half_height * _SIGNS_AWAY)
            * p3d.LMatrix4.translate_mat(0, _SIGNS_AWAY, 0)
            * layers.seat
        )
        self._world_to_signs.invert_in_place()

    def look(self, pose: p3d.LMatrix4, field: xr.Fovf) -> None:
        left, right = tan(field.angle_left), tan(field.angle_right)
        down, up = tan(field.angle_down), tan(field.angle_up)
        aim_lens(self._lens, (right - left, up - down), ((right + left) / 2, (up + down) / 2))
        self._move(pose)

    def look_from_seat(self) -> None:
        aim_lens(self._lens, self._layers.viewpoint.film(self._size[0] / self._size[1]), (0, 0))
        self._move(self._layers.seat)

    @property
    def opengl_name(self) -> int:
        gsg = self.buffer.get_gsg()
        return int(self.texture.prepare_now(0, gsg.get_prepared_objects(), gsg).get_native_id())

    def _move(self, pose: p3d.LMatrix4) -> None:
        at_place, at_scene, at_signs = self._cameras
        at_place.set_mat(pose)
        at_scene.set_mat(pose)
        at_signs.set_mat(pose * self._world_to_signs)


class Eyes:
    """Both eyes. The display shows the whole of the left one's picture."""

    def __init__(self, display: Display, layers: Layers, size: tuple[int, int]) -> None:
        self._display, self.size = display, size
        self.left, self.right = (Eye(display, layers, size) for _ in range(2))
        layers.resize(*_SIGNS_SIZE)
        self.left.texture.minfilter = self.left.texture.magfilter = p3d.SamplerState.FT_linear
        self._mirror, camera = make_card(self.left.texture)
        add_layer(display.output, camera)
        display.output.set_clear_color((0, 0, 0, 1))
        display.output.set_clear_color_active(True)

    def fit_mirror(self) -> None:
        width, height = self._display.size
        scale = min(width / self.size[0], height / self.size[1])
        self._mirror.set_scale(scale * self.size[0] / width, 1, scale * self.size[1] / height)
