"""A briefing as the lines of the Today page."""

from collections.abc import Iterator
from datetime import date

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.station import equipment
from regrasp.clinic.station.briefing import BriefedStep, Briefing
from regrasp.clinic.station.last_model import is_simulation
from regrasp.clinic.station.room import load_room
from regrasp.clinic.station.step_play import is_offscreen
from regrasp.levels.errors import SettingsError
from regrasp.levels.schema import LESSON
from regrasp.signals.dates import spelled
from regrasp.signals.errors import InputError


def calibration_line(today: Briefing, briefed: BriefedStep) -> str:
    if briefed.level.protocol == LESSON:
        return ""
    if briefed.model:
        return f"Goes on from the calibration of {spelled(briefed.model.made.astimezone())}."
    if briefed.calibrates:
        return "Begins with practice trials, to calibrate."
    if is_simulation(today.setup.source):
        return "The simulated patient comes calibrated."
    return "Goes on from today's calibration."


def arm_cautions(today: Briefing, briefed: BriefedStep) -> Iterator[str]:
    """A level for the sound arm is allowed, and seldom meant."""
    hands, body = briefed.level.task.hands, today.patient.body
    if body.affected is None or hands in ("both", body.affected):
        return
    if not body.mirror:
        yield f"This trains the {hands} arm, and the affected arm is the {body.affected}."
    elif briefed.devices.has_output:
        yield f"Only the picture is mirrored: the devices act on the sound {hands} arm."


def setup_lines(clinic: Clinic, today: Briefing) -> Iterator[tuple[str, str]]:
    setup = today.setup
    yield "Signal", equipment.source_choices({}, setup.source)[setup.source]
    try:
        wiring = equipment.wiring_of(load_room(clinic), setup)
    except (InputError, SettingsError):  # it is among the obstacles
        return
    yield "Devices", "; ".join(map(equipment.name_of, wiring.outputs)) or "None"
    if any(not device.emulated for device in wiring.outputs):
        has_switch = wiring.switch is not None and not wiring.switch.emulated
        yield "Stop switch", "In the patient's hand" if has_switch else "None for the patient"
    is_hidden = setup.headless or is_offscreen(setup)
    view = equipment.VIEWS.get(setup.view or "screen", setup.view or "")
    instead = "Not shown, as the study is blind" if today.study else "Shown on the console only"
    yield "Game", instead if is_hidden else view


def screening_cautions(today: Briefing) -> list[str]:
    """The answers that call for care with today's devices, and do not rule them out."""
    screenings, used = today.patient.screenings, [each.devices for each in today.steps]
    lists = (
        screenings.fes if any(each.stimulates for each in used) else None,
        screenings.exoskeleton if any(each.moves for each in used) else None,
        screenings.headset if today.setup.view in ("headset", "side-by-side") else None,
    )
    return list(dict.fromkeys(text for each in lists if each for text in each.cautions))


def charge_lines(today: Briefing) -> Iterator[str]:
    limits = today.patient.limits
    if not (limits and any(each.devices.stimulates for each in today.steps)):
        return
    yield f"At most {limits.max_charge_mc:g} mC for each muscle, over the whole visit"
    earlier = [each for each in today.played if each.started.astimezone().date() == date.today()]
    if given_mc := sum(each.charge_mc or 0.0 for each in earlier if not each.simulated):
        yield f"Earlier visits today gave {given_mc:.1f} mC, which that limit does not count"
