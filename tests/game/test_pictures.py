"""What the patient sees, in pictures from the real process."""

from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from regrasp.game.messages import GROWTH_STEPS, View
from regrasp.signals.movement import SIDES
from regrasp.signals.preferences import Body
from tests.game.conftest import RunningGame
from tests.game.pictures import changed, half, lit_cue, other, same

TRIAL = View("fixation", score=30, hits=3, played=4, trial=5, n_trials=40, run=1, n_runs=6)


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    game = RunningGame(tmp_path_factory.mktemp("pictures"), bar=True)
    yield game
    game.child.close()


def look(game, *after, **view):
    return game.look(replace(TRIAL, **view), *after)


@pytest.mark.parametrize("side", SIDES)
def test_the_named_hand_moves_at_once_and_the_other_not_at_all(game, side):
    pictures = look(game, 0, 0.15, 0.7, 1.3, 2.3, phase="feedback", cue=side, moving=side)
    for before, after in pairwise(pictures):
        assert changed(half(before, side), half(after, side)) > 0.005
        assert same(outer(pictures[0], other(side)), outer(after, other(side)))


def outer(picture, side):
    """A side's own arm, clear of the midline, over which the other's shadow may fall."""
    width = round(0.45 * picture.shape[1])
    return picture[:, :width] if side == "left" else picture[:, -width:]


@pytest.mark.parametrize("phase", ["fixation", "ready", "feedback"])
def test_nothing_moves_unless_a_hand_is_named(game, phase):
    assert same(*look(game, 0, 0.7, phase=phase, cue="left"))


def test_hand_and_object_go_back_when_the_movement_is_no_longer_earned(start):
    game, view = start(), replace(TRIAL, phase="feedback", cue="right")
    game.show(0, view)
    rest = game.picture(3)
    game.show(3, replace(view, moving="right"))
    game.show(4, view)
    assert changed(rest, game.picture(4.1)) > 0.005
    assert same(rest, game.picture(8))


@pytest.mark.parametrize("side", SIDES)
def test_the_ghost_and_the_arrow_are_on_the_cued_side(game, side):
    early, late = look(game, 0.3, 0.9, phase="cue", cue=side)
    assert changed(half(early, side), half(late, side)) > 0.01
    assert same(outer(early, other(side)), outer(late, other(side)))
    sign = lit_cue(look(game, 3, phase="feedback", cue=side), look(game, 0))
    assert half(sign, side).mean() > 0.005 and not half(sign, other(side)).any()


def test_every_phase_and_sign_has_its_own_look(game):
    views = [{"phase": phase} for phase in ("waiting", "fixation", "rest", "paused", "end")]
    views += [{"phase": p, "cue": "left"} for p in ("cue", "feedback")]
    views += [{"rest_sign": True}]
    views += [{"phase": "break", "seconds_left": seconds} for seconds in (60, 59)]
    views += [{"phase": "rest", "earned": 10}, {"scripted": True}, {"score": 1250}, {"trial": 26}]
    pictures = [(view, look(game, 0.6, **view)) for view in views]
    for (one, first), (another, second) in combinations(pictures, 2):
        assert changed(first, second) > 0.0005, (one, another)


def test_the_bar_grows_towards_its_side(game):
    level, left = (look(game, 0, phase="feedback", cue="left", bar=bar) for bar in (0, -0.8))
    assert changed(half(level, "left"), half(left, "left")) > 0.005
    assert changed(outer(level, "right"), outer(left, "right")) == 0


def test_a_long_notice_is_plain_text_that_stays_on_its_panel(game):
    bare = look(game, 0, phase="paused")
    long = look(game, 0, phase="paused", notice="\1red\1 {score} 300 µs " * 30 + "x" * 200)
    assert changed(bare, long) > 0.02
    assert same(bare[:, :40], long[:, :40]) and same(bare[:, -40:], long[:, -40:])


def test_the_kept_backdrop_follows_the_place_s_growth(game):
    bare, grown, again = (look(game, 0, growth=steps) for steps in (0, GROWTH_STEPS, 0))
    assert changed(bare, grown) > 0.01
    assert same(bare, again)


@pytest.mark.slow
def test_in_mirror_therapy_the_affected_arm_is_seen_to_play(start):
    mirrored = start(movement="reach", side="right", body=Body(affected="left", mirror=True))
    plain = start(movement="reach", side="left")
    seen = look(mirrored, 0, 1.0, phase="feedback", cue="right", moving="right")
    expected = look(plain, 1.0, phase="feedback", cue="left", moving="left")
    assert changed(*seen) > 0.01
    assert same(seen[1], expected)
