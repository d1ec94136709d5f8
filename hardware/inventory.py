"""What this machine has to plug in. No port is opened."""

from typing import Any

from regrasp.hardware import stimulators
from regrasp.hardware.driver_table import DriverTable
from regrasp.hardware.emulators.server import EMULATORS, SERVO_EMULATORS
from regrasp.hardware.exoskeletons import registry as exoskeletons
from regrasp.hardware.port import serial_ports
from regrasp.hardware.sources.in_sight import inputs_in_sight
from regrasp.hardware.switch.gamepad import list_gamepads
from regrasp.signals.errors import InputError


def take_inventory(*, network: bool) -> dict[str, Any]:
    return {
        **inputs_in_sight(network=network),
        "ports": serial_ports(),
        "drivers": [
            *_drivers("stimulator", stimulators.DRIVERS),
            *_drivers("exoskeleton", exoskeletons.DRIVERS),
        ],
        "gamepads": list_gamepads(),
    }


def _drivers(kind: str, table: DriverTable[Any]) -> list[dict[str, Any]]:
    rows = []
    for name in table:
        try:
            device, problem = table[name].capabilities.name, None
        except InputError as error:
            device, problem = None, str(error)
        rows.append(
            {
                "name": name,
                "kind": kind,
                "device": device,
                "emulator": name in {*EMULATORS, *SERVO_EMULATORS},
                "outside": name not in table.own,
                "problem": problem,
            }
        )
    return rows
