"""The list, the details and the screening, in a browser. Every patient here is invented."""

import pytest
from playwright.sync_api import expect

from regrasp.clinic.planning.roster import PAGE_SIZE
from regrasp.clinic.planning.screening import answer
from regrasp.clinic.records import patients
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.screening import Checklist
from regrasp.clinic.roles import COMMAND_LINE
from tests.clinic.console.running import visit

MARKUP = "<script>throw 1</script><b>Ann</b> {{ 7*7 }}"

pytestmark = pytest.mark.slow


def add(console, code, **fields):
    return patients.create(console.clinic, COMMAND_LINE, Patient.of(code=code, **fields))


def stored(console, code):
    return patients.get(console.clinic, COMMAND_LINE, code)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_new_patient_keeps_what_was_typed_through_a_mistake(console, therapist_page):
    page = therapist_page
    visit(page, "/patients/new")
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.get_by_label("Code").fill("ann 1")
    expect(page.get_by_text("The code holds part of the name")).to_be_visible()
    page.get_by_label("Date of stroke").press_sequentially("03")
    page.get_by_role("checkbox", name="Consent to therapy and recording").press("Space")
    page.get_by_role("radio", name="Skin tone 5").click()
    press(page, "Add patient")
    expect(page.get_by_text("A code has up to 40 letters")).to_be_visible()
    expect(page.get_by_text("Give a whole date")).to_be_visible()
    expect(page.get_by_label("Code")).to_be_focused()

    page.get_by_label("Code").fill("N1")
    page.get_by_label("Date of stroke").fill("2020-03-01")
    add(console, "N0", name=MARKUP)
    press(page, "Add patient")
    expect(page.get_by_text("There is a patient of this name already: N0")).to_be_visible()
    press(page, "Add another")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    patient = stored(console, "N1")
    assert (patient.body.skin_tone, str(patient.stroke_date)) == (5, "2020-03-01")
    assert patient.consent.therapy
    assert not patient.consent.cohort


def test_the_list_is_searched_and_paged(console, therapist_page, researcher_page):
    add(console, "L-old", name=f"Zoë {MARKUP}", archived=True)
    for number in range(PAGE_SIZE + 1):
        add(console, f"L-{number}", name="Listed", invented=True)
    page = therapist_page
    rows = page.locator("a[href^='/patient/']")
    visit(page, "/")
    expect(rows).to_have_count(PAGE_SIZE)
    press(page, "Next")
    expect(rows.first).to_have_attribute("href", "/patient/L-0")
    expect(rows.first).to_contain_text("Invented")
    page.get_by_label("Search").fill("zoe")
    press(page, "Show them")
    expect(rows).to_contain_text([MARKUP])
    page.get_by_label("Search").press("Enter")
    expect(page).to_have_url(f"{console.url}/patient/L-old")

    visit(researcher_page, "/")
    expect(researcher_page.locator("a[href='/patient/L-9/progress']")).to_be_visible()
    assert "Listed" not in researcher_page.content()
    assert "New patient" not in researcher_page.content()


def test_two_people_edit_the_same_details(console, therapist_page, administrator_page):
    add(console, "D1")
    for page, who in ((administrator_page, "first"), (therapist_page, "second")):
        visit(page, "/patient/D1/details")
        page.get_by_label("Name", exact=True).fill(f"Name of the {who}")
        page.get_by_label("Notes").fill(f"<i>Notes of the {who}</i>")
    administrator_page.get_by_role("radio", name="German").click()
    press(administrator_page, "Save details")
    expect(administrator_page.get_by_text("Details saved.")).to_be_visible()

    page = therapist_page
    press(page, "Save details")
    expect(page.get_by_text("last by administrator")).to_be_visible()
    assert stored(console, "D1").notes == "<i>Notes of the first</i>"
    page.get_by_role("radio", name="Theirs: Name of the first").click()
    page.get_by_role("radio", name="Mine: <i>Notes of the second</i>").click()
    press(page, "Save with these choices")
    expect(page.get_by_text("kept too: Language")).to_be_visible()
    expect(page.get_by_role("radio", name="German")).to_be_checked()
    expect(page.get_by_text("Not saved yet")).to_be_hidden()
    patient = stored(console, "D1")
    assert (patient.name, patient.notes) == ("Name of the first", "<i>Notes of the second</i>")


def test_leaving_unsaved_details_asks_first(console, therapist_page):
    add(console, "U1")
    page = therapist_page
    visit(page, "/patient/U1/details")
    page.get_by_role("checkbox", name="Aphasia").click()
    page.wait_for_function("window.onbeforeunload !== null")
    with page.expect_event("dialog") as asked:
        page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    press(page, "Save details")
    page.wait_for_function("window.onbeforeunload === null")
    assert stored(console, "U1").needs.wordless


def test_a_screening_is_answered_in_full_and_meets_another(console, therapist_page):
    add(console, "S1")
    visit(therapist_page, "/patient/S1/screening")
    card = therapist_page.get_by_role("region", name="Headset")
    press(card, "Answer the questions")
    press(card, "Save the answers")
    expect(card).to_contain_text("Still open: 12.")
    for no in card.get_by_role("radio", name="No", exact=True).all():
        no.press("Space")
    theirs = Checklist.all_clear("headset", seizures=True).answers
    answer(console.clinic, COMMAND_LINE, "S1", "headset", theirs, None)
    press(card, "Save the answers")
    expect(card).to_contain_text("They answered yes to: Seizures")
    assert stored(console, "S1").cleared_for("headset")

    press(card, "Save the answers")
    expect(card).to_contain_text("May be used: nothing on the list applies.")
    expect(card).to_contain_text("Answered by therapist")
    assert not stored(console, "S1").cleared_for("headset")
