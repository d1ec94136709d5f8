"""The plan, in a browser. Every patient here is invented."""

import pytest
from playwright.sync_api import expect

from regrasp.clinic.planning.steps import level_for
from regrasp.clinic.records import plans
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.roles import COMMAND_LINE
from tests.clinic.console.running import visit
from tests.clinic.console.test_patient_pages import MARKUP, add, press

pytestmark = pytest.mark.slow


def save(console, page, code, button="Save plan"):
    expect(page.get_by_text("Not saved yet", exact=True)).to_be_visible()
    press(page, button)
    expect(page.get_by_text("Not saved yet", exact=True)).to_be_hidden()
    return plans.current(console.clinic, COMMAND_LINE, code).steps


def step(page, number):
    return page.get_by_role("region", name=f"Step {number}")


def test_a_plan_is_changed_to_its_depths(console, therapist_page):
    add(console, "P1", body={"affected": "left"})
    (console.folder / "levels").mkdir(exist_ok=True)
    (console.folder / "levels" / "torn.toml").write_text("name = ")
    page = therapist_page
    visit(page, "/patient/P1/plan")
    expect(page.get_by_text("About 24 min")).to_be_visible()
    press(step(page, 2), "Hard")
    expect(step(page, 2)).to_contain_text("must keep trying for 1 s")
    step(page, 2).get_by_label("Trials per run").fill("20")
    expect(page.get_by_text("About 14 min")).to_be_visible()

    press(page, "Add a level")
    expect(page.get_by_text("torn.toml is not offered")).to_be_visible()
    page.get_by_role("button", name="Add Grips").dblclick()
    press(step(page, 3), "Move up")
    expect(step(page, 2)).to_contain_text("2. Grips")
    expect(step(page, 2).get_by_role("button", name="Move up")).to_be_focused()
    press(step(page, 1), "Remove")
    grips = step(page, 1)
    expect(grips).to_contain_text("1. Grips")
    grips.get_by_role("button", name="Remove").hover()  # under a double click's second half
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    press(grips, "All settings")
    grips.get_by_label("Rest between trials", exact=True).fill("100")
    press(page, "Save plan")
    expect(page.get_by_text("Step 1, Grips. Rest between trials: Give a number")).to_be_visible()
    assert plans.current(console.clinic, COMMAND_LINE, "P1") is None
    press(grips, "Reset Rest between trials")
    grips.get_by_role("checkbox", name="A muscle must be active too").click()
    grips.get_by_label("Muscle active within", exact=True).fill("0,5")

    first, second = save(console, page, "P1")
    assert first.settings == {"task.hands": "left", "gates.emg": True, "gates.emg_within_s": 0.5}
    assert (second.level, second.difficulty, second.trials) == ("two-hands", "hard", 20)


def test_a_template_is_saved_used_and_deleted(console, therapist_page):
    for code, side in (("T1", "left"), ("T2", "right")):
        add(console, code, body={"affected": side})
    grips = Step(level="grips", trials=30, settings={"task.hands": "left"})
    plans.save(console.clinic, COMMAND_LINE, "T1", Plan(steps=(grips,)))
    page = therapist_page
    visit(page, "/patient/T1/plan")
    page.get_by_label("Template name").fill(MARKUP)
    press(page, "Save as template")
    expect(page.get_by_role("heading", name=MARKUP)).to_be_visible()

    visit(page, "/patient/T2/plan")
    press(step(page, 2), "Hard")
    expect(page.get_by_text("Not saved yet", exact=True)).to_be_visible()
    press(page, f"Use {MARKUP}")
    press(page, "Replace")
    expect(step(page, 1)).to_contain_text("1. Grips")
    (level,) = map(level_for, save(console, page, "T2"))
    assert (level.name, level.runs.trials, level.task.hands) == ("grips", 30, "right")
    press(page, f"Delete {MARKUP}")
    press(page, "Delete")
    expect(page.get_by_text("There are none yet")).to_be_visible()
    assert plans.templates(console.clinic, COMMAND_LINE) == []


def test_a_plan_that_meets_another_is_kept_or_given_up(console, therapist_page):
    add(console, "C1")
    page = therapist_page
    visit(page, "/patient/C1/plan")
    theirs = Plan(steps=(Step(level="squeeze", settings={"timing.rest_s": 4.0}),))
    plans.save(console.clinic, COMMAND_LINE, "C1", theirs)
    press(step(page, 2), "Medium")
    press(page, "Save plan")
    expect(page.get_by_text("last by (command line)")).to_be_visible()
    expect(page.get_by_text("40 trials. Rest between trials: 4 s.")).to_be_visible()
    assert save(console, page, "C1", "Keep mine")[1].difficulty == "medium"

    plans.save(console.clinic, COMMAND_LINE, "C1", theirs.but(version=2))
    press(step(page, 2), "Hard")
    press(page, "Save plan")
    assert save(console, page, "C1", "Take theirs") == theirs.steps
    expect(step(page, 1)).to_contain_text("its difficulty is fixed")
