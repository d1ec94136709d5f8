"""The kept picture of the place. A renderer's settings last, so it draws in another process."""

import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from unittest.mock import patch

import numpy as np
from panda3d import core as p3d

from regrasp.game.backdrop import Backdrop
from regrasp.game.display import Display, add_layer
from regrasp.game.layers import Layers, aim_lens
from regrasp.game.loop import Game
from regrasp.game.messages import GROWTH_STEPS, Capture, Captured, Setup, Show, View
from regrasp.game.tasks.catalogue import task_for
from regrasp.signals.link import LinkClosedError
from tests.game.pictures import changed

SIZE = (320, 180)


def pictures_through_a_resize():
    """Before it, and after each slice of the new picture."""
    setup = Setup("", "reach", False, False, size=SIZE)
    display, lens = Display(setup), p3d.PerspectiveLens()
    layers = Layers(setup, task_for("reach", "right"), display.shading, display.tier)
    aim_lens(lens, (1.6, 0.9), (0, 0))
    backdrop = Backdrop(display, lens, layers.seat)
    add_layer(display.output, backdrop.camera)

    def picture():
        pixels = np.array(display.read(display.output).get_ram_image_as("RGB"), np.int16)
        return pixels.reshape(SIZE[1], SIZE[0], 3)

    backdrop.begin(layers.place.root, SIZE)
    backdrop.advance(to_the_end=True)
    pictures = [picture()]
    backdrop.begin(layers.place.root, (40, 24))
    while not backdrop.is_finished:
        backdrop.advance()
        pictures.append(picture())
    return pictures


def test_the_old_picture_stays_through_a_resize_until_the_new_one_is_whole():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        old, *meanwhile, new = pool.submit(pictures_through_a_resize).result()
    assert meanwhile and all(np.array_equal(old, picture) for picture in meanwhile)
    assert changed(old, new) > 0.05  # it is far coarser
    assert abs(old.mean() - new.mean()) < 5


class UntilCaptured:
    """The engine's end of the link, which hangs up once it has its picture."""

    def receive(self, timeout=0.0):
        return None

    def send(self, message):
        if isinstance(message, Captured):
            raise LinkClosedError


def steps_of_a_picture(path):
    """K for each reading of the keys, and S for each go at the place, which has just grown."""
    os.environ["SDL_AUDIODRIVER"] = "dummy"
    game, steps = Game(UntilCaptured(), Setup("", "reach", False, True, size=SIZE)), []

    def noting(owner, name, letter):
        real = getattr(owner, name)
        return patch.object(owner, name, lambda *a, **k: steps.append(letter) or real(*a, **k))

    with (
        noting(Display, "read_keys", "K"),
        noting(Backdrop, "advance", "S"),
        suppress(LinkClosedError),
    ):
        game.run([Show(0, View("fixation", growth=GROWTH_STEPS)), Capture(0, path)])
    return "".join(steps)


def test_in_real_time_the_keys_are_read_while_a_pictures_place_is_drawn(tmp_path):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        steps = pool.submit(steps_of_a_picture, tmp_path / "grown.png").result()
    assert steps.count("KS") == steps.count("S") > 5 and (tmp_path / "grown.png").exists()
