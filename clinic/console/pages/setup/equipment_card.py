"""Choosing the amplifier, the devices and the display."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.pages.setup.sheet import Sheet, tell_conflict
from regrasp.clinic.errors import StaleVersionError
from regrasp.clinic.records import setups
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.station import equipment
from regrasp.clinic.station.checks import look_around
from regrasp.clinic.station.equipment import BOARD, ROOMS_OWN
from regrasp.session.station import Station
from regrasp.session.wiring import LEAVE_OUT
from regrasp.signals.errors import InputError

_WINDOW, _NO_WINDOW = 0, -1
_PORT = "serial_port="


class EquipmentCard:
    def __init__(
        self, sheet: Sheet, setup: Setup, room: Station, on_saved: Callable[[], Awaitable[None]]
    ) -> None:
        self._sheet, self._saved, self._room, self._on_saved = sheet, setup, room, on_saved
        is_board = setup.source.startswith(BOARD)
        board, *settings = setup.source.removeprefix(BOARD).split(",") if is_board else [""]
        self._board_settings = [each for each in settings if not each.startswith(_PORT)]
        port = next((each.removeprefix(_PORT) for each in settings if each.startswith(_PORT)), "")
        source = BOARD if is_board else setup.source
        display = _NO_WINDOW if setup.headless else setup.display or _WINDOW
        with parts.card("Equipment"):
            with ui.element("div").classes("grid gap-4 w-full sm:grid-cols-2 lg:grid-cols-3"):
                self._source = _select("Amplifier", equipment.source_choices({}, source), source)
                self._board = _select("Board", equipment.board_choices({}, board), board or None)
                self._port = ui.input("Board's serial port, if it has one", value=port)
                self._stimulator = _device(
                    "Stimulator", equipment.stimulator_choices(room), setup.stimulator
                )
                self._exoskeleton = _device(
                    "Exoskeleton", equipment.exoskeleton_choices(room), setup.exoskeleton
                )
                self._view = _select("The patient sees", equipment.VIEWS, setup.view or "screen")
                self._display = _select("Display", _displays({}, display), display)
                self._quality = _select("Graphics", equipment.QUALITIES, setup.quality or "auto")
            self._trouble = ui.element("div").classes("w-full empty:hidden")
            with parts.actions():
                parts.primary_button("Save the equipment", self._save)
                self._look = parts.plain_button("Look again", self._look_around, "search")
                self._state = parts.hint("").props("role=status")
        for field in (self._board, self._port):
            field.bind_visibility_from(self._source, "value", value=BOARD)
        self._as_saved = self._choices()
        for each in self._fields():
            each.on_value_change(self._show_state)
        self._show_state()
        if not sheet.desk.station.visit:  # the search would take time from the session
            ui.timer(0.1, self._look_around, once=True)

    @property
    def source(self) -> str:
        if self._source.value != BOARD:
            return str(self._source.value)
        if not self._board.value:
            raise InputError("Choose the BrainFlow board.")
        port = [_PORT + text] if (text := (self._port.value or "").strip()) else []
        return BOARD + ",".join([self._board.value, *port, *self._board_settings])

    def _fields(self) -> list[ui.select | ui.input]:
        devices = self._source, self._board, self._port, self._stimulator, self._exoskeleton
        return [*devices, self._view, self._display, self._quality]

    def _choices(self) -> list[object]:
        return [field.value for field in self._fields()]

    def _show_state(self) -> None:
        is_saved = self._saved.version and self._choices() == self._as_saved
        self._state.set_text(
            "Saved. Each visit starts from this." if is_saved else "Not saved yet."
        )

    async def _look_around(self) -> None:
        self._look.props("loading")
        try:
            found = await run.io_bound(look_around)
        finally:
            self._look.props(remove="loading")
        self._source.set_options(equipment.source_choices(found, self._source.value))
        self._board.set_options(equipment.board_choices(found, self._board.value))
        self._display.set_options(_displays(found, self._display.value))

    async def _save(self) -> None:
        sheet, display = self._sheet, self._display.value
        setup = self._saved.but(
            source=self.source,
            stimulator=None if self._stimulator.value == ROOMS_OWN else self._stimulator.value,
            exoskeleton=None if self._exoskeleton.value == ROOMS_OWN else self._exoskeleton.value,
            view=self._view.value,
            display=display if display > 0 else None,
            headless=display == _NO_WINDOW,
            quality=self._quality.value,
        )
        if self._room.stop_switch:  # the room's own always serves
            setup = setup.but(stop_switch=None)
        equipment.wiring_of(self._room, setup)
        self._trouble.clear()
        choices = self._choices()
        try:
            self._saved = await sheet.ask(setups.save, sheet.patient.code, setup)
            self._as_saved = choices
        except StaleVersionError as conflict:
            self._saved = theirs = await sheet.ask(setups.current, sheet.patient.code) or Setup()
            self._as_saved = []
            devices = (each or "the room's" for each in (theirs.stimulator, theirs.exoskeleton))
            with self._trouble:
                tell_conflict(
                    conflict,
                    ["amplifier {}, stimulator {}, exoskeleton {}".format(theirs.source, *devices)],
                )
        self._show_state()
        await self._on_saved()


def _select(label: str, choices: Mapping[Any, str], value: object) -> ui.select:
    known = {} if value is None or value in choices else {value: str(value)}
    return ui.select({**choices, **known}, label=label, value=value).classes("min-w-0")


def _device(label: str, choices: dict[str, str], saved: str | None) -> ui.select:
    return _select(label, choices, saved or (ROOMS_OWN if ROOMS_OWN in choices else LEAVE_OUT))


def _displays(found: Mapping[str, Any], chosen: int) -> dict[int, str]:
    choices = {_WINDOW: "A window on the station"}
    for number, (width, height) in enumerate(found.get("displays", ()), 1):
        choices[number] = f"All of display {number} ({width}×{height})"
    choices[_NO_WINDOW] = "None, for a rehearsal"
    absent = f"All of display {chosen}{' (not connected)' if found else ''}"
    return choices | ({} if chosen in choices else {chosen: absent})
