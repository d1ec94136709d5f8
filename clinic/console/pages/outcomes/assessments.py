"""A patient's clinical scales: entering them, and how they have changed."""

from datetime import date
from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import ignore_double_clicks
from regrasp.clinic.console.figures import show_table
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.outcomes.assessment_form import AssessmentForm
from regrasp.clinic.outcomes.change import ScaleHistory, describe_scores
from regrasp.clinic.outcomes.course import Course, load_course
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.outcomes.tables import change_table
from regrasp.clinic.records import assessments
from regrasp.clinic.records.assessments import Assessment
from regrasp.clinic.roles import Right
from regrasp.signals.errors import InputError


@page("/patient/{code}/assessments", "Assessments", Right.FIGURES)
async def assessments_page(desk: Desk, code: str) -> None:
    course = await run.io_bound(load_course, desk.clinic, desk.actor, code)
    parts.patient_header(desk, course.patient, "Assessments")
    ignore_double_clicks()
    _Assessments(desk, course)


class _Assessments:
    def __init__(self, desk: Desk, course: Course) -> None:
        self._desk, self._code = desk, course.patient.code
        self._editable = desk.actor.may(Right.EDIT)
        self._entry = ui.column().classes("w-full empty:hidden")
        self._history = ui.column().classes("w-full")
        self._row_buttons: list[ui.button] = []
        self._show(course)

    def _show(self, course: Course, *, after_form: bool = False) -> None:
        self._row_buttons = []
        with self._entry.clear():
            if self._editable:
                self._show_choice(focused=after_form)
        with self._history.clear():
            if not course.scales:
                advice = " Choose a scale above. Change is shown from the second assessment on."
                parts.empty_state("No assessment is recorded yet." + advice * self._editable)
            for history in course.scales:
                self._show_scale(history)

    def _show_choice(self, *, focused: bool) -> None:
        with parts.card("Add an assessment") as card:
            with parts.actions():
                for key, scale in SCALES.items():
                    parts.plain_button(scale.short_name, partial(self._begin, key))
            ui.link("Import assessments from a CSV file", "/import")
        if focused:  # or the keyboard would start again from the top of the page
            card.props("tabindex=-1").classes("outline-none").run_method("focus")

    def _show_scale(self, history: ScaleHistory) -> None:
        with parts.card(history.scale.name):
            show_table(change_table(history))
            with ui.column().classes("gap-1"):
                for sentence in (*history.yardstick_words(), *history.sources()):
                    parts.hint(sentence)
            parts.heading("Assessments", 3)
            for assessment in reversed(history.assessments):
                self._show_assessment(history, assessment)

    def _show_assessment(self, history: ScaleHistory, assessment: Assessment) -> None:
        day = parts.format_date(assessment.day)
        with ui.row(wrap=False).classes("w-full items-start gap-3"):
            ui.label(day).classes("w-28 shrink-0 font-medium")
            with ui.column().classes("grow min-w-0 gap-0 wrap-anywhere"):
                ui.label(describe_scores(history.scale, assessment.scores))
                if assessment.assessor:
                    parts.hint(f"By {assessment.assessor}")
                if assessment.note:
                    parts.hint(assessment.note).classes("whitespace-pre-line")
            if self._editable:
                which = f"{history.scale.short_name} of {day}"
                self._row_buttons += [
                    parts.icon_button(f"Correct {which}", "edit", partial(self._edit, assessment)),
                    parts.icon_button(
                        f"Delete {which}",
                        "delete_outline",
                        partial(self._delete, assessment, which),
                    ),
                ]

    def _begin(self, scale: str) -> None:
        who = self._desk.actor.name
        self._edit(
            Assessment(code=self._code, scale=scale, day=date.today(), scores={}, assessor=who)
        )

    def _edit(self, assessment: Assessment) -> None:
        for button in self._row_buttons:  # they would discard what is being typed
            button.disable()
        with self._entry.clear():
            AssessmentForm(self._desk, assessment, self._reload)

    async def _delete(self, assessment: Assessment, which: str) -> None:
        if await parts.confirm(f"Delete {which}?", "Delete", "This cannot be undone.", danger=True):
            desk = self._desk
            try:
                await run.io_bound(assessments.delete, desk.clinic, desk.actor, assessment)
            except InputError as error:  # changed or deleted elsewhere, so the list is stale
                parts.toast(str(error), "warning")
            else:
                parts.toast(f"{which} deleted.")
            await self._reload()

    async def _reload(self) -> None:
        desk = self._desk
        self._show(
            await run.io_bound(load_course, desk.clinic, desk.actor, self._code), after_form=True
        )
