"""The Run page's lower rows: skipping, difficulty, the trials left and notes."""

from collections.abc import Callable
from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import make_main, one_at_a_time
from regrasp.clinic.console.frame import Desk
from regrasp.clinic.planning.difficulty import STARTS
from regrasp.clinic.station.live_words import SKIPS
from regrasp.clinic.station.visit_run import Moment, VisitRun
from regrasp.session.remote.client import RemoteSession
from regrasp.session.remote.messages import MOST_TRIALS_LEFT
from regrasp.signals.errors import InputError

_ROW = "w-full items-center gap-x-3 gap-y-2"


class Adjustments:
    """`seen` gives the moment that the page shows. Every control keeps its place and size."""

    def __init__(self, desk: Desk, visit: VisitRun, seen: Callable[[], Moment]) -> None:
        self._desk, self._visit, self._seen = desk, visit, seen
        add_note = one_at_a_time(self._add_note)
        with ui.row().classes(f"{_ROW} justify-between"):
            with ui.row().classes("items-center gap-1").props("role=group aria-label=Difficulty"):
                self._difficulties = {
                    start: parts.plain_button(name.title(), partial(self._set_difficulty, start))
                    for name, start in STARTS.items()
                }
            with ui.row().classes("items-center gap-1"):
                self._trials = ui.number("Trials left", min=0, max=MOST_TRIALS_LEFT)
                self._trials.props("dense stack-label").classes("w-28")
                self._trials.on("keydown.enter", self._set_trials)
                self._set = parts.plain_button("Set", self._set_trials)
            with ui.row().classes("items-center gap-1"):
                self._skip = parts.plain_button(SKIPS["run"], self._skip_part).classes(
                    "w-40 whitespace-nowrap"
                )
                self._skip_level = parts.plain_button("Skip this level", self._ask_to_skip_level)
        with ui.row(wrap=False).classes(_ROW):
            self._note = ui.input("Note").props("dense").classes("grow")
            self._note.on("keydown.enter", add_note)
            parts.plain_button("Add note", add_note).classes("shrink-0")
            parts.danger_button("End visit", self._ask_to_end).classes("shrink-0 ml-6")

    def show(self, moment: Moment) -> None:
        status = moment.status
        is_live = status.state in ("playing", "paused") and not status.is_ending
        now = status.difficulty if is_live else None
        nearest = None
        if now is not None and not self._visit.is_blind:  # it adapts, so it would tell the hits
            nearest = min(self._difficulties, key=lambda at: abs(at - now))
        for start, button in self._difficulties.items():
            is_on = start == nearest
            button.set_enabled(now is not None)
            button.props["aria-pressed"] = str(is_on).lower()
            make_main(button, is_on)
        self._trials.props["placeholder"] = str(status.trials_left) if is_live else ""
        self._set.set_enabled(is_live)
        self._skip.text = SKIPS[status.skips or "run"]
        self._skip.set_enabled(is_live and status.skips is not None)
        self._skip_level.set_enabled(not (self._visit.is_ending or status.is_ending))

    async def keep_unsent_note(self) -> None:
        if (self._note.value or "").strip():
            await self._add_note()

    def _session(self, seen: Moment) -> RemoteSession:
        return self._visit.session_of(self._desk.actor, seen)

    def _set_difficulty(self, difficulty: float) -> None:
        self._session(self._seen()).set_difficulty(difficulty)
        if self._visit.is_blind:
            parts.toast("The difficulty is changed. A blind study does not show it.", "info")

    def _set_trials(self) -> None:
        wanted, seen = self._trials.value, self._seen()
        if wanted is None or not float(wanted).is_integer():
            raise InputError("Type how many more trials this run should have, as a whole number.")
        self._session(seen).set_trials_left(int(wanted), seen.status)
        self._trials.value = None

    async def _skip_part(self) -> None:
        seen = self._seen()
        if obstacle := seen.status.skip_obstacle:
            raise InputError(obstacle)
        # A break can end under the finger, and a run should not be lost by that.
        if seen.status.skips != "run" or await parts.confirm("Skip the rest of this run?", "Skip"):
            self._session(seen).skip(seen.status)

    async def _ask_to_skip_level(self) -> None:
        seen = self._seen()
        if await parts.confirm("Skip this level?", "Skip", "What has been played of it is kept."):
            await run.io_bound(self._visit.skip_level, self._desk.actor, seen)

    async def _ask_to_end(self) -> None:
        kept = "What has been played is kept."
        if await parts.confirm("End the visit now?", "End now", kept, danger=True):
            self._visit.end(self._desk.actor)

    async def _add_note(self) -> None:
        text = self._note.value or ""
        await run.io_bound(self._visit.add_note, self._desk.actor, text)
        self._note.value = (self._note.value or "").removeprefix(text)
        parts.toast("The note is saved.")
