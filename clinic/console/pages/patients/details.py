"""A new patient, and the details of one who is known."""

import asyncio

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import ignore_double_clicks
from regrasp.clinic.console.forms import Unsaved, focus, labelled, save_bar, stack
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.patients.details_form import DetailsForm
from regrasp.clinic.planning import details
from regrasp.clinic.planning.details import LABELS, ClashError, FormError, in_words
from regrasp.clinic.records import patients
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import Right

_OTHER_SIDE = (
    "The affected side has changed. The plan and the devices have not: check the arm in Plan and "
    "in Set-up."
)


@page("/patients/new", "New patient", Right.EDIT)
async def new_patient(desk: Desk) -> None:
    code = await run.io_bound(patients.next_code, desk.clinic, desk.actor)
    parts.heading("New patient")
    ignore_double_clicks()
    _Editor(desk, Patient(code=code), None)


@page("/patient/{code}/details", "Details", Right.NAMES)
async def patient_details(desk: Desk, code: str) -> None:
    patient = await run.io_bound(patients.get, desk.clinic, desk.actor, code)
    with stack() as header:
        parts.patient_header(desk, patient, "Details")
    _Editor(desk, patient, header)


class _Editor:
    """A patient who is new has no header."""

    def __init__(self, desk: Desk, patient: Patient, header: ui.element | None) -> None:
        self._desk, self._header, self._opened = desk, header, details.form_of(patient)
        self._turn, self._is_created = asyncio.Lock(), False
        self._marked: dict[str, str] = {}
        self._news = stack()
        self._form = DetailsForm(self._opened, self._changed, is_new=header is None)
        with save_bar():
            if header is None:
                parts.primary_button("Add patient", self._submit)
                parts.link_button("Cancel", "/")
            else:
                parts.primary_button("Save details", self._submit)
            self._unsaved = Unsaved()

    def _changed(self) -> None:
        values = self._form.values
        self._unsaved.set(values != self._opened)
        if self._marked:  # a mark goes once it is mended, and none comes while somebody types
            found = details.mistakes_in(values)
            self._marked = {key: found[key] for key in self._marked if key in found}
            self._form.show_mistakes(self._marked)

    async def _submit(self) -> None:
        async with self._turn:
            try:
                await (self._create() if self._header is None else self._save(self._header))
            except FormError as error:
                self._marked = error.mistakes
                self._form.show_mistakes(error.mistakes)
                self._form.go_to(error.mistakes)
            except ClashError as clash:
                self._ask_about(clash)

    async def _create(self) -> None:
        if self._is_created:  # a double click
            return
        desk, values = self._desk, self._form.values
        known = await run.io_bound(details.namesakes, desk.clinic, desk.actor, values["name"])
        if known and not await parts.confirm(
            f"There is a patient of this name already: {', '.join(known)}",
            "Add another",
            "A second record of one person would split their history and their screening.",
        ):
            return
        patient = await run.io_bound(details.create, desk.clinic, desk.actor, values)
        self._is_created = True
        self._unsaved.set(False)
        ui.navigate.to(parts.patient_address(patient.code, "Screening"))

    async def _save(self, header: ui.element) -> None:
        desk, before, typed = self._desk, self._opened, self._form.values
        saved = await run.io_bound(details.save, desk.clinic, desk.actor, before, typed)
        self._opened, now = details.form_of(saved.patient), self._form.values
        self._form.fill({key: v for key, v in self._opened.items() if now[key] == typed[key]})
        self._changed()
        with header.clear():
            parts.patient_header(desk, saved.patient, "Details")
        with self._news.clear():
            if saved.kept:
                parts.notice(saved.kept)
            if before["affected"] != self._opened["affected"]:
                parts.notice(_OTHER_SIDE, "warning")
            parts.toast("Details saved.")
        focus(self._news)

    def _ask_about(self, clash: ClashError) -> None:
        typed, picks = self._form.values, {}
        with self._news.clear(), parts.card("Choose what to keep"):
            parts.notice(str(clash), "warning")
            for key in clash.keys:
                parts.heading(LABELS[key], 3)
                options = {
                    "mine": f"Mine: {in_words(key, typed[key])}",
                    "theirs": f"Theirs: {in_words(key, clash.stored[key])}",
                }
                picks[key] = ui.radio(options).classes("whitespace-pre-wrap wrap-anywhere")
                labelled(picks[key], f"{LABELS[key]} to keep")
            parts.primary_button("Save with these choices", lambda: self._settle(clash, picks))
        focus(self._news)

    async def _settle(self, clash: ClashError, picks: dict[str, ui.radio]) -> None:
        if open_ones := [LABELS[key] for key, pick in picks.items() if pick.value is None]:
            parts.toast(f"Choose mine or theirs for: {', '.join(open_ones)}.", "warning")
            return
        self._opened = self._opened | {key: clash.stored[key] for key in picks}
        self._form.fill({k: clash.stored[k] for k, pick in picks.items() if pick.value == "theirs"})
        with self._news:  # the button that was pressed is about to go
            await self._submit()
