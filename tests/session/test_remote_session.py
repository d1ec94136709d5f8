"""A session in its own process and in real time, watched from the far end of the serial line."""

import io
import json
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
from PIL import Image

from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.session.options import PlayOptions
from regrasp.session.remote.client import RemoteSession
from regrasp.signals.errors import InputError
from tests.cli.conftest import LONG_BURSTS
from tests.cli.test_stopping import FOCUS, assert_pulses_end, in_mid_burst
from tests.hardware.sources.amplifier import Amplifier
from tests.support import PROFILE, QUICK_LEVEL, events, streams, wait_until, xdotool

LONE_CONSOLE = """
import pickle, sys, time
from regrasp.session.remote.client import RemoteSession
session = RemoteSession(pickle.load(sys.stdin.buffer), pictures=False)
while True:
    session.heartbeat()
    if session.poll().state == "paused":
        session.resume()
    time.sleep(0.1)
"""


class Watched(RemoteSession):
    """With a page that sends its heartbeat while it `is_in_view`."""

    def __init__(self, options, **how):
        super().__init__(options, **how)
        self.is_in_view = True
        threading.Thread(target=self._beat, daemon=True).start()

    def until(self, condition):
        def check():
            status = self.poll()
            assert condition(status) or not status.is_over, status
            return condition(status) and status

        return wait_until(check, timeout=120)

    def go_on(self):
        def is_playing(status):
            if status.state == "paused" and not status.obstacle:
                self.resume(status)
            return status.state == "playing"

        return self.until(is_playing)

    def _beat(self):
        while not self.poll().is_over:
            if self.is_in_view:
                self.heartbeat()
            time.sleep(0.1)


@pytest.fixture
def stack(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def device(stack):
    return stack.enter_context(EmulatorServer())


@pytest.fixture
def options(device, simulated_session, tmp_path):
    """On a real port, with bursts that go on for 6 s if they are left alone."""
    (level := tmp_path / "long.toml").write_text(QUICK_LEVEL + LONG_BURSTS)
    usual = {"level": str(level), "source": "simulated:skill=1", "out": tmp_path / "out"}
    usual |= {"stimulator": f"rehastim2:{device.port}", "current_ma": {"left": 14, "right": 20}}
    usual |= {"model": simulated_session["session"], "arm": True, "bench": True, "headless": True}
    return lambda **chosen: PlayOptions(**usual | chosen)


def have_ended(processes):
    with suppress(psutil.NoSuchProcess):
        while processes and processes[-1].status() == "zombie":
            processes.pop()
        return not processes
    processes.pop()
    return have_ended(processes)


@pytest.mark.slow
def test_a_patients_session_from_the_consoles_stop_check_to_its_silence(
    stack, options, device, display, pylsl, simulated_session, tmp_path, monkeypatch
):
    patient, cue = SimulatedPatient(Traits(skill=1)), [None]

    def samples(_, n):
        patient.see(cue[0])
        return patient.generate(n)

    amplifier = stack.enter_context(Amplifier(pylsl, samples, patient.ch_names, "V", 256))
    model = json.loads((Path(simulated_session["session"]) / "model-1.json").read_text())
    (own := tmp_path / "own.json").write_text(
        json.dumps(model | {"fitted_on": [{"patient": "P017"}]})
    )
    (profile := tmp_path / "P017.toml").write_text(PROFILE)
    monkeypatch.setenv("DISPLAY", display)
    person = {"source": f"lsl:{amplifier.name}", "patient": str(profile), "bench": False}
    person |= {"headless": False}
    session = stack.enter_context(closing(Watched(options(model=str(own), **person))))

    def burst():
        def is_acting(status):
            cue[0] = status.cue
            return status.devices[0].acting

        session.go_on()
        session.until(is_acting)
        return in_mid_burst(device)

    status = session.until(lambda status: status.state == "paused")
    assert status.must_try_stop and "press Stop on the console" in status.obstacle
    xdotool(display, *FOCUS)
    xdotool(display, "key", "space", "Return")  # the game's stop is not the one to be tried
    session.until(lambda later: later.n_halts > status.n_halts)
    session.resume()
    status = session.until(lambda status: status.n_refusals)
    assert status.must_try_stop and not status.armings
    session.stop()
    session.until(lambda status: not status.must_try_stop)

    burst()
    xdotool(display, "search", "--maxdepth", "0", "--name", "", "windowfocus")  # the root window
    since = in_mid_burst(device)
    session.stop("Stop was pressed.")
    assert_pulses_end(device, since)

    since, session.is_in_view = burst(), False
    assert_pulses_end(device, since, within_s=3.0)
    assert "console is not in view" in session.poll().pause_reason
    session.quit()
    status = session.until(lambda status: status.is_over)
    assert (status.state, status.summary["patient"]) == ("ended", "P017")
    assert not any("keyboard" in row["detail"] for row in events(status.folder, "pause"))
    assert not any("Enter" in line for line in status.lines)
    assert len(status.armings) == len(events(status.folder, "resume")) >= 2
    assert set(status.quality["channels"]) == set(patient.ch_names)
    assert np.asarray(Image.open(io.BytesIO(status.picture))).std() > 20


@pytest.mark.slow
def test_a_killed_console_stops_the_pulses_and_leaves_a_whole_recording_and_no_orphan(
    stack, options, device, tmp_path
):
    console = stack.enter_context(
        psutil.Popen([sys.executable, "-P", "-c", LONE_CONSOLE], stdin=subprocess.PIPE)
    )
    stack.callback(lambda: console.poll() is None and console.kill())
    pickle.dump(options(), console.stdin)
    console.stdin.flush()
    since, children = in_mid_burst(device), console.children(recursive=True)
    assert len(children) >= 3
    console.kill()
    assert_pulses_end(device, since)
    wait_until(lambda: have_ended(children))
    (folder,) = (tmp_path / "out").iterdir()
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["ended"] == "fault" and "console has closed" in summary["fault"]
    assert summary["trials"][-1]["stimulated"] and events(folder, "phase/end")
    assert all("footer" in stream for stream in streams(folder).values())


@pytest.mark.slow
def test_an_engine_that_freezes_shows_in_the_status_and_is_ended_by_force(
    stack, options, device, monkeypatch
):
    session = stack.enter_context(closing(Watched(options())))
    session.go_on()
    process = psutil.Process(session.pid)
    assert session.until(lambda status: status.picture).picture.startswith(b"\xff\xd8")
    children, since = process.children(recursive=True), in_mid_burst(device)
    process.send_signal(signal.SIGSTOP)
    assert_pulses_end(device, since)
    assert "does not answer" in session.until(lambda status: status.is_frozen).warnings[-1]
    monkeypatch.setattr("regrasp.session.remote.client._GIVE_UP_AFTER_S", 0.0)
    session.poll()
    assert process.status() == psutil.STATUS_STOPPED  # only a person's End gives up on it
    session.quit()
    status = session.until(lambda status: status.is_over)
    assert status.state == "failed" and "ended by force" in status.error
    assert status.folder.is_dir() and not status.devices[0].armed
    wait_until(lambda: have_ended(children))


@pytest.mark.slow
def test_closing_during_start_up_arms_nothing(stack, options, device):
    session = RemoteSession(options())
    session.heartbeat()
    session.close()
    status = session.poll()
    assert (status.state, status.summary["ended"]) == ("ended", "stopped")
    assert not (status.armings or device.pulses or psutil.pid_exists(session.pid))


def test_what_keeps_a_session_from_beginning_comes_back_as_its_sentence(stack, tmp_path):
    (level := tmp_path / "mine.toml").write_text(QUICK_LEVEL + "[runs]\ntrials = 0\n")
    options = PlayOptions(level=str(level), source="simulated", out=tmp_path / "out")
    session = stack.enter_context(closing(Watched(options)))
    status = session.until(lambda status: status.is_over)
    assert status.state == "failed" and "runs.trials cannot be 0" in status.error
    assert not options.out.exists()
    for change, value in [(session.set_difficulty, float("nan")), (session.set_trials_left, 1.5)]:
        with pytest.raises(InputError, match="must be"):
            change(value)
