"""Today: last time, the plan, the set-up and the dose, and Start."""

from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import make_main
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.timely_click import TimelyClick
from regrasp.clinic.errors import ConflictError
from regrasp.clinic.outcomes import visit_words
from regrasp.clinic.outcomes.study_words import standing
from regrasp.clinic.records import visits
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.roles import Right
from regrasp.clinic.station import briefing_words as words
from regrasp.clinic.station.briefing import Briefing, brief
from regrasp.clinic.station.confirmation import Confirmation
from regrasp.clinic.station.last_model import is_simulation
from regrasp.clinic.station.obstacle import Obstacle
from regrasp.clinic.station.visit_start import start_visit


@page("/patient/{code}", "Today", Right.DEVICES)
async def today_page(desk: Desk, code: str) -> None:
    await Today(desk, code).show()


class Today:
    _briefing: Briefing
    _earlier: list[Visit]
    _setup: list[tuple[str, str]]

    def __init__(self, desk: Desk, code: str) -> None:
        self._desk, self._code = desk, code
        self._afresh = False
        self._confirmation: Confirmation | None = None
        self._body = ui.column().classes("w-full gap-4")

    async def show(self) -> None:
        """As the records stand now. A confirmation lasts only while they show what it was of."""
        shown = self._briefing if self._confirmation else None
        await run.io_bound(self._read)
        if shown and not self._briefing.is_as(shown):
            self._confirmation = None
        self._body.clear()
        with self._body:
            parts.patient_header(self._desk, self._briefing.patient, "Today")
            if study := self._briefing.study:
                parts.notice(standing(study), "warning" if study.unblinding else "info")
            self._last_time()
            with parts.columns():
                with ui.column().classes("w-full gap-4"):
                    self._start_card()
                with ui.column().classes("w-full gap-4"):
                    self._plan_card()
                    self._setup_card()

    def _read(self) -> None:
        clinic, actor = self._desk.clinic, self._desk.actor
        self._briefing = brief(clinic, actor, self._code, afresh=self._afresh)
        self._earlier = visits.of_patient(clinic, actor, self._code)
        self._setup = list(words.setup_lines(clinic, self._briefing))

    def _last_time(self) -> None:
        if not (ended := [each for each in self._earlier if each.ended]):
            parts.hint("This will be the first visit.")
            return
        last = ended[-1]
        played = [each for each in self._briefing.played if each.visit_id == last.id]
        with ui.row().classes("items-center gap-x-2 gap-y-1"):
            ui.link(f"Last visit, {parts.format_date(last.started)}", f"/visit/{last.id}")
            ui.label(f"{visit_words.results_line(played)} {visit_words.ratings_line(last)}")
            if any(each.simulated for each in played):
                parts.mark("Simulated", "warning")
        concerns = list(visit_words.concerns(last, played))
        concerns += [
            f"Still ongoing from visit {visit.number}: {event.kind}, {event.severity}."
            for visit in ended[:-1]
            for event in visit.adverse_events
            if event.outcome == "ongoing"
        ]
        if concerns:
            parts.notice(f"Last time: {' '.join(concerns)}", "warning")

    def _start_card(self) -> None:
        today = self._briefing
        if under_way := self._desk.station.visit:
            with parts.card("A visit is under way"):
                ui.label(f"This station is in use for {under_way.code}.")
                parts.link_button("Go to the visit", "/run", primary=True)
        elif today.obstacles:
            with parts.card("Before you can start"):
                for obstacle in today.obstacles:
                    self._obstacle(obstacle)
        else:
            with parts.card("Dose" if today.has_output else "Ready"):
                self._dose()

    def _obstacle(self, obstacle: Obstacle) -> None:
        place = obstacle.mend_at
        address = "/station" if place == "Station" else parts.patient_address(self._code, place)
        with ui.row(wrap=False).classes("w-full items-center gap-3"):
            parts.notice(obstacle.text, "warning")
            parts.link_button(f"Open {place}", address).classes("shrink-0 w-44")

    def _dose(self) -> None:
        today = self._briefing
        with ui.column().classes("gap-1 empty:!hidden"):
            for line in today.dose:
                ui.label(line).classes("text-lg font-medium")
            for line in words.charge_lines(today):
                parts.hint(f"{line}.")
        if cautions := words.screening_cautions(today):
            parts.notice(f"The screening calls for care: {'. '.join(cautions)}.", "warning")
        if not today.has_output:
            ui.label("No device acts on the patient today, so there is no dose to confirm.")
        if is_simulation(today.setup.source):
            parts.notice("The simulated patient plays, and is marked so.")
        with parts.actions():
            if today.has_output:
                confirm = partial(self._confirm, today)  # what is drawn, whatever is read next
                self._confirm_button = parts.plain_button("Confirm dose", confirm)
            self._start_button = parts.primary_button("Start").classes("w-36")
            self._start_click = TimelyClick(self._desk, self._start_button, self._start)
        if today.has_output:
            self._confirmed = parts.hint("").props("role=status")
            self._show_confirmation()

    def _show_confirmation(self) -> None:
        confirmed = self._confirmation
        self._start_button.set_enabled(confirmed is not None)
        self._start_click.renew()
        make_main(self._start_button, confirmed is not None)
        make_main(self._confirm_button, confirmed is None)
        self._confirmed.text = (
            f"Confirmed by {confirmed.dose.by}, for this visit."
            if confirmed
            else "Check the electrodes and the straps, then confirm the dose."
        )

    def _plan_card(self) -> None:
        today = self._briefing
        with parts.card(f"Plan: about {today.length}" if today.steps else "Plan"):
            for number, briefed in enumerate(today.steps, 1):
                with ui.column().classes("gap-0"):
                    ui.label(f"{number}. {briefed.title}").classes("font-medium")
                    parts.hint(f"{briefed.length}. {words.calibration_line(today, briefed)}")
                    for line in (*briefed.devices.left_out, *words.arm_cautions(today, briefed)):
                        ui.label(line).classes("text-sm").style("color: var(--rg-amber)")
            if not today.steps:
                parts.hint("There is no level that can be played.")
            if self._afresh or any(each.model for each in today.steps):
                self._afresh_box = ui.checkbox(
                    "Calibrate afresh",
                    value=self._afresh,
                    on_change=lambda change: self._choose_afresh(bool(change.value)),
                )

    def _setup_card(self) -> None:
        if not self._briefing.setup.version:
            return
        with parts.card("Set-up"), ui.grid(columns="auto 1fr").classes("gap-x-4 gap-y-1"):
            for name, value in self._setup:
                ui.label(name).style("color: var(--rg-soft)")
                ui.label(value).style("overflow-wrap: anywhere")

    async def _choose_afresh(self, afresh: bool) -> None:
        self._afresh = afresh
        await self.show()
        # The box has been drawn anew, and a keyboard should not lose its place.
        self._body.client.run_javascript(f"getHtmlElement({self._afresh_box.id})?.focus()")

    def _confirm(self, shown: Briefing) -> None:
        self._confirmation = Confirmation(self._desk.actor, shown)
        self._show_confirmation()

    async def _start(self, asked_at: float) -> None:
        desk = self._desk
        try:
            await run.io_bound(
                start_visit,
                desk.station,
                desk.actor,
                desk.login,
                self._briefing,
                self._confirmation,
                afresh=self._afresh,
                asked_at=asked_at,
            )
        except ConflictError as error:
            parts.toast(str(error), "warning")
            self._confirmation = None
            await self.show()
        else:
            ui.navigate.to("/run")
