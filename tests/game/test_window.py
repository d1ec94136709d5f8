"""A real window on a virtual screen."""

import ctypes
import ctypes.util
import os
import shutil
import subprocess
import time
from dataclasses import replace

import numpy as np
import pytest
from PIL import ImageGrab

from regrasp.game.messages import GROWTH_STEPS, Alive, Failed, FocusLost, Pressed, View
from regrasp.signals.clock import now
from regrasp.signals.movement import SIDES
from regrasp.signals.preferences import Viewing
from tests.conftest import unavailable
from tests.game.conftest import RunningGame
from tests.game.pictures import changed, half, is_round, lit_cue, other, same
from tests.support import wait_until, xdotool


def screen(display):
    return np.asarray(ImageGrab.grab(xdisplay=display)).astype(np.int16)


@pytest.fixture(scope="module")
def game(display, tmp_path_factory):
    game = RunningGame(
        tmp_path_factory.mktemp("window"), {"DISPLAY": display}, window=True, realtime=True
    )
    game.window = xdotool(display, "search", "--sync", "--name", "^Regrasp$")
    xdotool(display, "windowfocus", "--sync", game.window)
    yield game
    game.child.close(timeout=30)
    assert game.child.process.returncode == 0


@pytest.mark.parametrize(
    ("keys", "meaning"),
    [
        ("Escape", "stop"),
        ("space", "stop"),
        ("ctrl+shift+Escape", "stop"),
        ("alt+space", "stop"),
        ("Caps_Lock space Caps_Lock", "stop"),
        ("x p", "pause"),
        ("Caps_Lock p Caps_Lock", "pause"),
        ("Return", "resume"),
        ("KP_Enter", "resume"),
        ("q", "quit"),
        ("r h", "hurts"),
        ("1", "1"),
        ("6 5", "5"),
    ],
)
def test_keys(game, display, keys, meaning):
    before = now()
    xdotool(display, "key", *keys.split())
    pressed = game.receive()
    assert pressed == Pressed(meaning, pressed.time) and before < pressed.time < now()


@pytest.mark.parametrize("button", [1, 2, 3])
def test_any_mouse_button_says_that_it_hurts_and_the_wheel_does_not(game, display, button):
    wheel = ("click", 4, "click", 5)
    xdotool(display, "mousemove", "--window", game.window, 50, 50, *wheel, "click", button)
    xdotool(display, "key", "p")
    assert [game.receive().key for _ in range(2)] == ["hurts", "pause"]


def test_closing_the_window_asks_to_quit(game, display):
    # With no window manager, we send what its close button would.
    x11 = ctypes.CDLL(ctypes.util.find_library("X11"))
    x11.XOpenDisplay.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(x11.XOpenDisplay(display.encode()))
    protocols, delete = (
        x11.XInternAtom(connection, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW")
    )
    client_message, window = 33, int(game.window)
    event = (ctypes.c_long * 24)(client_message, 0, 0, 0, window, protocols, 32, delete)
    x11.XSendEvent(connection, ctypes.c_ulong(window), 0, ctypes.c_long(0), event)
    x11.XCloseDisplay(connection)
    assert game.receive().key == "quit"


def test_the_screen_itself_animates_between_messages(game, display):
    game.show(now(), View("feedback", cue="left"), tag=1)
    assert game.receive().tag == 1
    rest, deadline = screen(display), now() + 30
    game.show(now(), View("feedback", cue="left", moving="left"))
    time.sleep(0.2)
    early = screen(display)
    while changed(early, screen(display)) < 0.0005 and now() < deadline:
        time.sleep(0.1)
    assert changed(rest, screen(display)) > 0.0005 and now() < deadline


def test_a_resize_in_mid_trial_keeps_both_hands_and_a_round_cue(game, display):
    game.show(now(), View("feedback", cue="right", moving="right"))
    xdotool(display, "windowsize", "--sync", game.window, 600, 700)
    wait_until(lambda: game.picture(now()).shape[:2] == (700, 600))

    def settled(*views):
        for view in views:
            game.show(now() - 5, view)
        return game.picture(now())

    uncued = settled(View("fixation"))
    # The backdrop has been drawn again, rather than stretched.
    assert changed(uncued, cross_at_size(game.folder, (600, 700))) < 0.01
    for side in SIDES:
        rest = settled(View("fixation"), View("feedback", cue=side))
        moved = settled(View("feedback", cue=side, moving=side))
        assert is_round(lit_cue(rest, uncued))
        assert changed(half(rest, side), half(moved, side)) > 0.01
        assert changed(half(rest, other(side)), half(moved, other(side))) < 0.002


@pytest.mark.slow
def test_the_place_grows_on_the_screen_in_a_rest_and_never_within_a_trial(game, display):
    def shown(view):
        game.show(now() - 5, view, tag=1)
        assert game.receive().tag == 1
        return screen(display)

    trial = View("feedback", cue="left")
    shown(View("fixation"))
    game.picture(now())  # which finishes any backdrop that an earlier test began
    bare = shown(trial)
    for _ in range(20):
        assert same(bare, shown(replace(trial, growth=GROWTH_STEPS)))
    resting = shown(View("rest", growth=GROWTH_STEPS))
    wait_until(lambda: changed(resting, screen(display)) > 0.005)
    grown = shown(replace(trial, growth=GROWTH_STEPS))
    # Drawn in slices, it is the picture that is drawn in one go.
    for steps in (0, GROWTH_STEPS):
        game.show(now(), replace(trial, growth=steps))
        game.picture(now())
    assert same(grown, shown(replace(trial, growth=GROWTH_STEPS)))


def cross_at_size(folder, size):
    """The cross, in a game that had this size from the start."""
    game = RunningGame(folder, size=size, viewing=Viewing(quality="low"))
    picture = game.look(View("fixation"), 0)
    game.child.close()
    return picture


@pytest.fixture
def two_displays(display):
    """The virtual screen, parted into a therapist's display and a patient's."""

    def xrandr(*arguments):
        subprocess.run(["xrandr", "-display", display, *arguments], check=True, capture_output=True)

    if not shutil.which("xrandr"):
        unavailable("this test needs xrandr")
    xrandr("--setmonitor", "*therapist", "896/240x1080/290+0+0", "screen")
    xrandr("--setmonitor", "patient", "1024/270x768/200+896+100", "none")
    yield {"DISPLAY": display}
    xrandr("--delmonitor", "patient")
    xrandr("--delmonitor", "therapist")


def test_it_fills_the_second_display_and_leaves_the_first_alone(start, two_displays, display):
    before = screen(display)
    game = start(two_displays, window=True, realtime=True, viewing=Viewing(display=2))
    game.show(now(), View("fixation"), tag=1)
    assert game.receive(skip=Alive | FocusLost).tag == 1
    picture = game.picture(now())
    assert picture.shape[:2] == (768, 1024)
    wait_until(lambda: same(screen(display)[100:868, 896:], picture))
    assert same(screen(display)[:, :600], before[:, :600])


@pytest.mark.parametrize(
    ("path", "known"),
    [(os.environ["PATH"], "1 (896×1080), 2 (1024×768)."), ("/none", "1 (1920×1080).")],
    ids=["xrandr", "SDL"],
)
def test_an_absent_display_is_refused_in_plain_words(start, two_displays, path, known):
    game = start(two_displays | {"PATH": path}, window=True, viewing=Viewing(display=3))
    assert isinstance(game.greeting, Failed)
    assert f"There is no display 3. This desktop has: {known}" in game.greeting.reason
