"""Puts the report together, with the patient and the page's number on every page."""

import io
import threading
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph

from regrasp.clinic.outcomes.course import Course, load_course
from regrasp.clinic.outcomes.exports import Export
from regrasp.clinic.outcomes.overview import caveats
from regrasp.clinic.outcomes.report import sections
from regrasp.clinic.outcomes.report.blocks import LEAD, MARGIN, RULE, SMALL, TITLE, WIDTH, Blocks
from regrasp.clinic.outcomes.report.lettering import REGULAR, Lettering
from regrasp.clinic.records import audit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.values import now
from regrasp.clinic.roles import Actor
from regrasp.signals.dates import spelled

_EDGE = 11 * mm
_PAGE_NUMBER_WIDTH = 70
_N_PAGES = "n_pages"
# reportlab's fonts are shared by all documents, and read from one file position.
_ONE_AT_A_TIME = threading.Lock()


def export_report(
    clinic: Clinic, actor: Actor, code: str, first: date | None = None, last: date | None = None
) -> Export:
    """A researcher's has the code alone, as the records give them nothing more."""
    course = load_course(clinic, actor, code, first, last)
    content = render(course, actor.name, now(), first, last)
    period = f"from {first or 'the start'} to {last or 'today'}"
    audit.record(clinic, actor, "report exported", course.patient.code, f"PDF, {period}")
    return Export(f"{course.patient.code}-report-{date.today()}.pdf", content)


def render(
    course: Course,
    printed_by: str,
    printed_at: datetime,
    first: date | None = None,
    last: date | None = None,
    *,
    font_files: Sequence[Path] | None = None,
) -> bytes:
    with _ONE_AT_A_TIME:
        lettering = Lettering(font_files)
        blocks = Blocks(lettering)
        header = blocks.text(_running_head(course), LEAD)
        footer = blocks.text(
            f"Regrasp progress report. Printed by {printed_by} on {sections.moment(printed_at)}.",
            SMALL,
        )
        opening = _opening(course, blocks, first, last)
        body = list(sections.body(course, blocks))
        cautions = [*caveats(course), *lettering.cautions()]  # once all the text has been set
        boxed = [blocks.caution("\n".join(cautions))] if cautions else []
        story = [*opening, *boxed, *body, blocks.signature()]
        return _paginate(story, header, footer, f"Progress report, {course.patient.code}")


def _running_head(course: Course) -> str:
    patient = course.patient
    simulated = any(session.simulated for session in course.sessions)
    marks = ("INVENTED PATIENT" * patient.invented, "HAS SIMULATED SESSIONS" * simulated)
    return " · ".join(filter(None, (" ".join(patient.name.split()), patient.code, *marks)))


def _opening(
    course: Course, blocks: Blocks, first: date | None, last: date | None
) -> list[Flowable]:
    patient, days = course.patient, course.days or [date.today()]
    start = first or min(days[0], last or date.max)
    end = last or max(days[-1], start)
    facts = [
        f"Patient: {patient.name} ({patient.code})" if patient.name else f"Patient: {patient.code}"
    ]
    if patient.body.affected:
        facts.append(f"Affected side: {patient.body.affected}")
    if patient.stroke_date:
        facts.append(f"Stroke: {spelled(patient.stroke_date)}")
    part = " (earlier and later records are left out)" if first or last else ""
    facts.append(f"Period: {spelled(start)} to {spelled(end)}{part}")
    return [blocks.text("Progress report", TITLE), blocks.text("\n".join(facts))]


class _CountingCanvas(Canvas):
    """Every page refers to one form, which gets the number of pages once that is known."""

    def save(self) -> None:
        n_pages = self.getPageNumber() - 1
        self.beginForm(_N_PAGES, lowery=-5)
        _use_small_letters(self)
        self.drawString(0, 0, str(n_pages))
        self.endForm()
        super().save()


def _paginate(story: list[Flowable], header: Paragraph, footer: Paragraph, title: str) -> bytes:
    _, header_height = header.wrap(WIDTH, A4[1])
    _, footer_height = footer.wrap(WIDTH - _PAGE_NUMBER_WIDTH, A4[1])
    top, bottom = A4[1] - _EDGE - header_height - 3, _EDGE + footer_height + 3

    def decorate(canvas: Canvas, _: Any) -> None:
        header.drawOn(canvas, MARGIN, top + 3)
        footer.drawOn(canvas, MARGIN, _EDGE)
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        for y in (top, bottom):
            canvas.line(MARGIN, y, MARGIN + WIDTH, y)
        _use_small_letters(canvas)
        canvas.translate(MARGIN + WIDTH - 10, _EDGE + 2.5)
        canvas.drawRightString(0, 0, f"Page {canvas.getPageNumber()} of ")
        canvas.doForm(_N_PAGES)
        canvas.restoreState()

    frame = Frame(MARGIN, bottom, WIDTH, top - bottom, 0, 8, 0, 12)
    file = io.BytesIO()
    document = BaseDocTemplate(
        file,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=title,
        author="",
        subject="",
        creator="Regrasp",
        lang="en",
        initialFontName=REGULAR,
    )
    document.build(story, canvasmaker=_CountingCanvas)
    return file.getvalue()


def _use_small_letters(canvas: Canvas) -> None:
    canvas.setFont(REGULAR, SMALL.fontSize)
    canvas.setFillColor(SMALL.textColor)
