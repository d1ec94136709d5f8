"""Judged by the pulses of an emulator on a serial line, which the console takes for a real one."""

import subprocess
import sys
from contextlib import ExitStack, closing
from itertools import pairwise

import psutil
import pytest

from regrasp.clinic.errors import ForbiddenError
from regrasp.clinic.records import patients
from regrasp.clinic.records.screening import Checklist
from regrasp.clinic.station.muscle_test import DoseForm, open_muscle_test, save_dose
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.emulators.switch import SwitchHandle
from regrasp.session.fitting.hold_rules import LAPSED, TRY_STOP, UNSEEN
from regrasp.session.fitting.messages import HOLD_LEASE_S
from regrasp.session.profile import LimitsTable
from regrasp.session.prompts import TRY_SWITCH
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from tests.clinic.fitting.fitted import (
    DOSE,
    LEADS,
    LIMITS,
    Hand,
    add_patient,
    audited,
    equip,
    wait_for,
)

SLACK_S = 1.0  # for a busy machine: far less than the longest burst, which would end it anyway


@pytest.fixture
def bench(clinic, therapist):
    with ExitStack() as stack:

        def start(*, limits=LIMITS, tried=True, **tables):
            device = stack.enter_context(EmulatorServer("rehastim2"))
            equip(clinic, stimulator={"device": f"rehastim2:{device.port}", **LEADS}, **tables)
            code = add_patient(clinic, limits=limits, stimulation=DOSE).code
            test = stack.enter_context(closing(open_muscle_test(clinic, therapist, code, {})))
            hand = Hand(test, therapist)
            if tried:
                test.stop("Stop was pressed.")
                hand.wait_for(lambda: not test.status.untried)
            return device, test, hand

        yield start


def assert_ends_by(device, hand, time):
    hand.wait_for(lambda: now() > time + SLACK_S + 0.3)
    assert device.pulses[-1].time < time + SLACK_S


def test_each_hold_gives_its_own_muscle_its_own_current(bench):
    device, _, hand = bench()
    hand.arm()
    assert device.pulses == []
    hand.try_current("left", 12)
    first = list(device.pulses)
    hand.try_current("reach triceps", 2)
    later = device.pulses[len(first) :]
    assert {(p.channel, p.width_us) for p in first} == {(3, 300)}
    assert first[0].current_ma < max(p.current_ma for p in first) == 12
    assert {p.channel for p in later} == {5} and max(p.current_ma for p in later) == 2


@pytest.mark.slow
def test_a_current_rises_only_in_small_steps_that_were_really_felt(bench, clinic, therapist):
    device, test, hand = bench(limits=LimitsTable(max_current_ma=13, min_rest_s=0.2))

    def refusal(*aim):
        hand.arm()
        hand.watch(0.3)
        before = len(device.pulses)
        hand.lean_on(test.press(therapist), *aim)
        assert len(device.pulses) == before
        return test.status.message

    assert "test 2 mA first" in refusal("right", 3)
    assert "test 12 mA first" in refusal("left", 13)
    tap, _ = hand.hold("left", 12, until=lambda: test.status.is_acting)
    test.release(tap)
    hand.wait_for(lambda: audited(clinic, "tested"))
    assert "test 12 mA first" in refusal("left", 13)
    hand.try_current("left", 12)
    assert "above the limit of 13 mA" in refusal("left", 14)
    hand.try_current("left", 13)

    patient = patients.get(clinic, therapist, test.code)
    form = {"limits": {"max_current_ma": 20}, "currents_ma": {"left": 13}}
    with pytest.raises(InputError, match="has not been tested"):
        save_dose(clinic, therapist, patient, DoseForm(**form, pulses={"width_us": 400}), test)
    assert (
        save_dose(clinic, therapist, patient, DoseForm(**form), test).stimulation.left.current_ma
        == 13
    )
    test.close()
    assert device.port in audited(clinic, "armed")[0]
    tested = audited(clinic, "tested")
    assert (
        "12 mA, cut short" in tested[0] and "left wrist extensors, channel 3: 13 mA;" in tested[-1]
    )


def test_pulses_end_with_the_hold_and_a_backlog_neither_starts_nor_prolongs_them(bench, therapist):
    device, test, hand = bench()
    hand.arm()
    hand.lean_on(test.press(therapist), "left", 10, late_s=HOLD_LEASE_S)
    assert device.pulses == []

    press, _ = hand.hold("left", 10, until=lambda: test.status.is_acting)
    test.release(press)
    released_at = now()
    hand.lean_on(press, "left", 10, seconds=SLACK_S + 0.3)
    assert_ends_by(device, hand, released_at)

    press, renewed_at = hand.hold("left", 10, until=lambda: test.status.is_acting)
    hand.lean_on(press, "left", 10, seconds=2, late_s=1)
    assert (test.status.state, test.status.message) == ("off", LAPSED)
    assert_ends_by(device, hand, renewed_at + HOLD_LEASE_S)

    before = len(device.pulses)
    hand.arm()
    hand.lean_on(press, "left", 10)
    assert len(device.pulses) == before
    wait_for(lambda: test.status.state == "off")  # with no heartbeat
    assert test.status.message == UNSEEN


def test_a_held_button_keeps_to_the_longest_burst_and_the_least_rest(bench):
    device, test, hand = bench(limits=LimitsTable(max_current_ma=20, max_burst_s=0.5, min_rest_s=2))
    press, _ = hand.hold("left", 10, until=lambda: "longest burst" in test.status.message)
    test.release(press)
    hand.hold("right", 2, until=lambda: device.pulses[-1].channel == 4)
    last, first = next((a, b) for a, b in pairwise(device.pulses) if a.channel != b.channel)
    assert first.time - last.time >= 2
    burst = [p for p in device.pulses if p.channel == 3 and p.time > last.time - 1.9]
    assert last.time - burst[0].time < 0.5 + SLACK_S


def test_a_new_test_takes_over_what_the_last_one_spent(clinic, therapist):
    setup, spent = {"stimulator": "rehastim2:emulated"}, {}
    limits = LimitsTable(max_current_ma=20, min_rest_s=120)
    code = add_patient(clinic, setup, limits=limits, stimulation=DOSE).code

    def hold(until):
        with closing(open_muscle_test(clinic, therapist, code, spent)) as test:
            Hand(test, therapist).hold("left", 10, until=lambda: until(test.status))

    hold(lambda status: status.is_acting or "least rest" in status.message)
    [first] = spent.values()
    hold(lambda status: status.is_acting or "least rest" in status.message)
    assert list(spent.values()) == [first] and list(first.charge_mc) == [1]


@pytest.mark.parametrize(
    ("pulses", "most_ma"),
    [
        ({"width_us": 400}, 7),
        ({"frequency_hz": 50}, 8),
        ({"width_us": 400, "frequency_hz": 50}, 6),
        ({"width_us": 400, "frequency_hz": 20}, 7),
        ({"width_us": 200}, 10),
    ],
    ids=str,
)
def test_stronger_pulses_are_saved_only_with_a_lower_current(clinic, therapist, pulses, most_ma):
    patient = add_patient(
        clinic, {"stimulator": "rehastim2:emulated"}, limits=LIMITS, stimulation=DOSE
    )

    def save(current_ma):
        form = DoseForm(LIMITS.model_dump(), pulses, {"left": current_ma})
        return save_dose(clinic, therapist, patient, form)

    with pytest.raises(InputError, match="has not been tested"):
        save(most_ma + 1)
    assert save(most_ma).stimulation.left.current_ma == most_ma


def test_a_reach_that_cannot_be_tested_here_keeps_its_pulses(clinic, therapist):
    equip(clinic, stimulator={"device": "rehastim2:emulated", "left": LEADS["left"]})
    reach = {"side": "left", "muscles": [{"muscle": "triceps", "current_ma": 12, "delay_s": 0}]}
    patient = add_patient(clinic, limits=LIMITS, stimulation={"reach": reach})
    saved = save_dose(clinic, therapist, patient, DoseForm(LIMITS.model_dump(), {"width_us": 400}))
    assert (saved.stimulation.width_us, saved.stimulation.reach.width_us) == (400, 300)


def test_a_real_stimulator_is_tested_only_after_both_stops_were_tried(bench, therapist, tmp_path):
    script = tmp_path / "switch.txt"
    device, test, hand = bench(tried=False, stop_switch={"device": f"emulated:{script}"})
    switch = SwitchHandle(script)
    for untried, attempt in (
        (TRY_STOP, lambda: test.stop("Stop was pressed.")),
        (TRY_SWITCH, lambda: (switch.press(), switch.release())),
    ):
        with pytest.raises(InputError, match=untried):
            test.arm(therapist, now())
        hand.lean_on(test.press(therapist), "left", 10, seconds=0.3)
        attempt()
        hand.wait_for(lambda untried=untried: test.status.untried != untried)
    assert device.pulses == []
    press, _ = hand.hold("left", 10, until=lambda: test.status.is_acting)
    switch.press()
    switch.release()
    pressed_at = now()
    hand.lean_on(press, "left", 10, seconds=SLACK_S + 0.3)
    assert test.status.state == "off"
    assert_ends_by(device, hand, pressed_at)


def test_stop_and_a_fault_latch_in_a_muscle_test(bench, clinic, therapist):
    device, test, hand = bench()
    hand.hold("left", 10, until=lambda: test.status.is_acting)
    asked_at = now()
    test.stop("Stop was pressed.")
    hand.wait_for(lambda: test.status.state == "off")
    test.arm(therapist, asked_at)  # a click that the stop overtook
    hand.lean_on(test.press(therapist), "left", 10, seconds=SLACK_S + 0.3)
    assert test.status.state == "off"
    assert_ends_by(device, hand, asked_at)

    press, _ = hand.hold("left", 10, until=lambda: test.status.is_acting)
    device.inject("electrode", 3)
    hand.lean_on(press, "left", 10, seconds=1)
    hand.wait_for(lambda: test.status.is_fault)
    device.repair()
    before = len(device.pulses)
    hand.lean_on(test.press(therapist), "left", 10)
    assert len(device.pulses) == before
    assert "electrode" in audited(clinic, "fault")[-1]


def test_a_screening_that_changes_in_mid_test_ends_it(bench, clinic, therapist, researcher):
    device, test, hand = bench()
    hand.arm()
    patient = patients.get(clinic, therapist, test.code)
    ruled_out = patient.screenings.but(fes=Checklist.all_clear("fes", active_implant=True))
    patients.save(clinic, therapist, patient.but(screenings=ruled_out))
    with pytest.raises(InputError, match="rules out"):
        test.press(therapist)
    wait_for(lambda: test.is_over)
    with pytest.raises(InputError, match="rules out"):
        open_muscle_test(clinic, therapist, test.code, {})
    with pytest.raises(ForbiddenError):
        open_muscle_test(clinic, researcher, test.code, {})
    assert device.pulses == []


CONSOLE = """
import sys
from pathlib import Path
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.clinic.station.muscle_test import open_muscle_test
from tests.clinic.fitting.fitted import Hand

test = open_muscle_test(Clinic(Path(sys.argv[1]), url=""), COMMAND_LINE, sys.argv[2], {})
hand = Hand(test, COMMAND_LINE)
test.stop("Stop was pressed.")
hand.wait_for(lambda: not test.status.untried)
hand.hold("left", 10, until=lambda: False)
"""


@pytest.mark.parametrize("fate", ["kill", "suspend"])
def test_a_console_that_dies_or_freezes_in_mid_hold_ends_the_pulses(clinic, pytestconfig, fate):
    with EmulatorServer("rehamove3") as device:
        equip(clinic, stimulator={"device": f"rehamove3:{device.port}", "left": LEADS["left"]})
        code = add_patient(clinic, limits=LIMITS, stimulation=DOSE).code
        command = [sys.executable, "-c", CONSOLE, clinic.folder, code]
        with subprocess.Popen(command, cwd=pytestconfig.rootpath) as running:
            console = psutil.Process(running.pid)
            try:
                wait_for(lambda: device.pulses)
                children = console.children(recursive=True)
                getattr(console, fate)()
                due = now() + HOLD_LEASE_S + SLACK_S  # sooner than this device's watchdog
                wait_for(lambda: now() > due + 0.3)
            finally:
                running.kill()
        assert device.pulses[-1].time < due
        wait_for(lambda: not any(map(_is_alive, children)))


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
