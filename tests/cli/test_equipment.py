"""Whole sessions with several devices, watched from the far ends of their lines."""

import json
import os
import resource
import signal
from pathlib import Path

import numpy as np
import pytest

from regrasp.hardware.emulators.motions import last_motion, read_motions
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.emulators.switch import SwitchHandle
from regrasp.hardware.emulators.trigger_box import TriggerBoxEmulator
from tests.cli.in_process import regrasp, regrasp_json
from tests.cli.test_stopping import assert_pulses_end, in_mid_burst
from tests.session.test_station import IMPLANTED
from tests.support import FES, events, pulses, session_in, streams, wait_until


@pytest.fixture(scope="module")
def both(simulated_session, quick_level, tmp_path_factory):
    """A fast session with a stimulator and an exoskeleton, and little rest between trials."""
    return regrasp_json(
        *["play", quick_level, "--source", "simulated:skill=1", "--trials", 6, "--runs", 1],
        *["--model", simulated_session["session"], *FES, "--exoskeleton", "maestro:emulated"],
        *["--headless", "--fast", "--out", tmp_path_factory.mktemp("both")],
    )


def test_both_devices_act_on_each_hit_and_on_nothing_else(both):
    hits = [trial["outcome"] == "hit" for trial in both["trials"]]
    assert any(hits) and not all(hits)
    assert [trial["stimulated"] for trial in both["trials"]] == hits
    assert [trial["moved"] for trial in both["trials"]] == hits
    assert sum(both["movements"][0]["confirmed"].values()) == sum(hits)
    for prefix in ("stimulation/", "exoskeleton/"):
        commanded = [row["trial_type"] for row in events(both["session"], prefix)]
        confirmed = [row["trial_type"] for row in events(both["session"], "confirmed/" + prefix)]
        assert confirmed == [f"confirmed/{each}" for each in commanded]
        assert len(commanded) == 2 * sum(hits)


def test_the_session_ends_with_the_limb_at_rest(both):
    rows = [r for r in streams(both["session"])["Devices"]["time_series"] if r[0] == "confirmed"]
    last = [row for row in rows if row[4] == "maestro:emulated"][-1]
    assert last[3] == "at rest"
    assert {(j["commanded_deg"], j["measured_deg"]) for j in json.loads(last[5])} == {(0, None)}
    assert last_motion(read_motions(Path(both["session"]) / "emulated-motions.tsv"))


def test_the_summarys_dose_is_what_the_device_delivered(both):
    for side, channel in (("left", 1), ("right", 2)):
        given = [pulse for pulse in pulses(both["session"]) if pulse.channel == channel]
        charge_mc = sum(pulse.current_ma * pulse.width_us * 1e-6 for pulse in given)
        assert both["dose"][side]["charge_mc"] == pytest.approx(charge_mc, rel=0.03)
        assert not both["dose"][side]["upper_bound"]


def test_a_session_with_a_moved_limb_replays_exactly(both, tmp_path):
    folder = Path(both["session"])
    again = regrasp_json(
        *["play", folder / "level.toml", "--source", folder, "--model", folder / "model-1.json"],
        *["--headless", "--fast", "--out", tmp_path],
    )
    first, second = (streams(s["session"])["Decisions"]["time_series"] for s in (both, again))
    assert np.array_equal(first, second, equal_nan=True)


def test_a_contraindicated_patient_can_use_an_exoskeleton(simulated_session, quick_level, tmp_path):
    (tmp_path / "patient.toml").write_text(IMPLANTED)
    done = regrasp(
        *["play", quick_level, "--source", "simulated:skill=1", "--trials", 4, "--runs", 1],
        *["--model", simulated_session["session"], "--exoskeleton", "dynamixel:emulated"],
        *["--patient", tmp_path / "patient.toml", "--headless", "--fast", "--out", tmp_path],
    )
    assert "left (dynamixel:emulated, proportional)" in done.stdout, done.stderr
    rows = streams(session_in(tmp_path))["Devices"]["time_series"]
    angles = [j["measured_deg"] for r in rows if r[0] == "confirmed" for j in json.loads(r[5])]
    assert 10 < max(filter(None, angles)) <= 30


class Bench:
    """A stimulator, an exoskeleton, a trigger box and a stop switch, on real ports."""

    def __init__(self, stack, play, folder):
        self.servos = stack.enter_context(EmulatorServer("dynamixel"))
        self.box = stack.enter_context(TriggerBoxEmulator())
        self.switch = SwitchHandle(folder / "switch.txt")
        self._play, self._folder = play, folder

    def start(self, **how):
        station = self._folder / "station.toml"
        station.write_text(f'[trigger_box]\nport = "{self.box.port}"\n')
        self.engine = self._play(
            *["--bench", "--headless", "--exoskeleton", f"dynamixel:{self.servos.port}"],
            *["--station", station, "--stop-switch", f"emulated:{self._folder / 'switch.txt'}"],
            **how,
        )
        self.logged("pause")

    def try_the_switch(self):
        self.switch.press()
        self.logged("pause", 2)
        self.switch.release()

    def events(self, prefix):
        return events(session_in(self._folder / "out"), prefix)

    def logged(self, prefix, count=1):
        wait_until(lambda: len(self.events(prefix)) >= count)

    def ended(self):
        printed, said = self.engine.communicate(timeout=60)
        assert "Traceback" not in said
        return json.loads(printed)

    def assert_all_stopped(self, device, since):
        assert_pulses_end(device, since)
        assert since - 1 < last_motion(self.servos.motions) < since + 1


@pytest.fixture
def bench(stack, play, tmp_path):
    return Bench(stack, play, tmp_path)


@pytest.mark.slow
def test_the_stop_switch_from_its_try_to_a_press_in_mid_trial(bench, device, keyboard):
    def enter():
        os.write(keyboard[0], b"\n")

    def told(words):
        assert any(words in line for line in bench.engine.stderr)

    bench.start(**keyboard[1])
    enter()
    told("Not yet. Before anything is armed, try the stop switch")
    bench.switch.press()
    told("The stop works")
    enter()
    told("Not yet. The stop switch is held")
    assert not device.pulses and not any(motion.driving for motion in bench.servos.motions)
    bench.switch.release()
    wait_until(lambda: enter() or bench.events("resume"))

    since = in_mid_burst(device)
    bench.switch.press()
    bench.switch.release()
    bench.assert_all_stopped(device, since)
    assert len(bench.events("resume")) == 1
    os.write(keyboard[0], b"q")
    summary = bench.ended()
    assert summary["ended"] == "stopped"
    assert "stop switch was pressed" in summary["trials"][-1]["void_reason"]

    cue = summary["trials"][-1]["cue"]
    codes = [marker.lines for marker in bench.box.markers]
    assert codes[0] == 30 and codes[-4:] == {"left": [1, 11, 10, 20], "right": [2, 12, 10, 20]}[cue]
    assert [int(row["value"]) for row in bench.events("trigger")] == codes
    assert bench.box.levels[-1].lines == 0


def test_the_stop_switch_does_not_need_the_engine(bench, device, tmp_path):
    bench.start()
    bench.try_the_switch()
    since = in_mid_burst(device)
    bench.engine.send_signal(signal.SIGSTOP)
    bench.switch.press()
    bench.assert_all_stopped(device, since)
    bench.engine.send_signal(signal.SIGCONT)
    summary = bench.ended()
    rows = streams(summary["session"])["Devices"]["time_series"]
    by_switch = [row[4] for row in rows if row[0] == "disarmed" and "stop switch" in row[3]]
    assert len(set(by_switch)) == 2  # and not by the lease
    assert summary["trials"][-1]["outcome"] == "void"


@pytest.mark.slow
def test_a_fault_on_one_output_stops_all_and_a_failed_trigger_box_none(bench, device):
    bench.start()
    bench.box.close()
    bench.try_the_switch()
    since = in_mid_burst(device)
    bench.servos.inject("mute")
    assert_pulses_end(device, since, within_s=2.5)
    summary = bench.ended()
    assert bench.engine.returncode == 3 and bench.servos.port in summary["fault"]
    assert "trigger box has failed" in summary["warnings"][-1]


@pytest.mark.slow
def test_a_hung_supervisor_delays_no_others_stop(bench, device):
    bench.start()
    bench.try_the_switch()
    since = in_mid_burst(device)
    (hung,) = (c for c in bench.engine.children() if c.cmdline()[-1].startswith("rehastim2:"))
    hung.suspend()
    bench.switch.press()
    summary = bench.ended()
    assert last_motion(bench.servos.motions) < device.pulses[-1].time < since + 2
    assert "supervisor froze" in summary["fault"]
    dose = summary["dose"][summary["trials"][-1]["cue"]]
    given_mc = sum(pulse.current_ma * pulse.width_us * 1e-6 for pulse in device.pulses)
    assert dose["upper_bound"] and dose["charge_mc"] >= given_mc


@pytest.mark.slow
def test_a_disk_that_fills_in_mid_trial_stops_all_output(bench, device):
    bench.start()
    bench.try_the_switch()
    since = in_mid_burst(device)
    bench.engine.rlimit(resource.RLIMIT_FSIZE, (1, 1))
    bench.assert_all_stopped(device, since)
    assert "cannot be written" in bench.ended()["fault"]
    assert bench.engine.returncode == 3
