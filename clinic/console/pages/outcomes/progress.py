"""A patient's course in charts or tables, and the report and files that are made of it."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.figures import show_charts, show_table
from regrasp.clinic.console.forms import date_field, watch_half_dates
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.outcomes.downloads import csv_buttons
from regrasp.clinic.outcomes import tables
from regrasp.clinic.outcomes.charts import course_charts
from regrasp.clinic.outcomes.charts.scale_charts import scale_charts
from regrasp.clinic.outcomes.course import Course, load_course
from regrasp.clinic.outcomes.overview import caveats, overview
from regrasp.clinic.planning.details import UNFINISHED
from regrasp.clinic.roles import Right


@page("/patient/{code}/progress", "Progress", Right.FIGURES)
async def progress_page(desk: Desk, code: str) -> None:
    course = await run.io_bound(load_course, desk.clinic, desk.actor, code)
    parts.patient_header(desk, course.patient, "Progress")
    if not course.days:
        today = ("Go to today's visit", parts.patient_address(course.patient.code))
        parts.empty_state(
            "There is no progress to show yet. It appears after the first session or assessment.",
            today if desk.actor.may(Right.DEVICES) else None,
        )
        return
    if said := caveats(course):
        parts.notice(" ".join(said), "warning")
    views: dict[str, Callable[[Course], None]] = {
        "Charts": _charts,
        "Tables": _tables,
        "In words": _summary,
    }
    with parts.actions().classes("justify-between"):
        view = ui.toggle(list(views), value="Charts").props("no-caps unelevated")
        parts.download_button("PDF report", _report_address(course.patient.code), primary=True)
    body = ui.column().classes("w-full")

    def show() -> None:
        with body.clear():
            views[view.value](course)

    view.on_value_change(show)
    show()
    _files(course.patient.code)


def _summary(course: Course) -> None:
    with parts.card("Summary"), ui.element("ul").classes("list-disc pl-5 m-0 space-y-2"):
        for sentence in overview(course):
            with ui.element("li"):
                ui.label(sentence)


def _charts(course: Course) -> None:
    if course.sessions:
        _training(course)
    if scales := [c for each in course.scales for c in scale_charts(each)]:
        with parts.card("Clinical scales"):
            show_charts(scales)
            ui.link(
                "The published differences and their sources",
                parts.patient_address(course.patient.code, "Assessments"),
            )
    for title, charts in (
        ("Dose", course_charts.dose_charts(course)),
        ("Ratings", course_charts.rating_charts(course)),
    ):
        if charts:
            with parts.card(title):
                show_charts(charts)


def _training(course: Course) -> None:
    charts = {name: course_charts.level_charts(played) for name, played in course.levels.items()}
    titles = {name: f"{course.titles[name]} ({len(course.levels[name])})" for name in charts}
    with parts.card("Training"):
        level = ui.select(
            titles, label="Level (sessions)", value=max(charts, key=lambda n: bool(charts[n]))
        )
        level.classes("min-w-64")
        place = ui.column().classes("w-full")

    def show() -> None:
        with place.clear():
            if charts[level.value]:
                show_charts(charts[level.value])
            else:
                parts.empty_state("No session of this level has a figure to chart.")

    level.on_value_change(show)
    show()


def _tables(course: Course) -> None:
    if course.sessions:
        with parts.card("Sessions"):
            parts.hint(tables.SESSIONS_KEY)
            show_table(tables.sessions_table(course))
    for history in course.scales:
        with parts.card(history.scale.name):
            show_table(tables.change_table(history))
    if course.assessments:
        with parts.card("Every assessment"):
            show_table(tables.assessments_table(course))
    if course.visits:
        with parts.card("Dose and ratings"):
            parts.hint(tables.VISITS_KEY)
            show_table(tables.visits_table(course))


def _files(code: str) -> None:
    with parts.columns():
        with parts.card("Report on a period"):
            with parts.fields():
                first, last = date_field("From"), date_field("To")
            link = parts.download_button("PDF of this period", _report_address(code))
        with parts.card("Export"):
            csv_buttons(code)
            ui.link("Export all patients", "/export")

    fields, period = {"first": first, "last": last}, {"first": "", "last": ""}

    def point_at_period(end: str, is_unfinished: bool) -> None:
        period[end] = fields[end].value or UNFINISHED * is_unfinished
        link.props["href"] = _report_address(code, **period)

    for end, field in fields.items():
        field.on_value_change(partial(point_at_period, end, False))
        watch_half_dates(field, partial(point_at_period, end))


def _report_address(code: str, **period: str) -> str:
    return f"{parts.patient_address(code)}/report.pdf?{urlencode(period)}".rstrip("?")
