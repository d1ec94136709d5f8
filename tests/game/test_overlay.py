"""What the overlay draws, for whom, and on which screens."""

import sys
from dataclasses import fields, replace
from itertools import combinations, pairwise
from typing import get_args

import numpy as np
import pytest

from regrasp.game.messages import Lesson, Phase, View
from regrasp.signals.movement import MOVEMENTS, SIDES
from regrasp.signals.preferences import Language
from tests.game.easel import GROUND, Easel, drawn, n_changed, view

NOTICE = "The signal from C3 is lost. Check the electrode, then press Enter."
REWARD = view("rest", earned=15, stars=3, streak=12, is_best=True, growth=61)
CARDS = [
    view("waiting", notice=NOTICE),
    *(view("lesson", lesson=lesson, scripted=True) for lesson in get_args(Lesson)),
    view("rating"),
    view("break", seconds_left=600),
    view("paused", notice=NOTICE),
    view("paused", hurts=True),
    view("end"),
    view("end", is_best=True, score=123456),
]
TRIAL = [
    view("fixation", scripted=True, score=123456, total_stars=720, trial=240, n_trials=240),
    view("fixation", rest_sign=True),
    *(view(phase, cue=side) for phase in ("cue", "feedback") for side in SIDES),
    view("rest"),
    REWARD,
]
# A view, and another value of one of its fields.
SHOWN_FIELDS = {
    "cue": (view("cue", cue="left"), "right"),
    "scripted": (view("fixation"), True),
    "bar": (view("feedback"), 0.5),
    "earned": (REWARD, 20),
    "score": (view("rest"), 350),
    "hits": (view("end"), 35),
    "played": (view("end"), 41),
    "trial": (view("fixation"), 13),
    "n_trials": (view("fixation"), 80),
    "run": (view("fixation"), 3),
    "n_runs": (view("break"), 8),
    "seconds_left": (view("break", seconds_left=60), 59),
    "notice": (view("end"), NOTICE),
    "rest_sign": (view("fixation"), True),
    "own_time": (view("cue", cue="left"), True),
    "gaze": (view("feedback"), (0.2, 0.4)),
    "stars": (REWARD, 2),
    "total_stars": (view("rest"), 61),
    "streak": (REWARD, 13),
    "best_streak": (view("waiting"), 10),
    "best_score": (view("waiting"), 1300),
    "is_best": (REWARD, False),
    "growth": (REWARD, 60),
    "lesson": (view("lesson", lesson="watch"), "try"),
    "hurts": (view("paused"), True),
    "enter_goes_on": (view("paused"), False),
    "phase": (view("cue", cue="left"), "feedback"),
}
SCENE_FIELDS = {"moving", "action", "extent", "posture", "goal", "picked"}
SCENE_FIELDS |= {"target_size", "target_distance", "is_cued"}


@pytest.fixture(scope="module")
def easel():
    return Easel(bar=True)


@pytest.fixture(scope="module")
def wordless():
    return Easel(wordless=True)


def luminance(pixels):
    level = np.asarray(pixels) / 255
    linear = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


@pytest.mark.parametrize("name", sorted({field.name for field in fields(View)} - SCENE_FIELDS))
def test_every_field_shows_with_words_and_without(easel, wordless, name):
    usual, value = SHOWN_FIELDS[name]
    for one in (easel,) if name in ("notice", "bar", "enter_goes_on") else (easel, wordless):
        before = one.look(view("feedback"), usual)
        assert n_changed(before, one.look(view("feedback"), replace(usual, **{name: value}))) > 20


def test_without_words_each_card_is_told_by_its_picture_and_no_letter_shows(wordless):
    pictures = []
    for shown in CARDS + TRIAL:
        pictures.append(wordless.look(shown))
        assert not any(letter.isalpha() for text in wordless.words() for letter in text)
    for first, second in combinations(pictures[: len(CARDS)], 2):
        assert n_changed(first, second) > 3000
    assert {shown.phase for shown in CARDS + TRIAL} == set(get_args(Phase)) - {"ready"}


@pytest.mark.parametrize("rest_sign", [False, True])
def test_the_baseline_is_one_still_picture(easel, rest_sign):
    fixation = view("fixation", rest_sign=rest_sign)
    first = easel.look(REWARD, fixation, after=0)
    for later in (fixation, replace(fixation, phase="ready", bar=0.7, gaze=(0.2, 0.4))):
        assert np.array_equal(first, easel.look(REWARD, fixation, later, after=0.4))


def test_rewards_wait_until_the_trial_is_over(easel):
    early = replace(REWARD, phase="feedback", cue="left")
    assert np.array_equal(easel.look(view("feedback", cue="left")), easel.look(view("cue"), early))


def test_a_miss_adds_nothing_that_a_hit_lacks(easel):
    miss = easel.look(view("feedback", streak=7), view("rest"))
    assert np.array_equal(miss, easel.look(view("feedback"), REWARD, after=0))
    easel.look(View("end", played=40))
    assert easel.words() == ["Thank you"]


def test_a_reward_only_swells_and_then_stands_still(easel):
    times = [*np.linspace(0, 0.5, 11), 2.0]
    pictures = [easel.look(view("feedback"), REWARD, after=time) for time in times]
    areas = [drawn(picture).sum() for picture in pictures]
    assert areas == sorted(areas) and len(set(areas)) > 5
    assert np.array_equal(*pictures[-2:])


def test_the_ring_empties_and_is_full_again_in_the_next_break(easel):
    def gold(*seconds):
        picture = easel.look(view("rest"), *(view("break", seconds_left=s) for s in seconds))
        return (np.abs(picture - (255, 204, 69)).max(axis=-1) < 6).sum()

    amounts = [gold(120, left) - gold(120, 0) for left in (120, 90, 60, 30)]
    assert np.divide(amounts, amounts[0]) == pytest.approx([1, 0.75, 0.5, 0.25], abs=0.04)
    assert gold(30) == gold(120)
    whole, half = (view("break", seconds_left=seconds) for seconds in (120, 60))
    assert np.array_equal(easel.look(whole, half), easel.look(whole, view("paused"), half))


def test_the_lit_lamp_has_another_shape(easel):
    dark, lit = (drawn(easel.look(view(phase, cue="left"))) for phase in ("cue", "feedback"))
    assert (lit & ~dark).sum() > 500


def test_the_bar_grows_with_its_value_and_survives_any(easel):
    def grown(bar):
        before, after = (easel.look(view("feedback", bar=value)) for value in (0, bar))
        return [
            n_changed(*halves)
            for halves in zip(np.hsplit(before, 2), np.hsplit(after, 2), strict=True)
        ]

    left, right = grown(-1)
    assert left > 500 and right == 0
    assert grown(0.5) == [0, pytest.approx(left / 2, rel=0.1)]
    assert grown(-7) == [left, 0] and grown(float("nan")) == [0, 0]


@pytest.mark.parametrize(
    ("language", "neglect"), [*((name, None) for name in get_args(Language)), ("de", "left")]
)
def test_text_is_large_and_apart_on_a_solid_panel_of_high_contrast(language, neglect):
    easel, size = Easel(title="Look and take", language=language, neglect=neglect), (1024, 768)
    for shown in CARDS + TRIAL:
        easel.look(shown, size=size)
        texts = easel.texts()
        assert texts
        boxes = [easel.box(text, size) for text in texts]
        for text in texts:
            text.hide()
        bare = easel.look(shown, size=size)
        for text, box in zip(texts, boxes, strict=True):
            text.show()
            words, ground = text.node().get_wtext(), bare[box]
            assert np.ptp(ground, axis=(0, 1)).max() <= 2, words
            assert tuple(ground[0, 0]) != GROUND, words
            ink = 255 * np.array(text.node().get_text_color())[:3]
            darker, lighter = sorted([luminance(ink), luminance(ground[0, 0])])
            assert (lighter + 0.05) / (darker + 0.05) >= 7, words
            assert text.get_sx(easel.overlay.root) * size[0] / 3 >= 16, words  # pixels
        for first, second in combinations(boxes, 2):
            overlaps = (
                min(a.stop, b.stop) - max(a.start, b.start)
                for a, b in zip(first, second, strict=True)
            )
            assert min(overlaps) <= 3  # a letter's own margin


@pytest.mark.parametrize("neglect", [None, "right"])
def test_all_stays_whole_and_in_proportion_on_any_screen(neglect):
    easel = Easel(language="de", neglect=neglect, bar=True)
    for shown in CARDS + TRIAL:
        areas = []
        for size in ((512, 384), (640, 400), (640, 360), (860, 360)):
            ink = drawn(easel.look(shown, size=size))
            assert not (ink[[0, -1]].any() or ink[:, [0, -1]].any()), (shown, size)
            areas.append(ink.sum() / min(size[1] / 2, size[0] / 3) ** 2)
        assert min(areas) > 0.75 * max(areas)


@pytest.mark.parametrize(
    ("neglect", "arm"), [("left", "left"), ("left", "right"), ("right", "right")]
)
@pytest.mark.parametrize("movement", ["grasp", "reach"])
def test_with_neglect_all_but_the_gaze_s_anchor_is_on_the_attended_side(neglect, arm, movement):
    easel, size = Easel(movement, arm, bar=True, language="de", neglect=neglect), (512, 384)

    def overlooked(shown):
        halves = np.hsplit(drawn(easel.look(view("feedback"), shown, size=size)), 2)
        assert halves[neglect == "left"].any()
        return halves[neglect == "right"]

    for shown in [*CARDS, view("rest"), REWARD]:
        assert not overlooked(shown).any(), shown
    for side in SIDES:
        assert np.array_equal(overlooked(view("feedback", cue=side)), overlooked(view("ready")))


@pytest.mark.parametrize(("neglect", "size"), [(None, (512, 384)), ("right", (640, 360))])
def test_no_task_s_signs_run_into_each_other_the_counters_or_the_edge(neglect, size):
    for movement in MOVEMENTS:
        easel = Easel(movement, "right", bar=True, neglect=neglect)
        moon = easel.look(view("ready", rest_sign=True), size=size)
        lit = easel.look(view("feedback", cue="right", rest_sign=True), size=size)
        reward = easel.look(view("feedback"), REWARD, size=size)
        assert n_changed(moon, lit) > 500 and n_changed(moon, reward) > 500
        assert np.array_equal(moon[drawn(moon)], lit[drawn(moon)]), movement
        calm = easel.look(view("rest"), size=size)
        counters = drawn(calm) & (calm == moon).all(axis=-1)
        counters[size[1] // 4 :] = False
        assert counters.any() and np.array_equal(calm[counters], reward[counters]), movement
        for ink in map(drawn, (lit, reward)):
            assert not (ink[[0, -1]].any() or ink[:, [0, -1]].any()), movement


def test_a_title_and_a_notice_stay_text_and_stay_on_the_card():
    title = "{score} \1red\1 100% %s <b>"
    easel = Easel(title=title, language="de")
    easel.look(view("waiting"))
    assert "{score}  red  100% %s <b>" in easel.words()
    widths = [
        np.ptp(np.nonzero(drawn(easel.look(view("paused", notice=notice))).any(axis=0)))
        for notice in ("", " ", "x" * 5000, "300 µs " * 900, "a\n" * 300, "\ud800\x00")
    ]
    assert all(before == after for before, after in pairwise(widths))


@pytest.mark.skipif(sys.platform != "linux", reason="limits the driver through Mesa's settings")
@pytest.mark.parametrize(
    "environment",
    [
        {"MESA_GL_VERSION_OVERRIDE": "2.1", "MESA_GLSL_VERSION_OVERRIDE": "120"},
        {"MESA_GL_VERSION_OVERRIDE": "3.2"},
    ],
    ids=["fixed function", "3.2"],
)
def test_the_game_shows_the_same_card_with_opengl(easel, start, environment):
    game, shown = start(environment), view("break", seconds_left=42)
    assert "p3tinydisplay" not in game.greeting.renderer
    game.show(0, shown)
    expected = easel.look(view("rest"), shown)
    ink = drawn(expected)
    assert n_changed(game.picture(1)[ink], expected[ink]) < 0.12 * ink.sum()
