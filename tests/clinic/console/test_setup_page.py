"""The Set-up and Station pages in a browser, with an emulator on a serial line as the device."""

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import patients, setups
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.clinic.station.room import load_room
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.session.profile import LimitsTable
from regrasp.signals.clock import now
from tests.clinic.console.playing import assert_a_stop_voids_the_earlier_click, button
from tests.clinic.console.running import visit
from tests.clinic.fitting.fitted import LEADS, add_patient, audited, equip
from tests.support import wait_until


@pytest.fixture(autouse=True)
def empty_room(console):
    console.clinic.station_file.unlink(missing_ok=True)


def choose(page, label, option):
    page.get_by_role("combobox", name=label, exact=True).click()
    page.get_by_role("option", name=option).click()


@pytest.mark.slow
def test_each_way_of_letting_go_in_a_browser_ends_the_pulses(console, windows):
    page = windows.open(console, "therapist", has_touch=True)
    touch = page.context.new_cdp_session(page)
    with EmulatorServer("rehastim2") as device:
        equip(console.clinic, stimulator={"device": f"rehastim2:{device.port}", **LEADS})
        limits = LimitsTable(max_current_ma=20, max_burst_s=20, min_rest_s=0.2)
        code = add_patient(console.clinic, limits=limits).code
        visit(page, f"/patient/{code}/setup")
        button(page, "Start the test").click()
        expect(page.get_by_text("try the stop")).to_be_visible()
        expect(button(page, "Arm")).to_be_disabled()
        page.keyboard.press("Escape")
        button(page, "+2 mA, left wrist extensors").click()
        hold = button(page, "Hold to test left wrist extensors")

        def finger(kind, *offsets):
            hold.scroll_into_view_if_needed()
            box = hold.bounding_box()
            points = [{"x": box["x"] + dx, "y": box["y"] + 20} for dx in offsets]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        mouse = lambda: (hold.hover(), page.mouse.down()), page.mouse.up
        key = lambda: (hold.focus(), page.keyboard.down("Space")), lambda: page.keyboard.up("Space")
        tap = lambda: finger("touchStart", 20), lambda: finger("touchEnd")

        def pulse_until(way, end):
            (down, up), deadline = way, now() + 90
            while True:  # a busy machine may let a lease lapse
                assert now() < deadline, page.inner_text("[role=main]")
                if button(page, "Arm").is_visible():
                    button(page, "Arm").click()
                page.wait_for_timeout(400)
                before = len(device.pulses)
                down()
                page.wait_for_timeout(1200)
                if len(device.pulses) > before + 30 and device.pulses[-1].time > now() - 0.1:
                    break
                up()
            end()
            ended_at = now()
            page.wait_for_timeout(1500)
            assert device.pulses[-1].time < ended_at + 1.2
            if end is not up:
                up()

        for way in (mouse, key, tap):
            pulse_until(way, way[1])
        pulse_until(mouse, lambda: page.mouse.move(5, 300))
        pulse_until(tap, lambda: finger("touchMove", -60))
        pulse_until(key, hold.blur)
        pulse_until(mouse, lambda: page.evaluate("dispatchEvent(new Event('blur'))"))
        pulse_until(mouse, lambda: page.keyboard.press("Escape"))
        expect(button(page, "Arm")).to_be_visible()
        button(page, "Save the dose").click()
        expect(page.get_by_text("The dose is saved.")).to_be_visible()
        pulse_until(key, lambda: page.evaluate("void socket.disconnect()"))
    assert {(pulse.channel, pulse.current_ma) for pulse in device.pulses} == {(3, 1), (3, 2)}
    assert patients.get(console.clinic, COMMAND_LINE, code).stimulation.left.current_ma == 2


@pytest.mark.slow
def test_equipment_signal_and_range_with_no_station_file(console, therapist_page):
    page, clinic = therapist_page, console.clinic
    patient, armings = add_patient(clinic), audited(clinic, "armed")
    visit(page, f"/patient/{patient.code}/setup")
    choose(page, "Amplifier", "The simulated patient")
    choose(page, "Exoskeleton", "Dynamixel")
    button(page, "Save the equipment").click()
    button(page, "Check the signal").click()
    expect(page.get_by_text("electrodes are good.").first).to_be_visible()
    assert setups.current(clinic, COMMAND_LINE, patient.code).exoskeleton == "dynamixel:emulated"

    choose(page, "Worn on the", "Wrist")
    typed = {"Lowest, wrist": -5, "Target, wrist": 20, "Highest, wrist": 30}
    for label, value in (typed | {"Greatest speed": 40, "Force limit": 200}).items():
        page.get_by_label(label).fill(str(value))
    patients.save(clinic, COMMAND_LINE, patient.but(notes="Changed elsewhere"))
    button(page, "Save the range").click()
    expect(page.get_by_text("what you typed is still here")).to_be_visible()
    assert patients.get(clinic, COMMAND_LINE, patient.code).exoskeleton is None
    button(page, "Start the test").click()
    assert_a_stop_voids_the_earlier_click(page, "Arm")
    assert audited(clinic, "armed") == armings

    def is_armed():  # a click hard upon the stop may be refused too
        button(page, "Arm").evaluate_all("buttons => buttons.forEach(each => each.click())")
        page.wait_for_timeout(500)
        return page.get_by_text("Measured at 0°").is_visible()

    wait_until(is_armed, 90)
    saved = patients.get(clinic, COMMAND_LINE, patient.code)
    assert (saved.exoskeleton.joints["wrist"].max_deg, saved.notes) == (30, "Changed elsewhere")


@pytest.mark.slow
def test_the_station_is_filled_in_tested_and_saved(console, therapist_page):
    page = therapist_page
    equip(console.clinic, trigger_box={"port": "emulated"})
    visit(page, "/station")
    choose(page, "Stimulator", "RehaStim 2")
    choose(page, "Stimulator's port", "emulated")
    page.get_by_label("Left muscle", exact=True).fill("<b>extensors</b>")
    button(page, "Save the station").click()
    expect(page.get_by_text("channel is missing")).to_be_visible()
    page.get_by_label("Channel, left muscle").fill("2")
    button(page, "Test the connections").click()
    expect(page.get_by_text("The RehaStim 2 answers")).to_be_visible()
    button(page, "Save the station").click()
    expect(page.get_by_text("The station is saved.")).to_be_visible()
    room = load_room(console.clinic)
    assert (room.stimulator.left.muscle, room.trigger_box.port) == ("<b>extensors</b>", "emulated")
