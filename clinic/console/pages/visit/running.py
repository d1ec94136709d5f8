"""Run: the visit that is under way. Any number of pages may show it, and none has to."""

from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import make_main
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.visit.adjustments import Adjustments
from regrasp.clinic.console.pages.visit.live_panels import (
    BlindPanel,
    FiguresPanel,
    GamePanel,
    SignalPanel,
)
from regrasp.clinic.console.timely_click import TimelyClick
from regrasp.clinic.roles import Right
from regrasp.clinic.station.last_model import carries_over, is_simulation
from regrasp.clinic.station.live_words import situation
from regrasp.clinic.station.visit_run import Moment, VisitRun

_SHOW_EVERY_S = 0.2
# The page fills the window, so that its rows are where they are whatever they hold.
_STYLE = """
.nicegui-content { height: calc(100dvh - var(--rg-bar)); min-height: 540px; max-width: 1500px;
  padding: 10px 16px 14px; gap: 10px; }
.rg-live { display: grid; grid-template: minmax(0, 1fr) / 5fr 3.6fr 3.4fr; gap: 10px;
  flex: 1; min-height: 0; width: 100%; }
@media (max-width: 900px) {
  .rg-live { grid-template: minmax(0, 5fr) minmax(0, 6fr) / 4fr 3fr; }
  .rg-live > :last-child { grid-area: 1 / 2 / span 2; }
}
"""


@page("/run", "Run", Right.DEVICES)
def run_page(desk: Desk) -> None:
    if visit := desk.station.visit:
        RunPage(desk, visit)
    else:
        parts.heading("Run")
        text = "No visit is under way. Choose a patient, and start one from Today."
        parts.empty_state(text, ("Patients", "/"))


class RunPage:
    def __init__(self, desk: Desk, visit: VisitRun) -> None:
        self._desk, self._visit, self._seen = desk, visit, visit.look()
        ui.add_css(_STYLE)
        self._title_row()
        self._strip_row()
        with ui.element().classes("rg-live"):
            self._game = BlindPanel() if visit.is_blind else GamePanel()
            self._figures, self._signal = FiguresPanel(is_blind=visit.is_blind), SignalPanel()
        self._adjustments = Adjustments(desk, visit, lambda: self._seen)
        self._clicks = [
            TimelyClick(desk, button, partial(self._go, afresh=afresh), self._halts)
            for button, afresh in ((self._go_button, False), (self._afresh, True))
        ]
        self._show(self._seen)
        self._timer = desk.every(_SHOW_EVERY_S, self._follow)

    def _title_row(self) -> None:
        briefing = self._visit.briefing
        patient = briefing.patient
        with ui.row(wrap=False).classes("w-full h-11 shrink-0 items-center gap-3"):
            parts.heading(patient.name or patient.code).classes("truncate")
            if patient.invented:
                parts.mark("Invented", "warning")
            if is_simulation(briefing.setup.source):
                parts.mark("Simulated", "warning")
            self._level = ui.label().classes("rg-code truncate shrink-0 max-w-[45%]")
            self._afresh = parts.plain_button("Calibrate afresh").classes("shrink-0")

    def _strip_row(self) -> None:
        with ui.row(wrap=False).classes("w-full h-24 max-[900px]:h-32 shrink-0 items-center gap-3"):
            self._strip = ui.column().props("role=status tabindex=0")
            with self._strip:
                self._headline = ui.label().classes("text-2xl font-semibold")
                self._detail = ui.label()
            # Each has a place of its own, so that a second click on Pause resumes nothing.
            self._go_button = parts.primary_button("Resume").classes("w-44 h-16 shrink-0")
            self._pause = parts.plain_button("Pause", self._visit.pause).classes(
                "w-28 h-16 shrink-0"
            )

    async def _follow(self) -> None:
        before, moment = self._seen, self._visit.look()
        if moment.turn == before.turn and moment.status.n_refusals > before.status.n_refusals:
            parts.toast(moment.status.refusal, "warning")
        self._show(moment)
        if moment.stage == "over":
            self._timer.deactivate()
            await self._adjustments.keep_unsent_note()
            ui.navigate.to(f"/visit/{self._visit.visit.id}")

    def _show(self, moment: Moment) -> None:
        visit, status, self._seen = self._visit, moment.status, moment
        steps, is_in_charge = (
            visit.briefing.steps,
            self._desk.station.is_in_charge(self._desk.login),
        )
        step = steps[moment.index]
        now = situation(moment, step.title, is_ending=visit.is_ending, is_in_charge=is_in_charge)
        self._level.text = f"Level {moment.index + 1} of {len(steps)}: {step.level.title}"
        self._headline.text, self._detail.text = now.headline, now.detail
        strip = "grow min-w-0 h-full gap-0 px-4 py-2 rounded-xl overflow-y-auto justify-center-safe"
        self._strip.classes(replace=f"nicegui-column {strip} rg-{now.kind}-tint")
        self._go_button.text = now.go
        self._go_button.set_enabled(now.may_go)
        make_main(self._go_button, now.may_go)
        self._pause.set_enabled(status.state == "playing" and not status.is_ending)
        self._afresh.visible = bool(moment.problem) and carries_over(step.level)
        self._game.show(status)
        self._figures.show(moment, visit.trouble)
        self._signal.show(status)
        self._adjustments.show(moment)
        for click in self._clicks:
            click.renew()

    def _halts(self) -> tuple[int, int]:
        return self._seen.turn, self._seen.status.n_halts

    async def _go(self, asked_at: float, *, afresh: bool) -> None:
        desk, seen = self._desk, self._seen
        desk.station.hand_to(desk.actor, desk.login)
        desk.station.seen(desk.login)  # a click shows that the page is in view
        if seen.stage == "session":
            await run.io_bound(self._visit.resume, desk.actor, seen)
        else:
            await run.io_bound(self._visit.start_next, desk.actor, seen, asked_at, afresh=afresh)
