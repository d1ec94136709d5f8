"""Draws a place alone. A renderer's settings last, so each camera needs a process of its own."""

from typing import get_args

import numpy as np
from panda3d import core as p3d

from regrasp.game.messages import GROWTH_STEPS, PlaceName
from regrasp.game.places.place import Place
from regrasp.game.viewpoint import NARROWEST, SEATED

NAMES = get_args(PlaceName)
WIDTH, HEIGHT = 540, 360
NOTHING = (255, 0, 255)
RENDERERS = {
    "software": "load-display p3tinydisplay",
    "fixed function": "load-display p3headlessgl",
    "core profile": "load-display p3headlessgl\ngl-version 3 2",
}


class Camera:
    def __init__(self, renderer):
        p3d.load_prc_file_data("", f"notify-level fatal\n{RENDERERS[renderer]}")
        selection = p3d.GraphicsPipeSelection.get_global_ptr()
        if renderer == "software":
            selection.make_module_pipe("p3tinydisplay")
            pipe = selection.make_pipe("TinyOffscreenGraphicsPipe", "p3tinydisplay")
        else:
            pipe = selection.make_module_pipe("p3headlessgl")
        self.engine = p3d.GraphicsEngine.get_global_ptr()
        wanted = p3d.FrameBufferProperties()
        wanted.set_rgba_bits(8, 8, 8, 0)
        wanted.set_depth_bits(24)
        size = p3d.WindowProperties.size(WIDTH, HEIGHT)
        buffer = self.engine.make_output(pipe, "", 0, wanted, size, pipe.BF_refuse_window)
        buffer.set_clear_color((*np.divide(NOTHING, 255), 1))
        buffer.set_clear_color_active(True)
        buffer.set_clear_depth_active(True)
        self.texture, self.lens = p3d.Texture(), p3d.PerspectiveLens()
        buffer.add_render_texture(self.texture, p3d.GraphicsOutput.RTM_copy_ram)
        self.eye = p3d.NodePath(p3d.Camera("eye", self.lens))
        buffer.make_display_region().set_camera(self.eye)

    def shoot(self, shown, heading_pitch=None):
        self.eye.reparent_to(shown.root)
        self.eye.set_pos(SEATED.eye)
        self.eye.look_at(SEATED.gaze)
        self.lens.set_film_size(*SEATED.film(NARROWEST))
        if heading_pitch:
            self.eye.set_hpr(*heading_pitch, 0)
            self.lens.set_film_size(2, 2)
        self.lens.set_focal_length(1)
        self.lens.set_near_far(0.05, 100)
        self.engine.render_frame()
        pixels = np.frombuffer(self.texture.get_ram_image_as("RGB"), np.uint8)
        return pixels.reshape(-1, self.texture.get_x_size(), 3)[:HEIGHT, :WIDTH][::-1].astype(
            np.int16
        )


def differing(before, after):
    red, green, blue = np.moveaxis(np.abs(before - after) > 24, -1, 0)
    return red | green | blue


def watch_growth(name):
    camera, shown, changes = Camera("software"), Place(name), []
    first = last = camera.shoot(shown)
    for step in range(1, GROWTH_STEPS + 1):
        shown.grow(step)
        before, last = last, camera.shoot(shown)
        changes.append(np.packbits(differing(before, last), axis=-1))
    shown.grow(0)
    return {"first": first, "last": last, "again": camera.shoot(shown), "changes": changes}


def look_about(renderer, turns):
    """Each full place from the seat, then with the head turned."""
    camera, seen = Camera(renderer), {}
    for name in NAMES:
        shown = Place(name)
        camera.shoot(shown)
        shown.grow(GROWTH_STEPS)
        seen[name] = [camera.shoot(shown, turn) for turn in (None, *turns)]
    return seen
