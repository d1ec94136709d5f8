"""Every way to stop in mid-stimulation, watched from the far end of the serial line."""

import json
import os
import re
import signal
import subprocess
import time
import uuid
from pathlib import Path

import pytest

from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.signals.clock import now
from regrasp.signals.recording import read_recording
from tests.cli.in_process import regrasp_json
from tests.hardware.sources.amplifier import Amplifier
from tests.support import (
    PROFILE,
    events,
    running,
    session_in,
    streams,
    wait_until,
    without_paths,
    xdotool,
)


def in_mid_burst(device):
    count = len(device.pulses)
    wait_until(lambda: len(device.pulses) > count + 5)
    return now()


def assert_pulses_end(device, since, within_s=1.0):
    """Sooner than the device's own watchdog could have ended them, and for good."""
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
        pytest.param("stream", signal.SIGKILL, "lost the LSL stream", marks=pytest.mark.slow),
        pytest.param("stream", signal.SIGSTOP, "stale", marks=pytest.mark.slow),
        pytest.param("game", signal.SIGKILL, "game has ended", marks=pytest.mark.slow),
        ("game", signal.SIGSTOP, "game has frozen"),
        pytest.param("supervisor", signal.SIGKILL, "supervisor died", marks=pytest.mark.slow),
        pytest.param("engine", signal.SIGTERM, "SIGTERM", marks=pytest.mark.slow),
        ("engine", signal.SIGKILL, None),
    ],
    ids=lambda value: getattr(value, "name", value),
)
@pytest.mark.slow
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
    assert_pulses_end(device, since, within_s=3.0 if "frozen" in (cause or "") else 1.0)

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
        assert without_paths(stored) == without_paths(json.loads(printed))
        assert cause in stored["fault"]
        assert stored["trials"][-1]["outcome"] == "void"


FOCUS = ["search", "--sync", "--name", "^Regrasp$", "windowfocus", "--sync"]


@pytest.mark.slow
def test_keys_in_the_window_stop_all_output_until_enter(play, device, display):
    engine = play("--bench", display=display)
    for key in ("Escape", "space"):
        in_mid_burst(device)
        xdotool(display, *FOCUS)
        xdotool(display, "key", key)
        assert_pulses_end(device, now())
        xdotool(display, "key", "Return" if key == "Escape" else "q")
    summary = json.loads(engine.communicate(timeout=60)[0])
    assert (engine.returncode, summary["ended"]) == (0, "stopped")
    assert [t["outcome"] for t in summary["trials"] if t["stimulated"]] == ["void", "void"]


class Clinic:
    """A person on a live amplifier and a real port, with a therapist at the terminal."""

    def __init__(self, stack, play, pylsl, keyboard, simulated_session, tmp_path):
        self._play, self._keyboard, self._folder = play, keyboard, tmp_path
        self._patient = patient = SimulatedPatient(Traits(skill=1))
        self.amplifier = Amplifier(pylsl, self._samples, patient.ch_names, "V", 256)
        stack.enter_context(self.amplifier)
        self.take_model(simulated_session)
        (tmp_path / "patient.toml").write_text(PROFILE)

    def take_model(self, summary):
        self.model = json.loads((Path(summary["session"]) / "model-1.json").read_text())
        self.model["fitted_on"] = [{"patient": "P017"}]

    def start(self, *options, **how):
        (self._folder / "model.json").write_text(json.dumps(self.model))
        self.engine = self._play(
            *["--patient", self._folder / "patient.toml", *options],
            source=f"lsl:{self.amplifier.name}",
            model=self._folder / "model.json",
            **{**self._keyboard[1], **how},
        )
        return self.engine

    def events(self, prefix):
        return events(session_in(self._folder / "out"), prefix)

    def press(self, key, then_logged="", count=1):
        os.write(self._keyboard[0], key)
        wait_until(lambda: len(self.events(then_logged)) >= count)

    def try_the_stop_and_arm(self):
        self.press(b"", "pause")
        self.press(b" ", "pause", 2)
        self.press(b"\n", "resume")

    def quit(self):
        self.press(b"q")
        return json.loads(self.engine.communicate(timeout=60)[0])

    def _samples(self, _, n):
        for log in self._folder.glob("out/*/events.tsv"):  # in place of a screen
            seen = re.findall(r"\t(?:cue/(\w+)|outcome/\w+)\t", log.read_text())
            self._patient.see(seen[-1] or None if seen else None)
        return self._patient.generate(n)


@pytest.fixture
def clinic(stack, play, pylsl, keyboard, simulated_session, tmp_path):
    return Clinic(stack, play, pylsl, keyboard, simulated_session, tmp_path)


@pytest.mark.slow
def test_a_patients_session_from_the_stop_check_to_a_silent_amplifier(clinic, device):
    clinic.start("--headless")
    clinic.press(b"", "pause")
    clinic.press(b"\n")  # not before the stop has been tried
    time.sleep(1)
    assert not clinic.events("resume")
    clinic.try_the_stop_and_arm()

    since, clinic.amplifier.quiet = in_mid_burst(device), True
    assert_pulses_end(device, since)
    clinic.amplifier.quiet = False
    wait_until(lambda: clinic.events("signal-break"))
    count = len(device.pulses)
    time.sleep(1)
    assert len(device.pulses) == count and len(clinic.events("resume")) == 1

    for n_resumed, key in enumerate([b"\x1a", b"\x1bOQ"], start=2):  # Ctrl-Z; F2, which is no Q
        clinic.press(b"\n", "resume", n_resumed)
        since = in_mid_burst(device)
        clinic.press(key)
        assert_pulses_end(device, since)
        assert clinic.engine.poll() is None
    summary = clinic.quit()
    assert (summary["ended"], summary["patient"]) == ("stopped", "P017")
    assert [t["outcome"] for t in summary["trials"] if t["stimulated"]] == ["void"] * 3
    assert summary["session"].endswith("_P017")


@pytest.mark.slow
def test_a_window_that_loses_the_keyboard_stops_a_patients_stimulation(clinic, device, display):
    clinic.start(display=display)
    clinic.try_the_stop_and_arm()
    xdotool(display, *FOCUS)
    in_mid_burst(device)
    xdotool(display, "search", "--maxdepth", "0", "--name", "", "windowfocus")  # the root window
    assert_pulses_end(device, now())
    assert "lost the keyboard" in clinic.events("pause")[-1]["detail"]


def test_a_model_at_chance_never_stimulates_a_patient(clinic, device, quick_level, tmp_path):
    """With csp-lda, whose model gives feedback whatever its calibration says."""
    common = ["--decoder", "csp-lda", "--headless"]
    calibration = ["--source", "simulated:skill=1", "--trials", 10, "--runs", 0, "--fast"]
    clinic.take_model(regrasp_json("play", quick_level, *common, *calibration, "--out", tmp_path))
    clinic.model["state"]["calibration"]["accuracy"] = 0.5
    clinic.start(*common)
    clinic.try_the_stop_and_arm()
    wait_until(lambda: clinic.events("feedback/"))
    time.sleep(1)
    assert "It will not stimulate" in clinic.quit()["warnings"][-1]
    assert not device.pulses


def test_a_patients_session_needs_a_terminal(clinic):
    engine = clinic.start("--headless", stdin=subprocess.DEVNULL, launcher=())
    assert "from a terminal" in engine.communicate(timeout=60)[1]
    assert engine.returncode == 2


@pytest.mark.slow
def test_a_fault_after_the_last_trial_is_still_a_fault(play, device, keyboard, tmp_path):
    engine = play("--bench", "--headless", "--trials", 1, "--runs", 1, **keyboard[1])
    folder = session_in(tmp_path / "out")
    wait_until(lambda: events(folder, "outcome/"))
    device.inject("unplugged")
    summary = json.loads(engine.communicate(timeout=60)[0])
    assert (engine.returncode, summary["ended"]) == (3, "fault")
    assert device.port in summary["fault"]


@pytest.mark.slow
def test_a_stalled_reader_a_step_nan_and_a_closed_outlet_each_end_the_burst(clinic, device):
    def assert_this_burst_ends(since):
        """Play goes on, and the next trial's cue is at least 2 s away."""
        wait_until(lambda: now() > since + 2)
        assert not [pulse for pulse in device.pulses if since + 1 < pulse.time < since + 2]

    amplifier, engine = clinic.amplifier, clinic.start("--headless")
    clinic.try_the_stop_and_arm()

    since = in_mid_burst(device)
    engine.suspend()
    time.sleep(3)
    engine.resume()
    wait_until(lambda: clinic.events("fault"))
    assert_pulses_end(device, since)
    assert not clinic.events("signal-break")  # the backlog is recorded whole

    clinic.press(b"\n", "resume", 2)
    since = in_mid_burst(device)
    amplifier.clock -= 2
    assert_this_burst_ends(since)
    assert len(clinic.events("signal-break")) == 1

    since = in_mid_burst(device)
    amplifier.blank_until = amplifier.sent + 60
    assert_this_burst_ends(since)

    since = in_mid_burst(device)  # so the filters have recovered
    amplifier.close()
    assert_pulses_end(device, since)
    with amplifier:
        wait_until(lambda: len(clinic.events("signal-break")) > 1)
        assert_pulses_end(device, since)
        clinic.press(b"\n", "resume", 3)
        in_mid_burst(device)
        summary = clinic.quit()
    stalled, stepped, _, closed, _ = [t for t in summary["trials"] if t["stimulated"]]
    assert [trial["outcome"] for trial in (stalled, stepped, closed)] == ["void"] * 3
    assert "break" in stepped["void_reason"] and "lost the LSL stream" in closed["void_reason"]
