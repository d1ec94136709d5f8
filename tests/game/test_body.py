"""The patient's own arms, in pictures from the real game."""

import numpy as np
import pytest

from regrasp.game.messages import View
from regrasp.game.physique import MODELLED_TONE, SKIN_TONES, toned
from regrasp.signals.preferences import N_SKIN_TONES, Body
from tests.game.pictures import changed, half, other

SIZE = (384, 216)


def at_rest(start, body, **setup):
    game = start(size=SIZE, body=body, **setup)
    game.show(0, View("fixation"))
    return game.picture(0)


def skin(start, size="medium", **setup):
    """Skin is all that another tone changes."""
    light, dark = (at_rest(start, Body(tone, size), **setup) for tone in (1, N_SKIN_TONES))
    return (light - dark).min(axis=-1) > 40


def test_the_tones_run_from_light_to_dark_and_palms_stay_lighter():
    assert len(SKIN_TONES) == N_SKIN_TONES
    colours, paleness = np.array([MODELLED_TONE] * 2), np.array([0.0, 1.0])
    backs, palms = np.array([toned(colours, paleness, n + 1) for n in range(6)]).swapaxes(0, 1)
    np.testing.assert_allclose(backs, SKIN_TONES)
    assert (np.diff(backs, axis=0) < 0).all()
    assert (palms[2:] > backs[2:] + 0.04).all()


@pytest.mark.slow
def test_a_large_arm_fills_more_of_the_picture_than_a_small_one(start):
    small, large = skin(start, "small").mean(), skin(start, "large").mean()
    assert small > 0.02
    assert large > 1.2 * small


def test_the_arm_that_has_no_task_lies_on_the_table_too(start):
    assert half(skin(start, movement="reach", side="right"), "left").mean() > 0.02


def moved_halves(start, body, playing, **setup):
    game = start(size=SIZE, body=body, **setup)
    game.show(0, View("feedback", playing))
    before = game.picture(1)
    game.show(1, View("feedback", playing, moving=playing))
    after = game.picture(1.5)
    outer = np.s_[SIZE[1] // 2 :, np.r_[: SIZE[0] * 2 // 5, SIZE[0] * 3 // 5 : SIZE[0]]]
    before, after = before[outer], after[outer]
    return {s for s in ("left", "right") if changed(half(before, s), half(after, s)) > 0.02}


@pytest.mark.parametrize("affected", ["left", "right"])
def test_in_a_mirror_the_affected_hand_moves_with_the_sound_one(start, affected):
    body = Body(affected=affected, mirror=True)
    assert moved_halves(start, body, other(affected)) == {"left", "right"}
    assert moved_halves(start, body, affected) == {affected}


@pytest.mark.slow
def test_in_a_mirror_the_affected_arm_plays_a_task_for_one_arm(start):
    setup = {"movement": "reach", "side": "right"}
    assert moved_halves(start, Body(affected="left"), "right", **setup) == {"right"}
    assert moved_halves(start, Body(affected="left", mirror=True), "right", **setup) == {"left"}
