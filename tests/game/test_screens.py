"""The same game on every renderer, tier and shape of screen, and in stereo."""

import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from regrasp.game.messages import View
from regrasp.game.quality import pick_tier
from regrasp.game.viewpoint import NARROWEST
from regrasp.signals.movement import SIDES
from regrasp.signals.preferences import Viewing
from tests.game.conftest import NO_GL, RunningGame
from tests.game.pictures import changed, differing, half, is_round, lit_cue, other, same, shift

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="limits the driver through Mesa")
NO_SHADERS = {"MESA_GL_VERSION_OVERRIDE": "2.1", "MESA_GLSL_VERSION_OVERRIDE": "120"}
CORE = {
    "MESA_GL_VERSION_OVERRIDE": "3.2",
    "MESA_GLSL_VERSION_OVERRIDE": "150",
    "PANDA_PRC_PATH": str(Path(__file__).with_name("core_profile")),
}


def movement(game, side):
    return game.look(View("feedback", cue=side, moving=side), 0, 1.2)


def common_part(picture):
    """What a screen of any shape shows, at one small size."""
    height, width = picture.shape[:2]
    across = min(width, height * NARROWEST)
    down = across / NARROWEST
    box = (width - across) / 2, (height - down) / 2, (width + across) / 2, (height + down) / 2
    image = Image.fromarray(picture.astype(np.uint8))
    return np.asarray(image.resize((270, 180), Image.Resampling.BOX, box)).astype(int)


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    game = RunningGame(tmp_path_factory.mktemp("usual"))
    pictures = {side: [common_part(p) for p in movement(game, side)] for side in SIDES}
    game.child.close()
    return pictures


@pytest.mark.parametrize(
    ("named", "environment", "quality", "size"),
    [
        pytest.param(
            "low quality, p3headlessgl, shaders", {}, "low", (2560, 1440), marks=pytest.mark.slow
        ),
        pytest.param(
            "high quality, p3headlessgl, shaders", {}, "high", (800, 600), marks=pytest.mark.slow
        ),
        ("OpenGL 3.2 (Core Profile)", CORE, "medium", (640, 360)),
        ("fixed function", NO_SHADERS, "low", (1024, 768)),
        ("p3tinydisplay", NO_GL, "low", (1024, 768)),
    ],
)
def test_both_hands_and_the_cue_stay_visible_lit_and_in_proportion(
    usual, start, capfd, named, environment, quality, size
):
    game = start(environment, size=size, viewing=Viewing(quality=quality))
    assert named in game.greeting.renderer
    uncued = game.look(View("fixation"), 0)
    assert uncued.shape[1::-1] == size
    for side in SIDES:
        pictures = movement(game, side)
        assert is_round(lit_cue(pictures[0], uncued))
        rest, moved = (common_part(picture) for picture in pictures)
        path, usual_path = differing(rest, moved), differing(*usual[side])
        assert half(path, side).mean() > 0.02 and half(path, other(side)).mean() < 0.002
        assert (path & usual_path).sum() > 0.7 * (path | usual_path).sum()
        assert np.median(np.abs(moved - usual[side][1])[usual_path]) < 16
        assert changed(moved, usual[side][1]) < 0.15
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("renderer", "is_paced", "tier"),
    [
        ("llvmpipe (LLVM 15.0.6, 256 bits)", True, "low"),
        ("llvmpipe (LLVM 15.0.6, 256 bits)", False, "medium"),
        ("p3tinydisplay", True, "low"),
        ("GDI Generic", True, "low"),
        ("Mesa Intel(R) UHD Graphics 620 (KBL GT2)", True, "medium"),
        ("AMD Radeon(TM) Graphics", True, "medium"),
        ("NVIDIA GeForce RTX 3060/PCIe/SSE2", True, "high"),
        ("AMD Radeon RX 6600 (navi23, LLVM 15.0.6, DRM 3.49)", True, "high"),
    ],
)
def test_the_tier_follows_the_renderer(renderer, is_paced, tier):
    assert pick_tier("auto", renderer, is_paced=is_paced).name == tier


@pytest.mark.parametrize(
    ("environment", "quality"), [pytest.param({}, "medium", marks=pytest.mark.slow), (NO_GL, "low")]
)
def test_side_by_side_the_near_hand_lies_further_left_for_the_right_eye(
    start, environment, quality
):
    game = start(environment, size=(1280, 400), viewing=Viewing("side-by-side", quality=quality))
    before, after = game.look(View("feedback", cue="left", moving="left"), 0, 0.5)
    left, right = (half(before, eye) for eye in SIDES)
    hand = differing(left, half(after, "left"))
    assert shift(left, right, hand) <= -3
    far = np.zeros_like(hand)
    far[50:90, 100:540] = True
    assert shift(left, right, far) > 0
    for eye in SIDES:
        assert changed(half(half(before, eye), "left"), half(half(after, eye), "left")) > 0.01
        assert same(half(before, eye)[:, -260:], half(after, eye)[:, -260:])
