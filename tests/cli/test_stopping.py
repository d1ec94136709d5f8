"""Every way to stop in mid-stimulation, watched from the far end of the serial line."""

import json
import os
import re
import signal
import subprocess
import time
import uuid
from contextlib import ExitStack

import pytest

from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.signals.clock import now
from regrasp.signals.recording import read_recording
from tests.hardware.sources.amplifier import Amplifier
from tests.support import PROFILE, QUICK_LEVEL, events, running, session_in, streams, wait_until


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def device(stack):
    return stack.enter_context(EmulatorServer())


@pytest.fixture
def play(stack, device, simulated_session, tmp_path):
    """Starts a session whose bursts, left alone, go on for 6 s."""
    level = tmp_path / "long.toml"
    level.write_text(QUICK_LEVEL + "feedback_s = 8\n")

    def start(*options, source="simulated:skill=1", **how):
        return stack.enter_context(
            running(
                *["play", level, "--source", source, "--model", simulated_session["session"]],
                *["--stimulator", f"rehastim2:{device.port}", "--current", "left=14,right=20"],
                *["--arm", "--out", tmp_path / "out", "--json", *options],
                **how,
            )
        )

    return start


def in_mid_burst(device):
    count = len(device.pulses)
    wait_until(lambda: len(device.pulses) > count + 5)
    return now()


def assert_pulses_end(device, since, within_s=2.0):
    """Well before the burst would have ended by itself, and for good."""
    wait_until(lambda: not device.device.stimulating)
    count = len(device.pulses)
    time.sleep(1.2)  # longer than the least rest
    assert len(device.pulses) == count
    assert device.pulses[-1].time < since + within_s


def child(engine, module):
    return next(each for each in engine.children() if module in each.cmdline())


@pytest.mark.parametrize(
    ("victim", "sent", "cause"),
    [
        ("stream", signal.SIGKILL, "lost the LSL stream"),
        ("stream", signal.SIGSTOP, "stale"),
        ("game", signal.SIGKILL, "game has ended"),
        ("game", signal.SIGSTOP, "game has frozen"),
        ("supervisor", signal.SIGKILL, "supervisor died"),
        ("engine", signal.SIGTERM, "SIGTERM"),
        ("engine", signal.SIGKILL, None),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_losing_a_process_stops_the_pulses_and_the_recording_opens(
    stack, play, device, tmp_path, victim, sent, cause
):
    if victim == "stream":
        name = f"doomed-{uuid.uuid4().hex[:8]}"
        target = stack.enter_context(running("stream", "simulated", "--name", name, "--trials", 4))
        engine = play("--bench", "--headless", source=f"lsl:{name}")
    else:
        target = engine = play("--bench", "--headless")
    since = in_mid_burst(device)
    children = engine.children()
    if module := {"game": "game", "supervisor": "hardware.safety"}.get(victim):
        target = child(engine, f"regrasp.{module}.process")
    target.send_signal(sent)
    assert_pulses_end(device, since, within_s=3.0 if "frozen" in (cause or "") else 2.0)

    printed, said = engine.communicate(timeout=60)  # returns once no child holds the pipes either
    assert not any(each.is_running() and each.status() != "zombie" for each in children)
    assert "Traceback" not in said
    folder = session_in(tmp_path / "out")
    assert streams(folder)["EEG"]["time_stamps"][-1] > since - 1
    assert any(marker.label.startswith("cue/") for marker in read_recording(folder).markers)
    assert events(folder, "stimulation/")
    stored = json.loads((folder / "summary.json").read_text())
    if cause is None:
        assert stored["ended"] == "interrupted"
    else:
        assert (engine.returncode, stored["ended"]) == (3, "fault")
        assert stored == json.loads(printed)
        assert cause in stored["fault"]
        assert stored["trials"][-1]["outcome"] == "void"


def test_keys_in_the_window_stop_all_output_until_enter(play, device, display, tmp_path):
    def press(key):
        window = ["search", "--name", "^Regrasp$", "windowfocus", "--sync"]
        for command in (window, ["key", key]):
            subprocess.run(["xdotool", *command], env={"DISPLAY": display}, check=True)

    engine = play("--bench", display=display)
    for key in ("Escape", "space"):
        since = in_mid_burst(device)
        press(key)
        assert_pulses_end(device, since)
        press("Return" if key == "Escape" else "q")
    summary = json.loads(engine.communicate(timeout=60)[0])
    assert (engine.returncode, summary["ended"]) == (0, "stopped")
    assert [t["outcome"] for t in summary["trials"] if t["stimulated"]] == ["void", "void"]


def test_a_patients_session_from_the_stop_check_to_a_silent_amplifier(
    stack, play, device, pylsl, tmp_path
):
    patient = SimulatedPatient(Traits(skill=1))

    def samples(_, n):  # the patient watches the session's log in place of a screen
        for log in tmp_path.glob("out/*/events.tsv"):
            seen = re.findall(r"\t(?:cue/(\w+)|outcome/\w+)\t", log.read_text())
            patient.see(seen[-1] or None if seen else None)
        return patient.generate(n)

    amplifier = Amplifier(pylsl, samples, patient.ch_names, "V", 256)
    stack.enter_context(amplifier)
    (tmp_path / "patient.toml").write_text(PROFILE)
    keyboard, terminal = os.openpty()
    stack.callback(os.close, keyboard)
    stack.callback(os.close, terminal)
    engine = play(
        *["--patient", tmp_path / "patient.toml", "--headless", "--seed", 0],
        source=f"lsl:{amplifier.name}",
        stdin=terminal,
        launcher=["setsid", "--ctty"],
    )
    folder = session_in(tmp_path / "out")

    def press(key, prefix, count):
        os.write(keyboard, key)
        wait_until(lambda: len(events(folder, prefix)) >= count)

    press(b"", "pause", 1)
    os.write(keyboard, b"\n")  # not before the stop has been tried
    time.sleep(1)
    assert not events(folder, "resume")
    press(b" ", "pause", 2)
    press(b"\n", "resume", 1)

    since, amplifier.quiet = in_mid_burst(device), True
    assert_pulses_end(device, since)
    amplifier.quiet = False
    wait_until(lambda: events(folder, "signal-break"))
    count = len(device.pulses)
    time.sleep(2)
    assert len(device.pulses) == count and len(events(folder, "resume")) == 1
    press(b"\n", "resume", 2)

    since = in_mid_burst(device)
    press(b"\x1b", "pause", 3)
    assert_pulses_end(device, since)
    os.write(keyboard, b"q")
    summary = json.loads(engine.communicate(timeout=60)[0])
    assert (summary["ended"], summary["patient"]) == ("stopped", "P017")
    assert [t["outcome"] for t in summary["trials"] if t["stimulated"]] == ["void", "void"]
    assert "P017" in folder.name
