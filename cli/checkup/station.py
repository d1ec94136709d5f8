"""Reads the station file, and looks for each device's port. No device is sent anything."""

from collections.abc import Iterator

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.cli.checkup.ports import permission
from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.port import check_port_exists
from regrasp.hardware.safety.rig_checks import check_rig
from regrasp.hardware.switch.gamepad import Gamepad
from regrasp.session.station import load_station
from regrasp.session.wiring import EMULATED, wire
from regrasp.signals.errors import InputError


def check(paths: Paths) -> Iterator[Finding]:
    if paths.station is None:
        yield Finding("absent", "No station file was given with --station.")
        return
    wiring = wire(load_station(paths.station))
    for mover in wiring.movers:
        if mover.rig:
            check_rig(mover.rig, mover.device.capabilities)
    yield Finding("ok", f"{paths.station} is valid. `regrasp devices --test` tries its devices.")
    for device in wiring.outputs:
        if device.driver != joint_outlet.DRIVER:
            yield _look_for(device.port, device.driver)
    if wiring.trigger_box:
        yield _look_for(wiring.trigger_box.port, "trigger box")
    if wiring.switch and not wiring.switch.emulated:
        yield Finding("ok", f"The stop switch {Gamepad(wiring.switch).name!r} is plugged in.")


def _look_for(port: str, device: str) -> Finding:
    if port == EMULATED:
        return Finding("ok", f"The {device} is emulated.")
    try:
        check_port_exists(port)
    except InputError as error:
        return Finding("failed", f"The {device} is missing. {error}")
    return permission(port, device, if_denied="failed")
