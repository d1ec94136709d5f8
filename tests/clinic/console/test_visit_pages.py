"""Today, Run, the summary and History in a browser."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import sessions, visits
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.records.visit import Ratings
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.session.fitting.messages import CLICK_LASTS_S
from tests.clinic.console.playing import (
    PATIENCE_S,
    arrive,
    assert_a_stop_voids_the_earlier_click,
    button,
    click_held_back,
    close_toasts,
    end_visit,
    play_until_armed,
    text,
)
from tests.clinic.console.running import LAPTOP, TABLET, UPRIGHT_TABLET, visit
from tests.clinic.fitting.fitted import LEADS, equip
from tests.clinic.visits.planned import change, planned, step
from tests.hardware.sources.amplifier import Amplifier
from tests.support import events, wait_until

MARKUP = '<img src=x onerror="throw 1">'
COUNT_CLICKS = """addEventListener("click", (event) => {
    if (event.isTrusted) sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1;
}, true)"""
CONTROLS = ("Resume", "Pause", "Medium", "Set", "Skip this level", "Add note", "End visit")


def earlier_visit(clinic, code):
    held = visits.begin(clinic, COMMAND_LINE, code, Plan(), Setup())
    return visits.end(clinic, COMMAND_LINE, held.id)


def places(page):
    return [button(page, name).bounding_box() for name in CONTROLS]


@pytest.mark.slow
def test_a_returning_patient_starts_in_three_clicks_and_a_closed_page_pauses(
    console, therapist_page, windows
):
    page, clinic = therapist_page, console.clinic
    planned(clinic, step(trials=60, break_after_s=300), step("grips", trials=None), code="BACK")
    earlier_visit(clinic, "BACK")
    page.add_init_script(COUNT_CLICKS)
    visit(page, "/")
    page.get_by_role("link", name="BACK").click()
    arrive(page, "**/patient/BACK")
    expect(text(page, re.compile("No stimulation: this level reads the muscles"))).to_be_visible()
    button(page, "Confirm dose").click()
    button(page, "Start").click()
    arrive(page, "**/run")
    play_until_armed(page)
    assert page.evaluate("sessionStorage.clicks") == "3"
    expect(text(page, "Simulated")).to_be_visible()

    expect(page.get_by_role("img", name="What the patient sees")).to_be_visible()
    play_until_armed(page)
    playing = places(page)
    page.mouse.dblclick(playing[1]["x"] + 9, playing[1]["y"] + 9, delay=400)
    expect(text(page, "Paused")).to_be_visible()
    expect(text(page, "Off")).to_be_visible()
    assert places(page) == playing
    for size in (TABLET, UPRIGHT_TABLET, LAPTOP):
        page.set_viewport_size(size)
        for name in CONTROLS:
            expect(button(page, name)).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollHeight") <= size["height"]
    button(page, "Hard").click()
    expect(button(page, "Hard")).to_have_attribute("aria-pressed", "true")

    play_until_armed(page)
    [record] = sessions.of_patient(clinic, COMMAND_LINE, "BACK")
    folder = clinic.folder / record.folder
    n_halts = len(events(folder, "pause") + events(folder, "fault"))
    page.close()
    wait_until(lambda: len(events(folder, "pause") + events(folder, "fault")) > n_halts)
    page = page.context.new_page()
    visit(page, "/run")
    expect(text(page, "Off")).to_be_visible()
    assert any("not in view" in each["detail"] for each in events(folder, "pause"))
    n_resumes = len(events(folder, "resume"))
    assert_a_stop_voids_the_earlier_click(page, "Resume")
    assert len(events(folder, "resume")) == n_resumes

    page = windows.open(console, "therapist")  # the first browser stays open
    visit(page, "/run")
    expect(text(page, re.compile("Another browser is in charge"))).to_be_visible()
    play_until_armed(page)

    button(page, "Skip this level").click()
    button(page, "Skip").click()
    expect(text(page, re.compile(r"Break: \d:\d\d left"))).to_be_visible()
    expect(button(page, "Start level")).to_be_enabled()
    page.get_by_label("Note").fill(MARKUP)  # and never sent
    end_visit(page)
    expect(text(page, MARKUP)).to_be_visible()
    expect(text(page, "Ended early")).to_be_visible()
    assert events(folder, "console/difficulty")

    visit(page, "/patient/BACK")
    earlier = page.get_by_text("Goes on from the calibration of")
    expect(earlier).to_be_visible()
    afresh = page.get_by_role("checkbox", name="Calibrate afresh")
    afresh.press("Space")
    expect(earlier).to_have_count(0)
    expect(afresh).to_be_focused()


@pytest.mark.slow
def test_a_real_port_takes_five_clicks_with_the_try_of_stop(console, therapist_page, pylsl):
    page, clinic, brain = therapist_page, console.clinic, SimulatedPatient(Traits())
    with (
        EmulatorServer("rehastim2") as device,
        Amplifier(pylsl, lambda _, n: brain.generate(n), brain.ch_names, "V", 256) as amplifier,
        ExitStack() as stack,
    ):
        equip(clinic, stimulator={"device": f"rehastim2:{device.port}", **LEADS})
        stack.callback(clinic.station_file.unlink)
        setup = {"source": f"lsl:{amplifier.name}", "stimulator": None, "headless": True}
        planned(clinic, step(trials=40), code="WIRED", setup=setup, invented=False)
        page.add_init_script(COUNT_CLICKS)
        visit(page, "/")
        page.get_by_role("link", name="WIRED").click()
        arrive(page, "**/patient/WIRED")
        expect(text(page, re.compile("Begins with practice trials"))).to_be_visible()
        button(page, "Confirm dose").click()
        button(page, "Start").click()
        arrive(page, "**/run")
        expect(text(page, "First try the Stop button")).to_be_visible(timeout=PATIENCE_S * 1000)
        expect(button(page, "Arm and begin")).to_be_disabled()
        button(page, "Stop").click()
        button(page, "Arm and begin").click()
        play_until_armed(page)
        assert page.evaluate("sessionStorage.clicks") == "5"
        expect(text(page, "Simulated")).to_have_count(0)
        end_visit(page)
    [record] = sessions.of_patient(clinic, COMMAND_LINE, "WIRED")
    assert sessions.summary(clinic, COMMAND_LINE, record.id)["settings"]["on_person"]
    assert not device.pulses  # calibration never stimulates


@pytest.mark.slow
def test_today_leads_to_what_is_amiss_and_refuses_a_late_start_and_a_changed_dose(
    console, therapist_page
):
    page, clinic = therapist_page, console.clinic
    screenings = planned(clinic, code="AMISS").screenings
    change(clinic, "AMISS", screenings={})
    visit(page, "/patient/AMISS")
    expect(button(page, "Start")).to_have_count(0)
    page.get_by_role("link", name="Open Screening").click()
    arrive(page, "**/AMISS/screening")

    change(clinic, "AMISS", screenings=screenings)
    visit(page, "/patient/AMISS")
    button(page, "Confirm dose").click()
    assert_a_stop_voids_the_earlier_click(page, "Start")
    deliver = click_held_back(page, "Start")
    page.wait_for_timeout(1000 * CLICK_LASTS_S)
    deliver()
    expect(text(page, re.compile("That click was slow"))).to_be_visible()
    close_toasts(page)
    change(clinic, "AMISS", stimulation={"left": {"current_ma": 21}})
    button(page, "Start").click()
    expect(text(page, re.compile("Left .*: 21 mA"))).to_be_visible()
    expect(button(page, "Start")).to_be_disabled()
    assert visits.of_patient(clinic, COMMAND_LINE, "AMISS") == []


@pytest.mark.slow
def test_ratings_and_an_adverse_event_stand_out_next_time(console, therapist_page):
    page, clinic = therapist_page, console.clinic
    planned(clinic, code="SORE")
    held = earlier_visit(clinic, "SORE")
    visit(page, f"/visit/{held.id}")
    button(page.get_by_role("group", name="Pain"), "6").click()
    button(page.get_by_role("group", name="Fatigue"), "0").click()
    button(page, "Save ratings").click()
    expect(text(page, "Ratings saved.")).to_be_visible()
    saved = visits.get(clinic, COMMAND_LINE, held.id)
    assert saved.ratings == Ratings(pain=6, fatigue=0)

    visits.rate(clinic, COMMAND_LINE, held.id, Ratings(pain=7), saved.version)
    button(page.get_by_role("group", name="Pain"), "1").click()
    button(page, "Save ratings").click()
    expect(text(page, re.compile("after you opened it"))).to_be_visible()
    close_toasts(page)

    button(page, "Record an adverse event").click()
    page.get_by_label("What happened").fill(MARKUP)
    button(page, "Save event").click()
    expect(text(page, "Choose the kind of event and its severity.")).to_be_visible()
    close_toasts(page)
    for label, option in (("Kind of event", "Skin reaction"), ("Severity", "Mild")):
        page.get_by_role("combobox", name=label).click()
        page.get_by_role("option", name=option).click()
    button(page, "Save event").dblclick()
    expect(text(page, f"What happened: {MARKUP}")).to_be_visible()
    assert sum(len(v.adverse_events) for v in visits.of_patient(clinic, COMMAND_LINE, "SORE")) == 1

    page = page.context.new_page()  # the first one would ask about its unsaved rating
    for tab in ("", "/history"):
        visit(page, f"/patient/SORE{tab}")
        warning = re.compile("Pain was rated 7 of 10. Adverse event: skin reaction, mild")
        expect(text(page, warning)).to_be_visible()


@pytest.mark.slow
def test_with_nothing_to_show_the_pages_say_where_to_go(console, therapist_page):
    planned(console.clinic, code="NEW")
    for path, link in (("/run", "Patients"), ("/patient/NEW/history", "Go to Today")):
        visit(therapist_page, path)
        expect(therapist_page.get_by_role("main").get_by_role("link", name=link)).to_be_visible()
