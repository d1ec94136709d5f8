"""What each task does, measured on the arm's real surface."""

from itertools import product

import numpy as np
import pytest

from regrasp.game.messages import View
from regrasp.game.props import garden, kitchen, orchard, workshop
from regrasp.game.skeleton import moved
from regrasp.game.solids import Mark
from regrasp.game.tasks.catalogue import task_for
from regrasp.game.tasks.elbow import RANGE_DEGREES
from regrasp.game.timeline import Timeline
from regrasp.game.viewpoint import NARROWEST, SEATED
from regrasp.signals.movement import ARM_JOINTS, AT_REST, GRIPS, MOVEMENTS, OBJECTS, SIDES, TARGETS
from regrasp.signals.stages import STAGES
from tests.game.bodies import joint_frames
from tests.game.contact import (
    DIGITS,
    IS_HAND,
    arm,
    corners,
    find,
    gaps,
    on_picture,
    props,
    tableau,
    task,
    touching,
)

TWO_HANDED = ("extend-and-grasp", "grasp", "wrist-extension")
PLAYED = [(movement, None, "right") for movement in (*TWO_HANDED, "reach")]
PLAYED += [("grips", grip, "right") for grip in GRIPS]
PLAYED += [("take", *pair) for pair in product(OBJECTS, SIDES)]
PLAYED += [("targets", target, "right") for target in TARGETS]
each_act = pytest.mark.parametrize(("movement", "action", "side"), PLAYED)

HELD = [
    ("extend-and-grasp", None, orchard.APPLE, DIGITS[:3]),
    ("grasp", None, kitchen.ORANGE, DIGITS[:3]),
    ("reach", None, kitchen.GLASS, DIGITS),
    ("grips", "pinch", workshop.PEG, DIGITS[:2]),
    ("grips", "key", workshop.KEY, DIGITS[:2]),
    ("grips", "cylinder", workshop.JAR, DIGITS),
    ("grips", "point", workshop.BUTTON, ("index",)),
    ("take", "cup", kitchen.CUP, DIGITS),
    ("take", "ball", kitchen.BALL, DIGITS[:3]),
    ("take", "block", kitchen.BLOCK, DIGITS[:3]),
]
each_hold = pytest.mark.parametrize(("movement", "action", "prop", "digits"), HELD)
# The smallest target furthest away, and the largest nearest.
HARD = {"target_size": 0.7, "target_distance": 1.2}
EASY = {"target_size": 1.3, "target_distance": 0.8}
HOME_S = 9.0
PEG_FOOT = workshop.BOARD_HEIGHT - workshop.PEG_DEPTH
SIGN_RADIUS = 0.3  # of the moon, which is the widest, at a scale of 1


def whole(movement, step):
    return np.arange(0, task(movement).duration + task(movement).homing + step, step)


def joint(pose, name):
    return joint_frames(pose)[name][:3, 3]


def looks(shown):
    """Equal for tableaux that look the same."""
    things = [(thing, place.tobytes(), opacity) for thing, place, opacity in shown.things]
    return shown.pose.values().tobytes(), things


def drawn(things):
    return np.vstack([moved(placed.place, corners(placed.thing)) for placed in props(things)])


def assert_touches_nothing(pose, things, note=None):
    points = arm(pose)
    assert points[points[:, 1] > -0.3, 2].min() > -0.001, note
    for placed in props(things):
        assert gaps(points, placed).min() > -0.001, note
    return points


def assert_clear_of_signs(movement, points):
    layout, seen = task(movement).layout, on_picture(points)
    for sign in (layout.centre, layout.lamp or layout.centre):
        assert np.linalg.norm(seen - sign, axis=1).min() > SIGN_RADIUS * layout.scale


@each_act
@pytest.mark.parametrize("difficulty", [{}, HARD, EASY], ids=["usual", "hard", "easy"])
def test_the_arm_passes_through_nothing_on_its_whole_way(movement, action, side, difficulty):
    for seconds in whole(movement, 0.12):
        shown = tableau(movement, seconds, side, action=action, **difficulty)
        assert_touches_nothing(*shown, seconds)


@each_act
def test_all_stays_in_a_narrow_picture_on_its_own_part_of_the_table(movement, action, side):
    for seconds in whole(movement, 0.3):
        pose, things = tableau(movement, seconds, side, action=action)
        points, hand = drawn(things), arm(pose)[IS_HAND]
        x, y, z = points.T
        assert np.abs(x).max() < 0.45 and y.max() < 0.42 and z.min() > -0.001, seconds
        assert movement in TWO_HANDED or not ((x < -0.2) & (y < 0.17)).any()
        widest = 16 / 9 if movement == "take" else NARROWEST  # `take` follows the picture's shape
        assert (np.abs(on_picture(np.vstack([points, hand]))) < (widest, 1)).all(), seconds
        assert_clear_of_signs(movement, np.vstack([points, hand]))


@each_act
def test_the_first_frame_shows_the_movement_and_the_hand_never_jumps(movement, action, side):
    poses = [tableau(movement, t, side, action=action).pose for t in whole(movement, 1 / 60)]
    knuckles = np.array([moved(pose.hand(), (0, 0.09, 0)) for pose in poses])
    assert np.linalg.norm(knuckles[1] - knuckles[0]) > 0.004
    assert np.linalg.norm(np.diff(knuckles, n=2, axis=0), axis=1).max() < 0.003
    assert poses[-1].values() == pytest.approx(task(movement).rest.values())


@each_act
def test_the_result_stays_until_fixation_resets_it_and_then_nothing_moves(movement, action, side):
    played, timeline = task(movement), Timeline.of(task(movement))

    def look(time):
        return looks(played.tableau(timeline.frame(time), side))

    timeline.show(0, View("fixation", action=action))
    before = look(0)
    timeline.show(1, View("feedback", side, side, action=action))
    timeline.show(3.5, View("rest"))
    assert look(6) == look(7) and look(6)[1] != before[1]
    timeline.show(7, View("fixation"))
    assert look(7) == look(7.5) == before
    timeline.show(8, View("ready"))
    assert look(8) == look(8.5) == before


@pytest.mark.parametrize("movement", TWO_HANDED)
@pytest.mark.parametrize(("side", "other"), [SIDES, SIDES[::-1]])
def test_the_cued_hand_moves_and_the_other_does_not(movement, side, other):
    still = looks(tableau(movement, 0, side))
    for seconds in (0.1, 1.0, 2.0):
        assert looks(tableau(movement, seconds, side))[0] != still[0]
        assert looks(tableau(movement, seconds, side, of=other)) == still


@each_hold
@pytest.mark.parametrize("size", [0.7, 0.85, 1.0, 1.3])
def test_each_grip_has_its_own_digits_on_a_prop_of_any_size(movement, action, prop, digits, size):
    pose, things = tableau(movement, STAGES[movement]["grasped"], action=action, target_size=size)
    held = find(things, prop)
    found = touching(pose, held)
    assert found == digits or (len(digits) == 3 and found[:3] == digits)
    assert np.linalg.norm(held.place[:3, 0]) == pytest.approx(size)


@each_hold
def test_the_stages_come_at_the_times_that_the_score_counts(movement, action, prop, digits):
    times = {"rest": 0.0, **STAGES[movement], "home": HOME_S}
    shown = {stage: tableau(movement, t, action=action) for stage, t in times.items()}
    at = {stage: find(things, prop).place for stage, (_, things) in shown.items()}
    assert shown["reached"].pose.position == pytest.approx(shown["grasped"].pose.position, abs=1e-4)
    assert at["rest"] == pytest.approx(at["grasped"])
    assert np.abs(at["held"] - at["rest"]).max() > 0.009
    assert set(digits) <= set(touching(shown["held"].pose, find(shown["held"].things, prop)))
    assert not touching(shown["home"].pose, find(shown["home"].things, prop))
    # The orange goes back to its saucer; there it is the juice that stays.
    assert at["home"] == pytest.approx(at["rest" if movement == "grasp" else "placed"])


@pytest.mark.parametrize(
    ("movement", "action", "prop", "support", "height"),
    [
        ("extend-and-grasp", None, orchard.APPLE, orchard.HALF_BASKET, orchard.CLOTH_HEIGHT),
        ("grips", "pinch", workshop.PEG_STEM, workshop.PEG_BOARD, PEG_FOOT),
        ("grips", "cylinder", workshop.JAR, workshop.SHELF, workshop.SHELF_HEIGHT),
        ("take", "cup", kitchen.CUP, kitchen.TRAY, kitchen.TRAY_HEIGHT),
        ("take", "block", kitchen.BLOCK, kitchen.TRAY, kitchen.TRAY_HEIGHT),
    ],
)
@pytest.mark.parametrize("difficulty", [HARD, EASY])
def test_a_thing_is_left_standing_in_its_place(movement, action, prop, support, height, difficulty):
    things = tableau(movement, HOME_S, action=action, **difficulty).things
    left, under = find(things, prop), find(things, support)
    off = np.linalg.norm((left.place - under.place)[:2, 3])
    assert off < (0.05 if prop is orchard.APPLE else 0.001)
    lowest = drawn([left])[:, 2].min()
    assert lowest == pytest.approx(height, abs=0.002)


@pytest.mark.parametrize(("movement", "action", "prop", "digits"), HELD[:7])
def test_distance_scales_the_way_from_the_resting_wrist(movement, action, prop, digits):
    def way(distance):
        pose, things = tableau(movement, 0, action=action, target_distance=distance)
        return find(things, prop).place[:2, 3] - pose.position[:2]

    assert way(0.8) == pytest.approx(0.8 * way(1)) and way(1.2) == pytest.approx(1.2 * way(1))
    assert way(9) == pytest.approx(way(1.2)) and way(np.nan) == pytest.approx(way(1))


def test_a_squeeze_flattens_the_orange_and_its_juice_never_runs_back():
    holding, fist = (tableau("grasp", t) for t in (1.5, 2.3))
    assert np.linalg.svd(find(fist.things, kitchen.ORANGE).place[:3, :3]).S.min() < 0.75
    assert (fist.pose.digits - holding.pose.digits)[1:3, 1:].sum(axis=1).min() > 10
    stream, glass = (find(fist.things, prop).place for prop in (kitchen.STREAM, kitchen.TUMBLER))
    assert stream[:2, 3] == pytest.approx(glass[:2, 3])
    assert gaps(moved(stream, [(0, 0, 1)]), find(fist.things, kitchen.ORANGE)) < 0

    timeline = Timeline.of(task("grasp"))
    timeline.show(0, View("feedback", "left", "left"))
    timeline.show(2.1, View("feedback", "left"))
    for time in (2.3, 9):
        things = task("grasp").tableau(timeline.frame(time), "left").things
        assert find(things, kitchen.JUICE).place[2, 2] == pytest.approx(0.5)
        assert kitchen.STREAM not in [placed.thing for placed in things]


def test_the_glow_under_the_glass_fades_in_while_a_trial_is_open():
    (glow,) = (thing for thing in task("reach").things if isinstance(thing, Mark))
    shown = [tableau("reach", seconds, own_time=True).things for seconds in (0, 0.3, 2)]
    assert [find(things, glow).opacity for things in shown] == pytest.approx([0, 0.5, 1])


def test_wrist_extension_raises_the_fingers_from_a_wrist_that_stays():
    rest, lifted = (tableau("wrist-extension", t).pose for t in (0, 0.6))
    assert joint(lifted, "middle-finger-tip")[2] > joint(rest, "middle-finger-tip")[2] + 0.1
    assert lifted.position == pytest.approx(rest.position, abs=0.005)


@pytest.mark.parametrize("side", SIDES)
def test_either_arm_waters_the_flowers_from_left_to_right_and_only_that_one_blooms(side):
    before, xs = looks(tableau("targets", 0, side))[1], []
    for target in TARGETS:
        pose, things = tableau("targets", 1.8, side, action=target)
        handle, water = (find(things, prop) for prop in (garden.CAN_HANDLE, garden.WATER[0]))
        assert touching(pose, handle) == DIGITS
        assert moved(handle.place, garden.ROSE) == pytest.approx(water.place[:3, 3])
        after = tableau("targets", HOME_S, side, action=target)
        changed = [
            at for at, look in zip(after.things, looks(after)[1], strict=True) if look not in before
        ]
        bloom = drawn(
            [at for at in props(changed) if at.thing not in (garden.CAN_HANDLE, garden.CAN_BODY)]
        )
        assert np.ptp(bloom[:, 0]) < 0.15
        lands = drawn([water])[drawn([water])[:, 2].argmin()]
        assert lands[:2] == pytest.approx(bloom.mean(axis=0)[:2], abs=0.035)
        xs.append(bloom[:, 0].mean() * (-1 if side == "left" else 1))
    assert np.diff(xs).min() > 0.12 and xs[1] < 0 < xs[2]


def test_a_new_target_on_the_way_back_makes_no_jump():
    targets = task("targets")
    timeline = Timeline.of(targets)
    timeline.show(0, View("feedback", "right", "right", action=TARGETS[0]))
    before = targets.tableau(timeline.frame(2), "right").pose
    timeline.show(2, View("feedback", "right", "right", action=TARGETS[3]))
    after, end = (targets.tableau(timeline.frame(t), "right").pose for t in (2, 5))
    assert after.values() == pytest.approx(before.values())
    assert end.values() == pytest.approx(tableau("targets", action=TARGETS[3]).pose.values())


@pytest.mark.parametrize(
    ("aspect", "scale", "side"),
    [(16 / 9, 1, "right"), (4 / 3, 1.08, "left"), (21 / 9, 0.9, "left")],
)
@pytest.mark.parametrize("size", [0.7, 1.3])
def test_the_objects_stand_where_the_gaze_expects_them(aspect, scale, side, size):
    take, timeline = task_for("take", side), Timeline(1)
    take.resize(aspect, scale)
    timeline.show(0, View("fixation", target_size=size))
    things = take.tableau(timeline.frame(0), side).things
    centres = [
        find(things, prop).place[:3, 3] for prop in (kitchen.CUP, kitchen.BALL, kitchen.BLOCK)
    ]
    seen = on_picture(np.array(centres) * scale * (-1 if side == "left" else 1, 1, 1))
    width, height = SEATED.film(aspect)
    fractions = 0.5 + seen * SEATED.half_height / (width, -height)
    assert fractions == pytest.approx(np.array(list(OBJECTS.values())), abs=1e-4)


@pytest.mark.parametrize("difficulty", [{}, HARD, EASY])
def test_the_elbow_bends_in_place_and_the_ball_rises_to_the_bell(difficulty):
    heights, elbow = [], joint(task("elbow").rest, "upper-arm")
    for extent in (0, 0.5, 1):
        pose, things = tableau("elbow", extent=extent, **difficulty)
        assert joint(pose, "upper-arm") == pytest.approx(elbow)
        x, y, z = pose.position - elbow
        assert np.degrees(np.arctan2(z, np.hypot(x, y))) == pytest.approx(RANGE_DEGREES * extent)
        hand = assert_touches_nothing(pose, things)[IS_HAND]
        assert (np.abs(on_picture(hand)) < (NARROWEST, 1)).all()
        assert_clear_of_signs("elbow", drawn(things))
        ball, bell = find(things, workshop.TOWER_BALL), find(things, workshop.BELL)
        heights.append(ball.place[2, 3])
        assert (gaps(drawn([bell]), ball).min() < 0.002) == (extent == 1)
    assert np.diff(heights) == pytest.approx([0.055 * difficulty.get("target_distance", 1)] * 2)


@pytest.mark.parametrize("difficulty", [{}, HARD, EASY])
def test_hand_and_blossom_open_further_with_every_step_of_extent(difficulty):
    spans, widths = [], []
    for extent in np.linspace(0, 1, 6):
        pose, things = tableau("open-hand", extent=extent, **difficulty)
        assert_touches_nothing(pose, things)
        spans.append(np.linalg.norm(joint(pose, "middle-finger-tip") - pose.position))
        widths.append(
            np.ptp(drawn([at for at in things[1:] if at.thing not in garden.BUTTERFLY])[:, 0])
        )
    assert np.diff(spans).min() > 0.002 and spans[-1] > 2 * spans[0]
    assert np.diff(widths).min() > 0.002 and widths[-1] > 2 * widths[0]


def test_every_corner_of_the_free_arm_is_in_the_picture_and_touches_nothing():
    for *joints, digits in product((-1, 1), repeat=5):
        shown = tableau("free-arm", posture=(*joints, digits, digits, digits))
        hand = assert_touches_nothing(*shown)[IS_HAND]
        assert (np.abs(on_picture(hand)) < (NARROWEST, 1)).all()


@pytest.mark.parametrize("name", ARM_JOINTS)
@pytest.mark.parametrize("value", [-1, 1])
def test_each_joint_of_the_free_arm_is_plain_to_see(name, value):
    postures = AT_REST, tuple(value * (name == other) for other in ARM_JOINTS)
    rest, changed = (
        on_picture(arm(tableau("free-arm", posture=p).pose)[IS_HAND]) for p in postures
    )
    assert np.linalg.norm(changed - rest, axis=1).max() > 0.09  # 32 pixels of 720


def test_the_butterfly_comes_to_a_hand_that_nears_its_goal_and_to_no_other():
    goal = np.array([0.7, 0, 0, 0.7, 0, -0.7, 0])

    def away(share):
        pose, things = tableau("free-arm", posture=tuple(share * goal), goal=tuple(goal))
        assert_touches_nothing(pose, things)
        return np.linalg.norm(find(things, garden.BUTTERFLY[0]).place[:3, 3] - pose.position)

    assert away(1) < 0.05 < away(0.3) < away(0) and away(-0.5) > 0.25


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_a_rest_sign_changes_neither_the_table_nor_the_ghost(movement):
    played = task(movement)
    action = {"targets": TARGETS[1], "grips": "key", "take": "cup", "elbow": "flex"}.get(movement)

    def cue(rest_sign):
        timeline = Timeline.of(played)
        timeline.show(0, View("cue", "left", action=action, rest_sign=rest_sign))
        frame = timeline.frame(0.9)
        ghost = played.ghost(frame)
        return looks(played.tableau(frame, "left")), ghost and looks(ghost.tableau)

    assert cue(True) == cue(False)


@each_act
def test_the_props_on_show_are_declared_and_within_the_budget(movement, action, side):
    played = task(movement)
    shown = {
        at.thing
        for t in whole(movement, 0.3)
        for at in tableau(movement, t, side, action=action).things
    }
    assert shown <= set(played.things)
    things = [*tableau(movement, 2.0, side, action=action).things]
    things *= 2 if movement in TWO_HANDED else 1
    n_triangles = sum(len(s.mesh().triangles) for at in props(things) for s in at.thing.solids)
    assert n_triangles < 12_000
