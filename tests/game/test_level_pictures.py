"""The tasks in pictures from the real process. Each is compared with another, in any place."""

from itertools import combinations, count

import numpy as np
import pytest

from regrasp.game.messages import View
from regrasp.signals.movement import AT_REST, GRIPS, OBJECTS, TARGETS
from tests.game.conftest import NO_GL
from tests.game.pictures import changed, differing, half, same

SIZE = (320, 180)


@pytest.fixture
def level(start):
    """Starts a level, and returns a function that pictures a view of it."""

    def level(movement, side, environment=None, size=SIZE):
        game, minutes = start(environment, movement=movement, side=side, size=size), count(0, 60)

        def look(phase="feedback", after=2.0, **view):
            begin = next(minutes)
            game.show(begin, View("fixation"))
            game.show(begin + 1, View(phase, side, **view))
            return game.picture(begin + 1 + after)

        return look

    return level


def where(before, after):
    """The middle of what has changed, as fractions of the picture from its top left corner."""
    mask = differing(before, after)
    assert mask.sum() > 10
    return (np.argwhere(mask).mean(axis=0)[::-1] + 0.5) / mask.shape[::-1]


def test_picking_shows_in_its_first_frame_and_on_its_own_side_alone(level):
    look = level("extend-and-grasp", "right")
    still = look()
    for seconds in (1 / 60, 1.3):
        moving = look(after=seconds, moving="right")
        assert changed(half(still, "right"), half(moving, "right")) > 0.004
        assert same(half(still, "left"), half(moving, "left"))
    assert changed(still, look(target_size=1.3)) > 0.002


def test_elbow_rings_the_end_that_is_asked_for_and_never_says_when_to_start(level):
    look = level("elbow", "right")
    trial = {"own_time": True, "extent": 0.5}
    bare, flex = look("fixation", **trial), look(action="flex", **trial)
    assert same(bare, look("ready", **trial))
    assert same(flex, look("cue", 0.5, action="flex", **trial))
    assert where(bare, flex)[1] + 0.15 < where(bare, look(action="extend", **trial))[1]


def test_targets_light_from_left_to_right_and_a_decoy_has_the_same_cue(level):
    look = level("targets", "left", NO_GL)
    bare = look()
    assert np.diff([where(bare, look(action=target))[0] for target in TARGETS]).min() > 0.09
    real, decoy = (
        differing(
            look("ready", rest_sign=sign), look("cue", 1.0, action=TARGETS[2], rest_sign=sign)
        )
        for sign in (False, True)
    )
    assert real.mean() > 0.02 and np.array_equal(real, decoy)


def test_each_grip_has_its_own_job_ghost_and_hand(level):
    look = level("grips", "right")
    waiting = [look(action=grip) for grip in GRIPS]
    assert min(changed(*pair) for pair in combinations(waiting, 2)) > 0.01
    for grip, still in zip(GRIPS, waiting, strict=True):
        for picture in (look("cue", 0.8, action=grip), look(action=grip, moving="right")):
            assert changed(half(still, "right"), half(picture, "right")) > 0.04


def test_the_free_arm_has_a_ghost_at_its_goal_and_survives_bad_values(level):
    look = level("free-arm", "right")
    rest = look(posture=AT_REST)
    inward, outward = (look(posture=AT_REST, goal=(x, *AT_REST[1:])) for x in (-1, 1))
    assert where(rest, inward)[0] + 0.1 < where(rest, outward)[0]
    assert same(rest, look(posture=(np.nan,) * 7, action="flex", extent=np.inf, picked="moon"))


def test_the_gaze_dot_and_the_marks_meet_the_objects(level):
    look = level("take", "left", size=(240, 180))
    bare = look()
    for name, place in OBJECTS.items():
        assert where(bare, look(gaze=place)) == pytest.approx(place, abs=0.015)
        for marked in (look(picked=name), look(action=name)):
            assert where(bare, marked) == pytest.approx(place, abs=0.12)
