from pathlib import Path

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import assessments, visits
from tests.clinic.console.running import visit
from tests.clinic.outcomes.invented import (
    THERAPIST,
    add_patient,
    add_visit,
    assess,
    day,
    pdf_pages,
    summary,
)

MARKUP = '<img src=x onerror="throw 1">{{ 6 * 7 }}'

pytestmark = pytest.mark.slow


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).click()
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def choose_file(page, text):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a CSV file")
    chooser.value.set_files({"name": "ward.csv", "mimeType": "text/csv", "buffer": text.encode()})


def scores(console, code):
    return [each.scores for each in assessments.of_patient(console.clinic, THERAPIST, code)]


def test_an_assessment_is_entered_corrected_and_deleted(console, therapist_page):
    page = therapist_page
    add_patient(console.clinic, "A1")
    first = assess(console.clinic, "arat", 0, "A1", total=10)
    visit(page, "/patient/A1/assessments")
    press(page, "ARAT")
    page.get_by_label("Total", exact=True).fill("58")
    page.get_by_label("Note").fill(MARKUP)
    press(page, "Save assessment")
    expect(page.get_by_text("58 is not possible")).to_be_visible()
    page.get_by_label("Total", exact=True).fill("18")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Better, +8: reaches the important difference")).to_be_visible()
    expect(page.get_by_text(MARKUP)).to_be_visible()

    press(page, "Correct ARAT of 4 Mar 2024")
    page.get_by_label("Total", exact=True).fill("12")
    assessments.save(console.clinic, THERAPIST, first.but(scores={"total": 11}))
    press(page, "Save assessment")
    expect(page.get_by_text("after you opened it")).to_be_visible()
    expect(page.get_by_label("Total", exact=True)).to_have_value("12")
    assert scores(console, "A1") == [{"total": 11}, {"total": 18}]
    press(page, "Cancel")
    press(page, "Correct ARAT of 4 Mar 2024")
    page.get_by_label("Total", exact=True).fill("15")
    press(page, "Save assessment")
    expect(page.get_by_text("Better, +3: less than the important difference")).to_be_visible()

    press(page, "Delete ARAT of 4 Mar 2024")
    press(page, "Delete")
    expect(page.get_by_text("ARAT of 4 Mar 2024 deleted.").first).to_be_visible()
    assert scores(console, "A1") == [{"total": 18}]


def test_slips_in_an_assessment_are_caught(console, therapist_page):
    page = therapist_page
    add_patient(console.clinic, "A2")
    assess(console.clinic, "arat", 0, "A2", grasp=6, grip=4, pinch=2, gross=3)
    visit(page, "/patient/A2/assessments")
    press(page, "Correct ARAT of 4 Mar 2024")
    page.get_by_label("Grip", exact=True).fill("7")
    page.wait_for_function("window.onbeforeunload !== null")
    page.get_by_label("Date", exact=True).fill("0024-03-04")
    press(page, "Save assessment")
    expect(page.get_by_text("Type all four digits of the year.")).to_be_visible()
    page.get_by_label("Date", exact=True).fill("2014-03-04")
    press(page, "Save assessment")
    expect(page.get_by_text("4 Mar 2014 is before the stroke")).to_be_visible()
    assert scores(console, "A2")[0]["total"] == 15
    press(page, "Keep this date")
    expect(page.get_by_text("Total: 18; Grasp: 6; Grip: 7")).to_be_visible()
    page.wait_for_function("window.onbeforeunload === null")


def test_progress_has_charts_tables_and_files(console, therapist_page):
    page = therapist_page
    add_patient(console.clinic, "B1")
    add_visit(console.clinic, 0, ("two-hands", summary(accuracy=0.5)), code="B1")
    add_visit(console.clinic, 7, ("two-hands", summary()), ("squeeze", summary(score=7)), code="B1")
    assess(console.clinic, "arat", 0, "B1", total=10)
    visit(page, "/patient/B1/progress")
    expect(page.get_by_role("img", name="Accuracy: first 50 %, latest 75 %")).to_be_visible()
    page.get_by_label("Level").click()
    page.get_by_role("option", name="Squeeze").click()
    expect(page.get_by_role("img", name="Points: first 7, latest 7")).to_be_visible()
    press(page, "Tables")
    expect(page.get_by_role("cell", name="50% of 40")).to_be_visible()
    expect(page.get_by_role("cell", name="Total: 10")).to_be_visible()
    press(page, "In words")
    expect(page.get_by_text("Accuracy beat luck in 1 of 2 sessions.")).to_be_visible()

    name, report = downloaded(page, "PDF report")
    assert name.startswith("B1-report-") and "2 visits" in pdf_pages(report)[0]
    page.get_by_label("From", exact=True).press_sequentially("03")
    page.locator("a[href*='first=unfinished']").click()
    expect(page.get_by_text("The period's start is not a date.")).to_be_visible()
    page.get_by_label("From", exact=True).fill(day(1).isoformat())
    page.get_by_role("checkbox").click()
    expect(page.locator("a[href*='sessions.csv?semicolons=True']")).to_be_visible()
    assert "1 visit on 11 Mar" in pdf_pages(downloaded(page, "PDF of this period")[1])[0]
    assert b";0,75;" in downloaded(page, "Sessions as CSV")[1]


def test_a_researcher_reads_figures_by_code_alone(console, researcher_page):
    page = researcher_page
    add_patient(console.clinic, "C1", name="Secret Name")
    played = add_visit(console.clinic, 0, ("two-hands", summary()), code="C1")
    visits.add_note(console.clinic, THERAPIST, played.id, "Secret note")
    assess(console.clinic, "grip", 0, "C1", note="Secret remark", affected_kg=8.5)
    shown = {"progress": "img", "assessments": "cell"}
    for tab, role in shown.items():
        visit(page, f"/patient/C1/{tab}")
        expect(page.get_by_role(role, name="8.5 kg")).to_be_visible()
        assert "Secret" not in page.request.get(f"/patient/C1/{tab}").text()
    expect(page.get_by_role("main").get_by_role("button")).to_have_count(0)
    assert page.request.get("/import").status == 403


def test_a_file_is_checked_asked_about_and_imported_once(console, therapist_page):
    page = therapist_page
    add_patient(console.clinic, "D1")
    visit(page, "/import")
    assert b"code,date,fma_ue_motor" in downloaded(page, "Download the template")[1]
    choose_file(page, "code;date;grip_affected_kg\nD1;2024-03-04;<b>8</b>\n")
    expect(page.get_by_role("cell", name='"<b>8</b>" is not a score')).to_be_visible()
    choose_file(page, "code;date;grip_affected_kg\nD1;2024-03-04;8\nD1;2014-03-04;9\n")
    expect(page.get_by_text("before the stroke, in lines: 3.")).to_be_visible()
    good = "code;date;grip_affected_kg\nD1;04/03/2024;8,5\n"
    choose_file(page, good)
    press(page, "4 Mar 2024 (day first)")
    expect(page.get_by_role("cell", name="Affected hand: 8.5 kg")).to_be_visible()
    assert scores(console, "D1") == []
    press(page, "Import 1 assessment")
    expect(page.get_by_text("Imported 1 assessment.")).to_be_visible()
    choose_file(page, good)
    press(page, "4 Mar 2024 (day first)")
    expect(page.get_by_text("There is nothing new in this file.")).to_be_visible()
    (stored,) = assessments.of_patient(console.clinic, THERAPIST, "D1")
    assert (stored.day, stored.scores) == (day(0), {"affected_kg": 8.5})
