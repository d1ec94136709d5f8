"""The first page: every patient, the latest seen first."""

import asyncio

from nicegui import run, ui
from nicegui.events import GenericEventArguments

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import stack
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.outcomes.tables import NO_VALUE
from regrasp.clinic.planning.roster import PAGE_SIZE, Roster, roster
from regrasp.clinic.records.patients import Listed
from regrasp.clinic.roles import Right

_NEW = ("New patient", "/patients/new")
_EXPORTS = {
    "Sessions (CSV)": "/export/sessions.csv",
    "Assessments (CSV)": "/export/assessments.csv",
}
_GRID = "grid grid-cols-[minmax(0,1fr)_7rem_7.5rem_4.5rem] items-center gap-x-3 px-5 w-full"
_ROW = (
    f"{_GRID} min-h-14 py-2 border-t border-(--rg-line) no-underline text-(--rg-ink) "
    "hover:bg-(--rg-wash)"
)


@page("/", "Patients", Right.FIGURES)
async def patient_list(desk: Desk) -> None:
    await _List(desk).turn_to(0)


class _List:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._turn, self._page = desk, asyncio.Lock(), 0
        actor = desk.actor
        self._may_edit = actor.may(Right.EDIT)
        self._first_tab = "Today" if actor.may(Right.DEVICES) else "Progress"
        with ui.element("div").classes("rg-title-row justify-between"):
            parts.heading("Patients")
            if self._may_edit:
                parts.link_button(*_NEW, primary=True)
        with parts.actions():
            label = "Search by name or code" if actor.may(Right.NAMES) else "Search by code"
            self._search = ui.input(label, on_change=lambda: self.turn_to(0)).classes("grow")
            self._search.props("autofocus autocomplete=off debounce=150 maxlength=200")
            self._search.on(
                "keydown.enter", self._open_only, js_handler="(e) => emit(e.target.value)"
            )
            self._archived = ui.checkbox("Show archived", on_change=lambda: self.turn_to(0))
        self._rows = stack()
        with parts.actions() as self._pager:
            self._count = parts.hint("").classes("grow").props("role=status")
            self._back = parts.plain_button("Previous", lambda: self.turn_to(self._page - 1))
            self._on = parts.plain_button("Next", lambda: self.turn_to(self._page + 1))
        with parts.actions() as self._files:
            if self._may_edit:
                parts.link_button("Import assessments", "/import")
            for text, address in _EXPORTS.items():
                parts.download_button(text, address)

    async def turn_to(self, number: int) -> None:
        async with self._turn:  # so that a slow answer never replaces a later one
            text = (self._search.value or "").strip()
            found = await self._find(text, max(0, number))
            self._page = found.page
            with self._rows.clear():
                self._table(found) if found.rows else self._nobody(text, found.n_hidden)
            first = found.page * PAGE_SIZE
            self._count.text = f"{first + 1} to {first + len(found.rows)} of {found.total:,}"
            self._pager.set_visibility(found.total > PAGE_SIZE)
            self._back.set_enabled(found.page > 0)
            self._on.set_enabled(found.has_more)
            self._files.set_visibility(bool(found.total or found.n_hidden or text))

    async def _find(self, text: str, number: int) -> Roster:
        desk, archived = self._desk, bool(self._archived.value)
        return await run.io_bound(
            roster, desk.clinic, desk.actor, text, number, with_archived=archived
        )

    async def _open_only(self, event: GenericEventArguments) -> None:
        found = await self._find(str(event.args), 0)
        if found.total == 1:
            ui.navigate.to(parts.patient_address(found.rows[0].code, self._first_tab))

    def _table(self, found: Roster) -> None:
        with ui.element("section").classes("rg-card !p-0 !gap-0"):
            with ui.element("div").classes(f"{_GRID} py-3 rg-hint").props("aria-hidden=true"):
                for title in ("Patient", "Affected side", "Last session"):
                    ui.label(title)
                ui.label("Sessions").classes("text-right")
            for row in found.rows:
                self._row(row, is_interrupted=row.code in found.interrupted)

    def _row(self, row: Listed, *, is_interrupted: bool) -> None:
        with ui.link(target=parts.patient_address(row.code, self._first_tab)).classes(_ROW):
            with ui.element("div").classes("flex flex-wrap items-center gap-x-3 gap-y-1"):
                ui.label(row.name or row.code).classes("font-medium wrap-anywhere")
                if row.name:
                    parts.hint(row.code)
                if row.invented:
                    parts.mark("Invented", "warning")
                if row.archived:
                    parts.mark("Archived")
                if is_interrupted:
                    parts.mark("Last session interrupted", "danger")
            ui.label(row.affected.capitalize() if row.affected else NO_VALUE)
            ui.label(parts.format_date(row.last_session) if row.last_session else "None yet")
            ui.label(str(row.n_sessions)).classes("text-right tabular-nums")

    def _nobody(self, text: str, n_hidden: int) -> None:
        if n_hidden:
            found = "Only archived patients match." if text else "Every patient is archived."
            parts.empty_state(found, ("Show them", lambda: self._archived.set_value(True)))
        elif text:
            parts.empty_state("Nobody matches. Try fewer letters, or the code.")
        elif self._may_edit:
            parts.empty_state(
                "There are no patients yet. Add one, answer their screening, and check the "
                "suggested plan. Set-up then leads you through the cap and the devices.",
                ("Add the first patient", _NEW[1]),
            )
        else:
            parts.empty_state("There are no patients yet. They appear once a therapist adds them.")
