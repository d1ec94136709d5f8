"""One study: its donors while it is open, and its allocation list once it is closed."""

from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import one_at_a_time
from regrasp.clinic.console.figures import show_table
from regrasp.clinic.console.frame import Desk, Download, download, page
from regrasp.clinic.console.pages.studies.listing import state_mark
from regrasp.clinic.outcomes import allocation_list, visit_words
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.records import donors, studies
from regrasp.clinic.records.donors import Donor
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.studies import Allocation
from regrasp.clinic.roles import Right

_MOST_OFFERED = 30
_CLOSING = (
    "This cannot be undone. Every patient's sham ends, a visit that is under way stops, and "
    "therapists see the arms too. Close it only after the last blind assessment."
)


@page("/studies/{study_id}", "Study", Right.STUDIES)
async def study_page(desk: Desk, study_id: int) -> None:
    await _StudyPage(desk, study_id).show()


@download("/studies/{study_id}/allocation.csv", Right.STUDIES)
def allocation_file(desk: Desk, study_id: int) -> Download:
    export = allocation_list.export(desk.clinic, desk.actor, study_id)
    return Download(export.filename, "text/csv", export.content)


class _StudyPage:
    def __init__(self, desk: Desk, study_id: int) -> None:
        self._desk, self._id = desk, study_id
        self._body = ui.column().classes("w-full gap-4")

    async def show(self) -> None:
        asked = self._desk.clinic, self._desk.actor, self._id
        study = await run.io_bound(studies.get, *asked)
        lent = await run.io_bound(donors.of_study, *asked)
        released = await run.io_bound(allocation_list.opened, *asked) if study.closed else None
        with self._body.clear():
            with ui.element("div").classes("rg-title-row"):
                parts.heading(study.name)
                state_mark(study)
            enrolled = counted(study.n_allocated, "patient")
            parts.hint(f"Set up on {parts.format_date(study.created)}. {enrolled} enrolled.")
            if released:
                _allocation_card(released)
                self._donors_card(lent, is_open=False)
                return
            with parts.columns():
                self._donors_card(lent, is_open=True)
                self._adding_card()
            with parts.card("Allocation"):
                ui.label("The seed and the arms are concealed until the study is closed.")
                parts.danger_button("Close the study", self._close)

    def _donors_card(self, lent: list[Donor], *, is_open: bool) -> None:
        with parts.card("Donors"):
            parts.hint(
                "The sham follows these sessions' timing, in turn, and never their dose. "
                "Both arms play only the levels that have a donor. Give each level several."
            )
            if not lent:
                parts.empty_state("There is no donor, so nobody can be enrolled.")
            with ui.element("div").classes("rg-list empty:hidden"):
                for donor in lent:
                    self._donor_row(donor, is_open=is_open)

    def _donor_row(self, donor: Donor, *, is_open: bool) -> None:
        timing = donor.timing
        hits = counted(sum(each.earned for each in timing.attempts), "hit")
        with ui.element("div"):
            with ui.element("div").classes("grow min-w-0"):
                parts.heading(timing.level, 3)
                parts.hint(f"{hits} in {counted(len(timing.attempts), 'attempt')}")
            if timing.simulated:
                parts.mark("Simulated", "warning")
            if is_open:
                parts.plain_button("Remove", partial(self._remove, donor))

    def _adding_card(self) -> None:
        async def find() -> None:
            desk, typed = self._desk, (code.value or "").strip()
            found = await run.io_bound(donors.candidates, desk.clinic, desk.actor, typed)
            with offered.clear():
                if not found:
                    parts.hint("They have no session with earned feedback outside a study.")
                for each in found[:_MOST_OFFERED]:
                    self._candidate_row(each)

        with parts.card("Add a donor"):
            with ui.row(wrap=False).classes("w-full items-center"):
                code = ui.input("Patient's code").props("autocomplete=off").classes("grow")
                code.on("keydown.enter", find)
                parts.plain_button("Find sessions", find).classes("shrink-0")
            offered = ui.element("div").classes("rg-list empty:hidden")

    def _candidate_row(self, record: SessionRecord) -> None:
        with ui.element("div"):
            with ui.element("div").classes("grow min-w-0"):
                parts.heading(f"{record.level}, {parts.format_time(record.started)}", 3)
                parts.hint(visit_words.results_line([record]))
            if record.simulated:
                parts.mark("Simulated", "warning")
            parts.plain_button("Add", one_at_a_time(partial(self._add, record.id)))

    async def _add(self, session_id: int) -> None:
        await run.io_bound(donors.add, self._desk.clinic, self._desk.actor, self._id, session_id)
        await self.show()

    async def _remove(self, donor: Donor) -> None:
        desk, detail = self._desk, "Without another, its level cannot be played in either arm."
        if await parts.confirm("Remove this donor?", "Remove it", detail, danger=True):
            await run.io_bound(donors.remove, desk.clinic, desk.actor, self._id, donor.id)
            await self.show()

    async def _close(self) -> None:
        if await parts.confirm("Close the study?", "Close for good", _CLOSING, danger=True):
            await run.io_bound(studies.close, self._desk.clinic, self._desk.actor, self._id)
            await self.show()


def _allocation_card(released: Allocation) -> None:
    design = released.design
    with parts.card("Allocation"):
        sizes = ", ".join(map(str, design.block_sizes))
        ui.label(f"Seed: {design.seed}").classes("break-all")
        ui.label(f"Block sizes: {sizes}")
        show_table(allocation_list.table(released))
        parts.download_button("Allocation as CSV", f"/studies/{released.study.id}/allocation.csv")
