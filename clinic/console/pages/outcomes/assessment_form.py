"""The form in which an assessment is entered or corrected."""

from collections.abc import Awaitable, Callable
from datetime import date
from typing import Any

from nicegui import run, ui
from nicegui.elements.mixins.value_element import ValueElement

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import Unsaved, date_field, day_from
from regrasp.clinic.console.frame import Desk
from regrasp.clinic.outcomes import scales
from regrasp.clinic.outcomes.columns import read_score
from regrasp.clinic.outcomes.measure import Measure, ScoreError
from regrasp.clinic.records import assessments, patients
from regrasp.clinic.records.assessments import Assessment
from regrasp.signals.errors import InputError


class AssessmentForm:
    """`assessment` has no id if it is new. Whatever is refused, what was typed stays."""

    def __init__(
        self, desk: Desk, assessment: Assessment, on_close: Callable[[], Awaitable[None]]
    ) -> None:
        self._desk, self._assessment, self._on_close = desk, assessment, on_close
        self._scale = scales.find(assessment.scale)
        self._inputs: dict[str, ui.input] = {}
        self._flags: dict[str, ui.checkbox] = {}
        self._saving = False
        with parts.card(f"{'Correct' if assessment.id else 'New'}: {self._scale.name}"):
            parts.hint(f"{self._scale.purpose}. Leave empty what you did not test.")
            with _grid():
                for measure in self._scale.measures:
                    self._add_field(measure)
            with _grid():
                self._day = date_field("Date", assessment.day)
                self._assessor = ui.input("Assessed by", value=assessment.assessor)
            self._note = ui.textarea("Note", value=assessment.note)
            self._note.props("autogrow").classes("w-full")
            self._refusal = ui.element("div").classes("w-full empty:hidden")
            with parts.actions():
                parts.primary_button("Save assessment", self._save)
                parts.plain_button("Cancel", self._close)
                self._unsaved = Unsaved()
        self._watch_for_changes()
        next(iter(self._inputs.values())).props("autofocus")

    def _watch_for_changes(self) -> None:
        fields: list[ValueElement[Any]] = [self._day, self._assessor, self._note]
        fields += [*self._inputs.values(), *self._flags.values()]
        opened = [field.value for field in fields]
        for field in fields:
            field.on_value_change(lambda: self._unsaved.set([f.value for f in fields] != opened))

    async def _close(self) -> None:
        self._unsaved.set(False)
        await self._on_close()

    def _add_field(self, measure: Measure) -> None:
        value = self._assessment.scores.get(measure.key)
        if measure.kind == "flag":
            self._flags[measure.key] = ui.checkbox(measure.label, value=bool(value))
            return
        typed = "" if value is None else measure.show(value)
        field = self._inputs[measure.key] = ui.input(measure.label, value=typed)
        follows = scales.parts_giving(self._scale, measure)
        field.props["hint"] = measure.allowed + (", or from its parts" if follows else "")
        field.props["inputmode"] = "text" if measure.kind == "ashworth" else "decimal"
        field.props("autocomplete=off stack-label").on("keydown.enter", self._save)

    async def _save(self) -> None:
        if self._saving:  # a double click would save it twice
            return
        self._saving = True
        self._refusal.clear()
        try:
            if await self._store(self._read()):
                parts.toast(f"{self._scale.short_name} saved.")
                await self._close()
        except InputError as error:
            with self._refusal:
                parts.notice(str(error), "danger")
            if isinstance(error, ScoreError) and (field := self._inputs.get(error.measure)):
                field.props("error").run_method("focus")
        finally:
            self._saving = False

    def _read(self) -> Assessment:
        scores = {key: 1.0 for key, box in self._flags.items() if box.value}
        for field in self._inputs.values():
            field.props(remove="error")
        for key, field in self._inputs.items():
            measure, stored = self._scale.measure(key), self._assessment.scores.get(key)
            untouched = stored is not None and field.value == measure.show(stored)  # but rounded
            scores |= {key: stored or 0} if untouched else read_score(measure, field.value or "")
        scores = scales.without_stale_totals(self._scale, self._assessment.scores, scores)
        scores = scales.check(self._scale.key, scores)
        if (day := day_from(self._day.value or "", "The date")) is None:
            raise InputError("Enter the date of the assessment.")
        return self._assessment.but(
            day=day, scores=scores, note=self._note.value, assessor=self._assessor.value
        )

    async def _store(self, assessment: Assessment) -> bool:
        clinic = self._desk.clinic
        if not assessment.id or assessment.day != self._assessment.day:
            for is_meant in (self._may_precede_stroke, self._may_share_day):
                if not await is_meant(assessment):
                    return False
        store = assessments.save if assessment.id else assessments.add
        await run.io_bound(store, clinic, self._desk.actor, assessment)
        return True

    async def _may_precede_stroke(self, new: Assessment) -> bool:
        desk = self._desk
        patient = await run.io_bound(patients.get, desk.clinic, desk.actor, new.code)
        if new.day >= (patient.stroke_date or date.min):
            return True
        stroke = parts.format_date(patient.stroke_date)
        return await parts.confirm(
            f"{parts.format_date(new.day)} is before the stroke",
            "Keep this date",
            f"The stroke was on {stroke}. Change counts from the earliest score.",
        )

    async def _may_share_day(self, new: Assessment) -> bool:
        desk = self._desk
        stored = await run.io_bound(assessments.of_patient, desk.clinic, desk.actor, new.code)
        if not any((each.scale, each.day) == (new.scale, new.day) for each in stored):
            return True
        when = "today" if new.day == date.today() else parts.format_date(new.day)
        return await parts.confirm(
            f"{self._scale.short_name} is already recorded for {when}",
            "Keep both",
            "To change the first, cancel and choose Correct beside it.",
        )


def _grid() -> ui.element:
    """Wider than usual, for the subscores' names."""
    return parts.fields().style("grid-template-columns: repeat(auto-fill, minmax(240px, 1fr))")
