"""OpenXR's life cycle, through the real loader and Khronos's validation layer."""

import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

from regrasp.game.messages import Alive, Failed, FocusLost, Pressed, Ready, Shown, Sight, View
from regrasp.signals.clock import now
from regrasp.signals.movement import SIDES
from regrasp.signals.preferences import Viewing
from tests.game.conftest import SIZE, RunningGame
from tests.game.openxr import world
from tests.game.pictures import changed, differing, lit_cue, middle, same, shift
from tests.game.test_glimpses import difference, glimpse
from tests.support import wait_until, xdotool

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in runtime uses GLX")
HEADSET = {"window": True, "realtime": True, "viewing": Viewing("headset")}
STARTED = ["xrCreateInstance", "xrCreateSession", "xrBeginSession"]
DESTROYED = ["xrDestroySession", "xrDestroyInstance"]


class HeadsetGame(RunningGame):
    def __init__(self, folder, manifest, display, **changes):
        self.world, self._findings = world.Folder(folder), folder / "validation.txt"
        self.world.change(**changes)
        environment = {
            "DISPLAY": display,
            "XR_RUNTIME_JSON": str(manifest),
            "XR_ENABLE_API_LAYERS": "XR_APILAYER_LUNARG_core_validation",
            "XR_CORE_VALIDATION_EXPORT_TYPE": "text",
            "XR_CORE_VALIDATION_FILE_NAME": str(self._findings),
            "STAND_IN_FOLDER": str(folder),
            "STAND_IN_SOURCE": str(Path(__file__).parent),
        }
        super().__init__(folder, environment, **HEADSET)

    def receive(self, skip=Alive | FocusLost):
        return super().receive(skip)

    def news(self, seconds):
        """All that it says in so long."""
        heard, end = [], now() + seconds
        while now() < end:
            heard += filter(None, [self.child.receive(0.05)])
        return heard

    def eyes(self, view=None, **changes):
        """What the runtime is given once the view and the changes have taken hold."""
        if view:
            self.show(now() - 5, view, tag=0)
            assert self.receive().tag == 0
        self.world.change(**changes)
        return wait_until(self.world.eyes)

    def finish(self):
        self.child.close(timeout=30)
        assert [note for note in self.world.notes() if note.startswith("WRONG")] == []
        findings = self._findings.read_text()
        assert "Validation Layer is initialized" in findings
        assert "VALID_ERROR" not in findings and "VALID_WARNING" not in findings


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    return world.build(tmp_path_factory.mktemp("runtime"))


@pytest.fixture(scope="module")
def worn(tmp_path_factory, manifest, display):
    game = HeadsetGame(tmp_path_factory.mktemp("worn"), manifest, display)
    assert "Stand-in headset" in game.greeting.renderer
    assert [game.receive().sees for _ in range(2)] == [False, True]
    yield game
    game.finish()


@pytest.fixture
def game(worn, display):
    """The patient sits as at the start, and sees the game."""
    origins = worn.world.world().origins + 1
    seated = world.World()
    worn.eyes(View("fixation"), head=seated.head, yaw=seated.yaw, origins=origins)
    window = xdotool(display, "search", "--sync", "--name", "^Regrasp$")
    xdotool(display, "windowfocus", "--sync", window)
    return worn


def test_the_cued_hand_moves_in_both_eyes_which_see_it_from_their_own_places(game):
    rest = game.eyes(View("feedback", cue="left"))
    moved = game.eyes(View("feedback", cue="left", moving="left"))
    for before, after in zip(rest, moved, strict=True):
        assert changed(before[:, :200], after[:, :200]) > 0.01
        assert same(before[:, 250:], after[:, 250:])
    hand, far = differing(rest[0], moved[0]), np.zeros(rest[0].shape[:2], bool)
    far[40:80, 70:330] = True
    assert shift(*rest, hand) < shift(*rest, far) - 5 and shift(*rest, far) <= 0


def test_a_glimpse_shows_the_mirror_and_the_headset_goes_on(game):
    before = game.eyes(View("fixation"))
    assert difference(glimpse(game), game.picture(now())) < 3
    assert all(map(same, before, game.eyes()))


def test_the_world_and_its_signs_stay_put_as_the_head_turns_and_leans(game):
    def cue_and_hand(**head):
        uncued = game.eyes(View("fixation"), **head)[0]
        cued = game.eyes(View("feedback", cue="right"))[0]
        moved = game.eyes(View("feedback", cue="right", moving="right"))[0]
        return np.array([middle(lit_cue(cued, uncued)), middle(differing(cued, moved))])

    seated, ahead = world.World(), cue_and_hand()
    turned_left = cue_and_hand(yaw=seated.yaw + 12) - ahead
    assert (turned_left[:, 0] > 10).all()
    risen = cue_and_hand(yaw=seated.yaw, head=np.add(seated.head, (0, 0.1, 0)).tolist()) - ahead
    assert (risen[:, 1] > 10).all()


@pytest.mark.parametrize("by", ["key", "runtime"])
def test_recentring_seats_the_head_wherever_it_is(game, display, by):
    seated = game.eyes()
    assert changed(seated[0], game.eyes(head=(-0.4, 0.8, 0.5), yaw=-70)[0]) > 0.3
    if by == "key":
        xdotool(display, "key", "r")
    else:
        game.world.change(origins=game.world.world().origins + 1)
    wait_until(lambda: changed(np.hstack(seated), np.hstack(game.eyes())) < 0.001)


def test_the_therapist_s_window_mirrors_the_left_eye(game, display):
    eyes = dict(zip(SIDES, game.eyes(View("feedback", cue="left"), yaw=60), strict=True))
    game.eyes()
    window = xdotool(display, "search", "--name", "^Regrasp$")
    lines = xdotool(display, "getwindowgeometry", "--shell", window).split()
    x, y = (int(line[2:]) for line in lines if line[:2] in ("X=", "Y="))
    width, height = world.EYE_SIZE
    x += (SIZE[0] - width) // 2
    shot = ImageGrab.grab((x, y, x + width, y + height), xdisplay=display)
    mirror = np.asarray(shot).astype(int)
    assert changed(mirror, eyes["left"]) < 0.001 < 0.02 < changed(mirror, eyes["right"])


def test_a_controller_s_button_says_once_that_it_hurts_even_if_the_other_hand_is_clenched(game):
    for held in (["left"], ["left", "right"]):
        game.eyes(held=held)
        pressed = game.receive()
        assert pressed == Pressed("hurts", pressed.time)
    game.eyes(held=[])
    assert not [message for message in game.news(0.3) if isinstance(message, Pressed)]


@pytest.mark.parametrize(
    ("trouble", "cure", "reason"),
    [
        ({"state": "VISIBLE"}, {"state": "FOCUSED"}, "its own menu"),
        ({"state": "IDLE"}, {"state": "FOCUSED"}, "its own menu"),
        ({"worn": False}, {"worn": True}, "taken off"),
        ({"tracked": False}, {"tracked": True}, "cannot tell where"),
        ({"plugged": False}, {"plugged": True}, "lost"),
        ({"dying": True}, {"dying": False}, "lost"),
        ({"crashed": True}, {"crashed": False}, "lost"),
    ],
    ids=lambda value: "-".join(map(str, *value.items())) if isinstance(value, dict) else "",
)
def test_a_patient_who_cannot_see_is_reported_and_shown_no_cue(
    game, display, trouble, cure, reason
):
    seated = game.eyes()
    game.world.change(**trouble)
    sight = game.receive()
    assert not sight.sees and reason in sight.reason

    game.show(now(), View("cue", cue="left"), tag=5)
    xdotool(display, "key", "Escape")
    assert game.receive().key == "stop"
    assert [game.receive(skip=()) for _ in range(4)] == [Alive()] * 4

    cured = now()
    game.world.change(**cure)
    assert game.receive() == Sight(True)
    shown = game.receive()
    assert shown == Shown(5, shown.time) and shown.time > cured
    assert same(np.hstack(seated), np.hstack(game.eyes(View("fixation"))))


def test_a_runtime_that_hangs_silences_the_heartbeat(game):
    game.world.change(hangs=True)
    wait_until(lambda: game.news(0.6) == [])
    game.world.change(hangs=False)
    assert game.receive(skip=()) == Alive()


@pytest.mark.slow
def test_from_lying_on_the_desk_to_being_closed_from_inside(tmp_path, manifest, display):
    game = HeadsetGame(tmp_path, manifest, display, worn=False, head=(1, 0.7, 0), yaw=-100)
    assert isinstance(game.greeting, Ready) and not game.receive().sees
    assert "taken off" in game.receive().reason
    game.eyes()
    seated = world.World()
    game.world.change(worn=True, head=seated.head, yaw=seated.yaw)
    assert game.receive() == Sight(True)
    first = game.eyes(View("fixation"))
    assert same(first[0], game.eyes(origins=1)[0])

    game.world.change(state="EXITING")
    assert not game.receive().sees
    assert "closed" in game.receive().reason and game.receive().key == "quit"
    time.sleep(1.5)  # longer than it waits before it looks for a lost headset
    game.finish()
    assert game.world.notes() == [*STARTED, "xrEndSession", *DESTROYED]


def test_a_runtime_with_no_headset_is_named(tmp_path, manifest, display):
    game = HeadsetGame(tmp_path, manifest, display, plugged=False)
    assert isinstance(game.greeting, Failed) and "has no headset" in game.greeting.reason
    game.finish()
    assert game.world.notes() == ["xrCreateInstance", "xrDestroyInstance"]


def test_what_a_headset_lacks_is_named(start, display, tmp_path, capfd):
    (tmp_path / "xr.py").write_text("raise ModuleNotFoundError(\"No module named 'xr'\")")
    no_runtime = {"DISPLAY": display, "XR_RUNTIME_JSON": str(tmp_path / "absent.json")}
    no_extra = {"DISPLAY": display, "PYTHONPATH": ":".join([str(tmp_path), *sys.path[1:]])}
    for words, environment, setup in [
        ("No OpenXR runtime", no_runtime, HEADSET),
        ("regrasp[vr]", no_extra, HEADSET),
        ("needs the therapist's window", {}, HEADSET | {"window": False}),
    ]:
        greeting = start(environment, **setup).greeting
        assert isinstance(greeting, Failed) and words in greeting.reason
    assert capfd.readouterr().err == ""
