"""The process's side of its contract with the engine: answers, sound, and how it ends."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from regrasp.game.messages import Alive, Capture, Captured, Failed, Ready, Shown, View
from regrasp.game.tones import SAMPLE_RATE
from regrasp.signals.clock import now
from regrasp.signals.preferences import Body, Needs
from tests.game.conftest import NO_GL
from tests.game.pictures import changed


def test_it_is_quiet_polite_and_alive_and_ends_with_its_link(start, tmp_path, capfd):
    home = tmp_path / "home"
    home.mkdir()
    game = start({"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}, realtime=True)
    assert game.greeting == Ready(game.greeting.renderer)
    if "llvmpipe" in game.greeting.renderer:
        assert game.greeting.renderer.startswith("low quality")
    assert [game.receive(skip=()) for _ in range(3)] == [Alive()] * 3
    if hasattr(os, "nice"):
        assert psutil.Process(game.child.process.pid).nice() >= min(os.nice(0) + 1, 19)
    if (group := Path(f"/proc/{game.child.process.pid}/autogroup")).exists():
        assert group.read_text().endswith("nice 5\n")
    game.child.close(timeout=30)
    assert game.child.process.returncode == 0
    assert capfd.readouterr().err == ""
    assert list(home.iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's map of memory")
def test_a_fast_run_loads_no_graphics_until_it_asks_for_a_picture(start):
    game = start(NO_GL)

    def has_graphics():
        maps = psutil.Process(game.child.process.pid).memory_maps()
        return any("panda" in part.path or "numpy" in part.path for part in maps)

    game.show(0, View("feedback", cue="left", moving="left"))
    assert [game.receive(skip=()) for _ in range(2)] == [Alive()] * 2
    assert not has_graphics()
    assert changed(game.picture(0), game.picture(1)) > 0.005
    assert has_graphics()


def test_a_tag_is_answered_once_its_time_has_come_and_a_frame_holds_it(start):
    game = start(NO_GL, realtime=True)
    due = now() + 0.3
    game.show(due, View("cue", cue="left"), tag=7)
    shown = game.receive()
    assert shown == Shown(7, shown.time) and due < shown.time < now()
    game.show(now() + 3600, View("feedback", cue="left"))
    game.show(now(), View("paused"), tag=8)
    assert game.receive().tag == 8


def test_a_cue_is_timed_once_however_often_the_gaze_moves_in_it(start):
    game = start(NO_GL, realtime=True, movement="take", side="right")
    for trial in (1, 2):
        for across in (0.5, 0.4, 0.3):
            game.show(now(), View("cue", "right", trial=trial, gaze=(across, 0.5)), tag=trial)
    game.show(now(), View("paused"), tag=3)
    assert [game.receive().tag for _ in range(3)] == [1, 2, 3]


def test_a_fast_run_takes_a_flood_in_order_and_names_a_picture_it_cannot_write(start, tmp_path):
    game = start(NO_GL)
    moving = View("feedback", cue="left", moving="left")
    game.show(0, moving)
    expected = game.picture(0.4)
    for i in range(5000):
        game.show(1 + i / 100, View("feedback", cue="right", moving="right", score=i))
    game.show(100, View("fixation"))
    game.show(128, moving)
    assert np.abs(game.picture(128.4) - expected).mean() < 0.01

    burst = [tmp_path / "new" / f"{i}.png" for i in range(8)]
    for path in burst:
        game.child.send(Capture(129, path))
    for path in burst:
        assert game.receive() == Captured(path) and path.read_bytes().endswith(b"IEND\xaeB`\x82")

    (tmp_path / "file").touch()
    game.child.send(Capture(130, tmp_path / "file" / "shot.png"))
    failed = game.receive()
    assert isinstance(failed, Failed) and "shot.png could not be written" in failed.reason


def test_a_miss_is_silent_and_the_cue_sounds_from_its_real_side_even_in_a_mirror(start, tmp_path):
    recording = tmp_path / "sound.raw"
    game = start(
        NO_GL | {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": str(recording)},
        realtime=True,
        movement="reach",
        side="left",
        body=Body(affected="right", mirror=True),
        needs=Needs(spoken=False),
    )

    def listen(view):
        begin = recording.stat().st_size // 4
        for tag in (1, 2):
            game.show(now(), view, tag)
            game.receive()
        end = recording.stat().st_size // 4 + round(0.7 * SAMPLE_RATE)
        while recording.stat().st_size // 4 < end:
            time.sleep(0.05)
        return np.fromfile(recording, np.int16, 2 * end).reshape(-1, 2)[begin:] / 32768

    assert not listen(View("rest", earned=0)).any()
    left = listen(View("cue", cue="left"))
    assert left[:, 0].std() > 1.5 * left[:, 1].std() > 0


def test_no_sound_card_is_a_warning_and_sigterm_ends_the_game(start, capfd):
    game = start(NO_GL | {"SDL_AUDIODRIVER": "alsa", "AUDIODEV": "absent"}, realtime=True)
    (warning,) = game.greeting.warnings
    assert warning.startswith("No sound")
    game.show(now(), View("cue", cue="left"), tag=1)
    assert game.receive().tag == 1
    game.child.process.terminate()
    assert game.child.process.wait(30) != 0
    assert capfd.readouterr().err == ""


ENGINE = """
import time
from regrasp.game.messages import Setup
from regrasp.signals.link import Child
game = Child("regrasp.game.process")
game.send(Setup("Test", "grasp", window=False, realtime=False))
print(type(game.receive(60)).__name__, game.process.pid, flush=True)
time.sleep(120)
"""


def test_it_ends_when_the_engine_is_killed():
    with subprocess.Popen([sys.executable, "-c", ENGINE], stdout=subprocess.PIPE) as engine:
        greeting, pid = engine.stdout.readline().split()
        game = psutil.Process(int(pid))
        engine.kill()
    assert greeting == b"Ready"
    deadline = time.monotonic() + 30
    with pytest.raises(psutil.NoSuchProcess):
        while time.monotonic() < deadline:
            if game.status() == psutil.STATUS_ZOMBIE:
                raise psutil.NoSuchProcess(game.pid)
            time.sleep(0.05)


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can be without a display")
def test_a_window_without_a_display_is_refused_in_plain_words(start, capfd):
    # With none named, Panda3D tries :0, which another test's Xvfb may hold.
    game = start({"DISPLAY": "unix/:4093"}, window=True)
    assert isinstance(game.greeting, Failed) and "No window" in game.greeting.reason
    assert game.child.process.wait(30) == 1
    assert capfd.readouterr().err == ""
