"""A therapist's day in a browser, from an empty clinic to a report. The patient is invented."""

import re
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import audit, patients, sessions, visits
from regrasp.clinic.roles import COMMAND_LINE
from tests.clinic.console.playing import arrive, button, play_until, play_until_armed, text
from tests.clinic.console.running import PASSWORD
from tests.clinic.outcomes.invented import pdf_pages
from tests.support import CHANNEL, events, pulses, wait_until

NAME = "Invented Ingrid <i>Example</i>"
TRIALS, CURRENT_MA = 14, {"left": 2, "right": 1}

pytestmark = pytest.mark.slow


def choose(page, label, option):
    page.get_by_role("combobox", name=label, exact=True).click()
    page.get_by_role("option", name=option).first.click()


def open_tab(page, name, address):
    page.get_by_role("navigation", name="Patient").get_by_role("link", name=name).click()
    arrive(page, address)


def make_first_account(page):
    page.goto("/")
    page.get_by_label("Name").fill("first")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    button(page, "Create account").click()


def add_patient(page):
    page.get_by_role("link", name="Add the first patient").click()
    arrive(page, "**/patients/new")
    page.get_by_label("Name", exact=True).fill(NAME)
    choose(page, "Affected side", "Left")
    page.get_by_role("checkbox", name="Consent to therapy and recording").click()
    button(page, "Add patient").click()
    arrive(page, "**/screening")


def screen(page):
    card = page.get_by_role("region", name="Electrical stimulation")
    button(card, "Answer the questions").click()
    expect(button(card, "Save the answers")).to_be_visible()
    for no in card.get_by_role("radio", name="No", exact=True).all():
        no.click()
    button(card, "Save the answers").click()
    expect(button(card, "Review the answers")).to_be_visible()


def plan(page):
    open_tab(page, "Plan", "**/plan")
    button(page.get_by_role("region", name="Step 1"), "Remove").click()
    expect(page.get_by_role("heading", name="1. Two hands")).to_be_visible()
    button(page, "Medium").click()
    page.get_by_label("Trials per run").fill(str(TRIALS))
    page.get_by_label("Runs", exact=True).fill("1")
    button(page, "Save plan").click()
    expect(text(page, "Plan saved.")).to_be_visible()


def check_signal(page):
    open_tab(page, "Set-up", "**/setup")
    choose(page, "Amplifier", "The simulated patient")
    choose(page, "Stimulator", "RehaStim 2")
    choose(page, "Graphics", "Low")
    button(page, "Save the equipment").click()
    expect(button(page, "Save the dose")).to_be_visible()
    button(page, "Check the signal").click()
    expect(text(page, re.compile("electrodes are good"))).to_be_visible()


def find_dose(page):
    page.get_by_label("Greatest current").fill("10")
    button(page, "Start the test").click()
    expect(button(page, "Arm")).to_be_enabled()
    for side, current_ma in CURRENT_MA.items():
        page.get_by_role("button", name=f"+{current_ma} mA, {side}").first.click()
        hold = page.get_by_role("button", name=f"Hold to test {side}").first
        tested = text(page, re.compile(f"tested {current_ma} mA"))

        def try_once(hold=hold, tested=tested):
            if button(page, "Arm").is_visible():
                button(page, "Arm").click()
            page.wait_for_timeout(1000)
            hold.hover()
            page.mouse.down()
            page.wait_for_timeout(1500)
            page.mouse.up()
            return tested.is_visible()

        wait_until(try_once, 120)
    button(page, "Save the dose").click()
    expect(text(page, "The dose is saved.")).to_be_visible()


def play(page):
    open_tab(page, "Today", re.compile(r"/patient/[^/]+$"))
    expect(text(page, f"1. Two hands: medium, 1 run of {TRIALS} trials")).to_be_visible()
    expect(text(page, re.compile(r"Left .*: 2 mA"))).to_be_visible()
    expect(button(page, "Start")).to_be_disabled()
    button(page, "Confirm dose").click()
    button(page, "Start").click()
    arrive(page, "**/run")
    play_until(page, text(page, re.compile(r"[1-9]\d* stimulation")).is_visible)
    expect(page.get_by_role("img", name="What the patient sees")).to_be_visible()

    play_until_armed(page)
    button(page, "Stop").click()
    expect(text(page, "Paused")).to_be_visible()
    expect(text(page, "Off")).to_be_visible()
    page.get_by_label("Trials left").fill("1")
    button(page, "Set").click()
    button(page, "Resume").click()
    play_until(page, lambda: "/visit/" in page.url)
    arrive(page, "**/visit/*")


def sum_up(page):
    expect(text(page, re.compile("The movement was earned in"))).to_be_visible()
    button(page.get_by_role("group", name="Pain"), "2").click()
    button(page, "Save ratings").click()
    expect(text(page, "Ratings saved.")).to_be_visible()


def assess(page):
    open_tab(page, "Assessments", "**/assessments")
    button(page, "ARAT").click()
    page.get_by_label("Total", exact=True).fill("23")
    button(page, "Save assessment").click()
    expect(text(page, "ARAT saved.")).to_be_visible()


def fetch_report(page):
    open_tab(page, "Progress", "**/progress")
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF report", exact=True).click()
    return " ".join(pdf_pages(Path(download.value.path()).read_bytes()))


def test_the_whole_day(start_console, windows):
    console = start_console(env={"DISPLAY": ""})
    page, clinic = windows.open(console), console.clinic
    for part in (make_first_account, add_patient, screen, plan, check_signal, find_dose):
        part(page)
    for part in (play, sum_up, assess):
        part(page)
    report = fetch_report(page)
    assert NAME in report and "ARAT" in report and "23" in report

    [listed] = patients.search(clinic, COMMAND_LINE, "Ingrid").rows
    [held] = visits.of_patient(clinic, COMMAND_LINE, listed.code)
    [record] = sessions.of_visit(clinic, COMMAND_LINE, held.id)
    assert (held.dose.by, held.ratings.pain) == ("first", 2)
    assert (record.state, record.simulated) == ("completed", True)

    folder, summary = (
        clinic.folder / record.folder,
        sessions.summary(clinic, COMMAND_LINE, record.id),
    )
    level = tomllib.loads((folder / "level.toml").read_text())
    assert (level["runs"]["trials"], level["runs"]["feedback"]) == (TRIALS, 1)
    assert level["difficulty"]["start"] == 0.5
    [hold_s] = {trial["challenge"]["hold_s"] for trial in summary["trials"]}
    assert hold_s > level["feedback"]["hold_s"]  # which is that of Easy
    assert len(summary["trials"]) == float(events(folder, "console/trials")[0]["value"]) < TRIALS
    assert "affected=left" in summary["settings"]["options"]["source"]
    greatest_ma = {CHANNEL[side]: current_ma for side, current_ma in CURRENT_MA.items()}
    delivered = pulses(folder)
    assert any(each.current_ma == greatest_ma[each.channel] for each in delivered)
    assert all(each.current_ma <= greatest_ma[each.channel] for each in delivered)
    stop = next(each for each in events(folder, "pause") if "Stopped" in each["detail"])
    assert float(events(folder, "resume")[-1]["onset"]) > float(stop["onset"])
    assert audit.entries(clinic, COMMAND_LINE, action="dose confirmed").total == 1
    armings = audit.entries(clinic, COMMAND_LINE, action="armed").rows
    assert sum("visit 1" in each.detail for each in armings) >= 2
    assert "Ingrid" not in "".join(path.read_text() for path in folder.glob("*.[jt][so]*"))
