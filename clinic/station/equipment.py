"""What a set-up's choices mean in this room, and what there is to choose from."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from regrasp.clinic.records.setup import Setup
from regrasp.hardware import stimulators
from regrasp.hardware.emulators.server import EMULATORS, SERVO_EMULATORS
from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.exoskeletons import registry as exoskeletons
from regrasp.hardware.named_device import NamedDevice
from regrasp.hardware.sources.brainflow_boards import RELAYS, SYNTHETIC
from regrasp.session.station import Station
from regrasp.session.wiring import EMULATED, LEAVE_OUT, Wiring, wire
from regrasp.signals.errors import InputError

ROOMS_OWN = "room"  # a set-up holds it as None
SIMULATED, ANY_STREAM, BOARD = "simulated", "lsl", "brainflow:"
VIEWS = {"screen": "A screen", "side-by-side": "Side by side, in stereo", "headset": "A headset"}
QUALITIES = {"auto": "Automatic", "low": "Low", "medium": "Medium", "high": "High"}


class OtherRoomError(InputError):
    """The room's own devices are in order, and the set-up's do not go with them."""


def wiring_of(room: Station, setup: Setup) -> Wiring:
    try:
        return wire(
            room,
            stimulator=setup.stimulator,
            exoskeleton=setup.exoskeleton,
            stop_switch=setup.stop_switch,
        )
    except InputError as error:
        wire(room)  # raises if the fault is the room's own
        raise OtherRoomError(
            "The chosen devices are not this room's. Choose them again under Set-up."
        ) from error


def name_of(device: NamedDevice) -> str:
    drivers: Mapping[str, Any] = device.drivers
    return f"{drivers[device.driver].capabilities.name}{', emulated' if device.emulated else ''}"


def may_be_a_person(source: str) -> bool:
    """Going by its name. That a stream is a replay shows only once play connects to it."""
    kind, _, rest = source.partition(":")
    board = rest.partition(",")[0].strip().lower()
    return kind == "lsl" or (kind == "brainflow" and board not in (SYNTHETIC, *RELAYS))


def source_choices(found: Mapping[str, Any], chosen: str) -> dict[str, str]:
    """`found` is the inventory, which is empty until the search is over."""
    choices = {ANY_STREAM: "Any that is streaming"}
    names = [stream["name"] for stream in found.get("streams", ())]
    for stream in found.get("streams", ()):
        if stream["sfreq"]:
            is_unique = names.count(stream["name"]) == 1 or not stream["source_id"]
            key = stream["name"] if is_unique else stream["source_id"]
            choices[f"lsl:{key}"] = (
                f"{stream['name']}{'' if is_unique else f' ({key})'}: "
                f"{stream['channels']} channels, {stream['sfreq']:g} Hz"
            )
    choices[SIMULATED] = "The simulated patient"
    if found.get("boards") or chosen == BOARD:
        choices[BOARD] = "A BrainFlow board…"
    if chosen not in choices:
        kind, _, rest = chosen.partition(":")
        missing = f"{rest} (not streaming now)" if found else rest
        known = {"lsl": missing, SIMULATED: f"The simulated patient ({rest})"}
        choices[chosen] = known.get(kind, chosen)
    return choices


def board_choices(found: Mapping[str, Any], chosen: str) -> dict[str, str]:
    boards = [name for name in found.get("boards", ()) if name not in RELAYS]
    return {
        name: f"{name} (nobody's signal)" if name == SYNTHETIC else name
        for name in filter(None, [*boards, chosen])
    }


def driver_choices(kind: type[NamedDevice]) -> dict[str, str]:
    """Those for a serial port. An outside driver that is broken is left out."""
    drivers: Mapping[str, Any] = kind.drivers
    choices = {}
    for name in drivers:
        with suppress(InputError):
            choices[name] = drivers[name].capabilities.name
    return {name: title for name, title in choices.items() if name != joint_outlet.DRIVER}


def stimulator_choices(room: Station) -> dict[str, str]:
    own = room.stimulator.device if room.stimulator else None
    return _device_choices(stimulators.Device, own, list(EMULATORS))


def exoskeleton_choices(room: Station) -> dict[str, str]:
    own = room.exoskeleton.device if room.exoskeleton else None
    if own is None and room.joint_outlet:
        return _device_choices(
            exoskeletons.ExoskeletonDevice, f"lsl:{room.joint_outlet.name}", ["lsl"]
        )
    return _device_choices(exoskeletons.ExoskeletonDevice, own, list(SERVO_EMULATORS))


def _device_choices(
    kind: type[NamedDevice], own: str | None, emulated: list[str]
) -> dict[str, str]:
    choices = {LEAVE_OUT: "None"}
    if own:
        device = kind.parse(own)
        choices[ROOMS_OWN] = f"This room's {name_of(device)}"
        emulated = [driver for driver in emulated if driver == device.driver]
    return choices | {
        f"{driver}:{EMULATED}": name_of(kind(driver, EMULATED)) for driver in emulated
    }
