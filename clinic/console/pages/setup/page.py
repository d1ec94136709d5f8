"""The Set-up tab."""

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.setup.currents_card import CurrentsCard
from regrasp.clinic.console.pages.setup.equipment_card import EquipmentCard
from regrasp.clinic.console.pages.setup.hold_panel import HoldPanel, add_hold_script
from regrasp.clinic.console.pages.setup.range_card import RangeCard
from regrasp.clinic.console.pages.setup.sheet import Sheet
from regrasp.clinic.console.pages.setup.signal_card import SignalCard
from regrasp.clinic.records import patients, setups
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import Right
from regrasp.clinic.station.dose import forbidding
from regrasp.clinic.station.equipment import name_of
from regrasp.clinic.station.muscle_test import Leads, find_leads
from regrasp.clinic.station.obstacle import Obstacle, in_words
from regrasp.clinic.station.range_test import Worn, find_worn
from regrasp.clinic.station.room import load_room
from regrasp.hardware.named_device import NamedDevice
from regrasp.levels.errors import SettingsError
from regrasp.signals.errors import InputError

_TITLES = {"fes": "Currents", "exoskeleton": "Range"}


@page("/patient/{code}/setup", "Set-up", Right.DEVICES)
async def setup_page(desk: Desk, code: str) -> None:
    sheet = Sheet(desk, await run.io_bound(patients.get, desk.clinic, desk.actor, code))
    parts.patient_header(desk, sheet.patient, "Set-up")
    try:
        room = await run.io_bound(load_room, desk.clinic)
    except (InputError, SettingsError):
        parts.empty_state("This room's list of devices has a mistake.", ("Mend it", "/station"))
        return
    setup = await sheet.ask(setups.current, code) or Setup()
    add_hold_script()
    equipment = EquipmentCard(sheet, setup, room, lambda: devices.draw())
    SignalCard(sheet, lambda: equipment.source)
    devices = _DeviceCards(sheet)
    await devices.draw()
    parts.link_button("Go to today's session", parts.patient_address(sheet.patient.code))


class _DeviceCards:
    """A card is drawn anew only if its device has changed, so that what was typed in it stays."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._boxes = {kind: ui.element("div").classes("w-full empty:hidden") for kind in _TITLES}
        self._devices: dict[str, NamedDevice | None] = {}
        self._panels: dict[str, HoldPanel] = {}

    async def draw(self) -> None:
        sheet = self._sheet
        try:
            leads = await sheet.ask(find_leads, sheet.patient)
            worn = await sheet.ask(find_worn, sheet.patient)
        except InputError as error:
            with self._boxes["fes"]:
                parts.notice(str(error), "warning")
            return
        if self._clear_for("fes", leads.device if leads else None) and leads:
            self._draw_currents(leads)
        if self._clear_for("exoskeleton", worn.movers[0].device if worn else None) and worn:
            self._draw_range(worn)

    def _clear_for(self, kind: str, device: NamedDevice | None) -> bool:
        if kind in self._devices and self._devices[kind] == device:
            return False
        self._devices[kind] = device
        if panel := self._panels.pop(kind, None):
            panel.end()
        self._boxes[kind].clear()
        return True

    def _draw_currents(self, leads: Leads) -> None:
        with self._boxes["fes"], parts.card(_TITLES["fes"]):
            reasons = forbidding(leads.patient, "fes", leads.device)
            if self._may_use(leads, leads.device, reasons):
                self._panels["fes"] = CurrentsCard(self._sheet, leads).panel

    def _draw_range(self, worn: Worn) -> None:
        with self._boxes["exoskeleton"], parts.card(_TITLES["exoskeleton"]):
            if self._may_use(worn, worn.movers[0].device, worn.forbidden):
                self._panels["exoskeleton"] = RangeCard(self._sheet, worn).panel

    def _may_use(self, fitted: Leads | Worn, device: NamedDevice, reasons: list[Obstacle]) -> bool:
        patient = self._sheet.patient
        if reasons:
            tab = reasons[0].mend_at
            action = f"Go to {tab}", parts.patient_address(patient.code, tab)
            parts.empty_state(in_words(reasons), None if tab == "Set-up" else action)
            return False
        unfelt = ": nobody feels it, so what is set here will not count on a real one"
        parts.hint(f"{name_of(device)}{unfelt if device.emulated else f', on {device.port}'}.")
        if not device.emulated and (fitted.switch is None or fitted.switch.emulated):
            parts.notice("The patient has no stop switch. Add one on the Station page.", "warning")
        if fitted.patient != patient:
            parts.notice("What was set on an emulator does not count here. Begin again.", "warning")
        return True
