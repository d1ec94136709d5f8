"""The self-test of a station, or of single devices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from regrasp.hardware import self_test, stimulators
from regrasp.hardware.exoskeletons import registry as exoskeletons
from regrasp.session.devices.motion_orders import preset_for
from regrasp.session.station import NO_STATION, Station
from regrasp.session.wiring import Mover, Wiring, wire
from regrasp.signals.errors import FaultError, InputError


def run_self_test(
    station: Station, devices: Sequence[str], stop_switch: str | None, *, network: bool
) -> list[dict[str, Any]]:
    """Try each `DRIVER:PORT` of `devices`, or else all of the station's. A failure stops none."""
    if devices:
        wirings = [_wire_one(station, text, network) for text in devices]
        wirings.append(wire(NO_STATION, stop_switch=stop_switch))
    else:
        wirings = [wire(station, stop_switch=stop_switch, network=network)]
    tries = [each for wiring in wirings for each in _tries(wiring)]
    if not tries:
        raise InputError("--test opens only what it is given. Add DRIVER:PORT or --station FILE.")
    return [_result(name, attempt) for name, attempt in tries]


def _wire_one(station: Station, text: str, network: bool) -> Wiring:
    driver = text.partition(":")[0].strip()
    if driver in stimulators.DRIVERS:
        return Wiring(wire(station, stimulator=text).stimulator, (), None, None)
    if driver in exoskeletons.DRIVERS:
        movers = wire(station, exoskeleton=text, network=network).movers
        return Wiring(None, tuple(m for m in movers if m.device.driver == driver), None, None)
    known = ", ".join([*stimulators.DRIVERS, *exoskeletons.DRIVERS])
    raise InputError(f"There is no driver {driver!r}. Give DRIVER:PORT, with one of: {known}.")


def _tries(wiring: Wiring) -> Iterator[tuple[str, Callable[[], str]]]:
    if stimulator := wiring.stimulator:
        yield str(stimulator), partial(self_test.try_stimulator, stimulator)
    for mover in wiring.movers:
        yield str(mover.device), partial(_try_mover, mover)
    if box := wiring.trigger_box:
        yield f"trigger-box:{box.port}", partial(self_test.try_trigger_box, box.port, box.baud)
    if switch := wiring.switch:
        yield f"stop-switch:{switch}", partial(self_test.try_switch, switch)


def _try_mover(mover: Mover) -> str:
    """With no station, it asks for the first servo alone."""
    if (rig := mover.rig) is None:
        whole = preset_for(mover.device, "hand").rig
        rig = replace(whole, joints=whole.joints[:1])
    return self_test.try_exoskeleton(mover.device, rig)


def _result(name: str, attempt: Callable[[], str]) -> dict[str, Any]:
    try:
        return {"device": name, "passed": True, "detail": attempt()}
    except (InputError, FaultError) as error:
        return {"device": name, "passed": False, "detail": str(error)}
