"""A study in a browser: from setting it up to its allocation list, and a visit in each arm."""

import re

import pytest
from playwright.sync_api import expect

from regrasp.clinic.records import sessions
from tests.clinic.console.playing import arrive, button, end_visit, play_until, text
from tests.clinic.console.running import UPRIGHT_TABLET, visit
from tests.clinic.outcomes.invented import pdf_pages
from tests.clinic.records.invented import ANNA
from tests.clinic.studies.invented import DESIGN, enrol_pair, lend, study_with_donor
from tests.clinic.visits.planned import planned, step
from tests.support import events

MARKUP = '<img src=x onerror="throw 1">'
TELLING = re.compile(
    r"\bsham\b|real arm|Quibblesworth|Confidence|image/jpeg|\d hits? in|was earned|playing-timing"
)
LENGTH = re.compile(r" and \d+ minutes? of recording|\d+ (s|min), with")
AMOUNT = re.compile(r"\d[\d.:\s]*(stimulations?)?")
TABS = ("", "/history", "/study", "/assessments", "/progress")
WIDER_THAN_THE_WINDOW = "document.documentElement.scrollWidth > innerWidth"


class Received:
    """All that the server sends a browser for its pages: documents and socket frames."""

    def __init__(self, page):
        self._page, self.texts = page, []
        page.on("websocket", lambda socket: socket.on("framereceived", self._add))

    def _add(self, frame):
        self.texts.append(str(frame))

    def open(self, path):
        self._add(self._page.request.get(path).text())
        visit(self._page, path)
        return self._page.locator("main").inner_text()

    def telling(self):
        return set(TELLING.findall("\n".join(self.texts)))


def without_amounts(seen):
    """The dose and the length are true, so they differ, and with them plurals and charts' axes."""
    return {place: AMOUNT.sub("#", LENGTH.sub("", words)) for place, words in seen.items()}


def play_and_look(page, received, code):
    """What the therapist reads of one visit, in which at least one burst is given."""
    received.open(f"/patient/{code}")
    button(page, "Confirm dose").click()
    button(page, "Start").click()
    arrive(page, "**/run")
    play_until(page, text(page, re.compile(r"mA\. [1-9]\d* stimulation")).is_visible)
    page.keyboard.press("Escape")
    expect(
        page.get_by_role("group", name="Difficulty").locator("[aria-pressed=false]")
    ).to_have_count(3)
    expect(text(page, "Off")).to_be_visible()
    received.open("/run")
    expect(text(page, "Off")).to_be_visible()
    panels = (page.get_by_label(name).inner_text() for name in ("Blind study", "This level"))
    # The cue is random, and a busy machine adds warnings below the dose.
    seen = {"run": " ".join(re.split(r"Asked:|(?<= mC)", each)[0].strip() for each in panels)}
    end_visit(page)
    address = page.url
    seen |= {tab: received.open(f"/patient/{code}{tab}") for tab in TABS}
    for view, heading in ("Tables", "Sessions"), ("In words", "Summary"):
        button(page, view).click()
        expect(page.get_by_role("heading", name=heading, exact=True)).to_be_visible()
        seen[view] = page.locator("main").inner_text()
    seen["visit"] = received.open(address)
    seen["pdf"] = " ".join(pdf_pages(page.request.get(f"/patient/{code}/report.pdf").body()))
    seen["csv"] = page.request.get(f"/export/sessions.csv?code={code}").text()
    received.texts += [seen["pdf"], seen["csv"]]
    return seen


@pytest.mark.slow
def test_a_therapists_browser_receives_the_same_of_both_arms(console, therapist_page):
    page, clinic, received = therapist_page, console.clinic, Received(therapist_page)
    for code in "P1", "P2":
        planned(clinic, step(trials=60), code=code)
    enrol_pair(clinic, study_with_donor(clinic), real="P1", sham="P2")
    real, sham = (play_and_look(page, received, code) for code in ("P1", "P2"))

    assert received.telling() == set()
    assert without_amounts(real) == without_amounts(sham)
    for code, seen, is_sham in ("P1", real, False), ("P2", sham, True):
        (record,) = sessions.of_patient(clinic, ANNA, code)
        whole = sessions.whole_summary(clinic, record)
        assert whole["sham"] == bool(events(clinic.folder / record.folder, "sham")) == is_sham
        charge_mc = sum(side["charge_mc"] for side in whole["dose"].values())
        assert charge_mc > 0 and "Left 14 mA, Right 20 mA" in seen["run"]
        assert f"{charge_mc:.1f} mC" in seen["Tables"] and f"{charge_mc:.1f} mC" in seen["pdf"]

    scored = r"\d hits? in|No attempt was scored"  # Stop may have cut off the only trial
    for code, arm, result in ("P1", "real", scored), ("P2", "sham", "Sham: the feedback"):
        received.open(f"/patient/{code}/study")
        button(page, "Emergency unblinding").click()
        page.get_by_label("Reason").fill(MARKUP)
        button(page, "Show the arm").click()
        expect(page.get_by_text(f"Unblinded: allocated to the {arm} arm")).to_be_visible()
        expect(page.locator("main").get_by_text(MARKUP)).to_be_visible()
        assert re.search(result, received.open(f"/patient/{code}"))
    assert {"sham", "real arm"} <= received.telling()


@pytest.mark.slow
def test_a_study_from_its_set_up_to_its_allocation_list(console, researcher_page, windows):
    page, treating = researcher_page, windows.open(console, "therapist", UPRIGHT_TABLET)
    planned(console.clinic, code="P3")
    lend(console.clinic, first_movement_s=1.5)
    visit(page, "/studies")
    page.get_by_label("Name").fill(MARKUP)
    page.get_by_label("Seed").fill(DESIGN.seed)
    page.get_by_label("Block sizes").fill("2, three")
    button(page, "Set up").click()
    expect(page.get_by_text("even numbers from 2 to 100")).to_be_visible()
    page.get_by_label("Block sizes").fill("2")
    button(page, "Set up").click()
    arrive(page, "**/studies/*")
    page.get_by_label("Patient's code").fill("donor")
    button(page, "Find sessions").click()
    button(page, "Add").first.click()
    expect(button(page, "Remove")).to_be_visible()

    visit(treating, "/patient/P3/study")
    card = treating.get_by_label(MARKUP)
    button(card, "Record consent").click()
    expect(treating.get_by_text("Enter the whole date")).to_be_visible()
    card.get_by_label("Consented on").fill("2024-03-01")
    button(card, "Record consent").click()
    button(card, "Enrol").click()
    button(treating, "Enrol now").click()
    expect(card.get_by_text(f"Enrolled in {MARKUP}.")).to_be_visible()
    assert not treating.evaluate(WIDER_THAN_THE_WINDOW)
    button(card, "Withdraw consent").click()
    button(treating, "Withdraw now").click()
    expect(card.get_by_text("ordinary therapy again. The arm and its results")).to_be_visible()

    allocation = f"{page.url}/allocation.csv"
    assert page.request.get(allocation).status == 403
    assert DESIGN.seed not in page.request.get(page.url).text()
    button(page, "Close the study").click()
    button(page, "Close for good").click()
    expect(page.get_by_text(f"Seed: {DESIGN.seed}")).to_be_visible()
    assert f"1,P3,{DESIGN.arm_of(1)}," in page.request.get(allocation).text()
    assert treating.request.get(allocation).status == 403
