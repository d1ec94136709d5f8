"""An invented patient's visit on the counting amplifier, and the therapist who attends it."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page

from benchmarks.endurance.fast_play import CountedSource, play_fast
from regrasp.clinic.planning.steps import level_for
from regrasp.clinic.records import patients, plans, setups, visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.records.screening import Checklist
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.clinic.station.step_play import clear_away, play_options, record_finished

CODE, CURRENT_MA = "P001", 14
_GO_ON = """() => [...document.querySelectorAll("button:enabled")]
    .filter(each => /Resume|Arm and begin/i.test(each.innerText)).forEach(each => each.click())"""


def admit(clinic: Clinic, step: Step, setup: Setup) -> Patient:
    patient = Patient.of(
        code=CODE,
        name="Invented",
        invented=False,  # or a pseudo-terminal, which passes for a real port, would be refused
        body={"affected": "left"},
        consent={"therapy": date.today()},
        screenings={"fes": Checklist.all_clear("fes")},
        limits={"max_current_ma": 22, "max_charge_mc": 5000},
        stimulation={side: {"current_ma": CURRENT_MA} for side in ("left", "right")},
    )
    patient = patients.create(clinic, COMMAND_LINE, patient)
    plans.save(clinic, COMMAND_LINE, CODE, Plan(steps=(step,)))
    setups.save(clinic, COMMAND_LINE, CODE, setup)
    return patient


def admit_calibrated(clinic: Clinic, step: Step, setup: Setup) -> Path:
    """The patient has had a visit, whose model the next begins with. Returns that session."""
    patient = admit(clinic, step, setup)
    step, alone = step.but(trials=30, runs=0), setup.but(stimulator="none", headless=True)
    options = play_options(clinic, patient, alone, level_for(step), visit_number=1)
    summary = play_fast(replace(options, break_s=0), CountedSource())
    clear_away(clinic, CODE)
    visit = visits.begin(clinic, COMMAND_LINE, CODE, Plan(steps=(step,)), alone)
    record_finished(clinic, COMMAND_LINE, visit.id, summary)
    visits.end(clinic, COMMAND_LINE, visit.id)
    return Path(summary["session"])


def click(page: Page, *buttons: str) -> None:
    for name in buttons:
        page.get_by_role("button", name=name, exact=True).click()


def go_on(page: Page) -> None:
    """Resume after any pause."""
    with suppress(BrowserError):  # the page may be loading anew
        page.keyboard.press("Shift")  # or the console would lock itself
        page.evaluate(_GO_ON)
