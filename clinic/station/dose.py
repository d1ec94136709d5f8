"""What a patient would be given today, in words, and what stands in the way."""

from collections.abc import Callable, Iterator
from functools import partial

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.screening import Kind
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.station.equipment import OtherRoomError, may_be_a_person, name_of, wiring_of
from regrasp.clinic.station.form_words import DOSE, RANGE, Words, in_the_words_of
from regrasp.clinic.station.obstacle import Obstacle
from regrasp.clinic.station.rehearsals import as_felt
from regrasp.clinic.station.room import load_room
from regrasp.hardware.named_device import NamedDevice
from regrasp.hardware.stimulators import Device
from regrasp.levels.errors import SettingsError
from regrasp.session.fitting.joints import exercise_order
from regrasp.session.fitting.muscles import muscle_probe, sites_of
from regrasp.session.profile import ExerciseTable
from regrasp.session.station import Station
from regrasp.session.wiring import LEAVE_OUT, Mover
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES

_NO_CONSENT = Obstacle(
    "Consent to the therapy and its recording has not been noted. Add it under Details.", "Details"
)


def describe_dose(patient: Patient, setup: Setup, clinic: Clinic | None = None) -> list[str]:
    """A line for each thing to confirm. With `clinic`, a device that the room lacks has none."""
    stimulates, moves = setup.stimulator != LEAVE_OUT, setup.exoskeleton != LEAVE_OUT
    if clinic:
        try:
            wiring = wiring_of(load_room(clinic), setup)
            stimulates, moves = bool(wiring.stimulator), bool(wiring.movers)
        except (InputError, SettingsError):
            pass  # `obstacles` tells of it
    lines = list(describe_currents(patient)) if stimulates else []
    return lines + (list(describe_range(patient.exoskeleton)) if moves else [])


def describe_currents(patient: Patient) -> Iterator[str]:
    table, lines = patient.stimulation, []
    for side in SIDES:
        if (own := getattr(table, side)).current_ma:
            lines.append(f"{side.capitalize()} {own.muscle or 'arm'}: {own.current_ma} mA")
    if reach := table.reach:
        muscles = ", ".join(f"{each.muscle} {each.current_ma} mA" for each in reach.muscles)
        width_us, rate_hz = reach.width_us or table.width_us, reach.frequency_hz
        differs = reach.width_us or rate_hz
        pulses = f" ({width_us} µs, {rate_hz or table.frequency_hz:g} Hz)" if differs else ""
        lines.append(f"{reach.side.capitalize()} reach: {muscles}{pulses}")
    if lines:
        most = f"; limit {patient.limits.max_current_ma} mA" if patient.limits else ""
        yield from lines
        yield f"Pulses of {table.width_us} µs at {table.frequency_hz:g} Hz{most}"


def describe_range(table: ExerciseTable | None) -> Iterator[str]:
    if table is None:
        return
    sides = " and ".join(table.sides).capitalize()
    for name, joint in table.joints.items():
        target = "" if joint.target_deg is None else f"to {joint.target_deg:g}°, "
        yield f"{sides} {name}: {target}within {joint.min_deg:g}° to {joint.max_deg:g}°"
    force = f", force limit {table.max_current_ma} mA" if table.max_current_ma else ""
    yield f"Exoskeleton: {table.mode}, at most {table.max_speed_deg_s:g}°/s{force}"


def obstacles(clinic: Clinic, patient: Patient, setup: Setup) -> list[Obstacle]:
    """A visit may begin if there are none."""
    found = [] if patient.consent.therapy else [_NO_CONSENT]
    if setup.view in ("headset", "side-by-side") and not setup.headless:
        found += _ruled_out(patient, "headset")
    try:
        room = load_room(clinic)
        wiring = wiring_of(room, setup)
    except OtherRoomError as error:
        return [*found, Obstacle(str(error), "Set-up")]
    except (InputError, SettingsError) as error:
        text = f"Mend this room's devices on the Station page. {error}"
        return [*found, Obstacle(text, "Station")]
    if device := wiring.stimulator:
        found += forbidding(patient, "fes", device) or _refusal(
            DOSE, partial(_check_dose, clinic, patient, room, device)
        )
    for mover in wiring.movers:
        found += forbidding(patient, "exoskeleton", mover.device) or _refusal(
            RANGE, partial(_check_range, clinic, patient, mover)
        )
    if not may_be_a_person(setup.source):
        found += [_not_their_signal(device) for device in wiring.outputs if not device.emulated]
    return list(dict.fromkeys(found))


def forbidding(patient: Patient, kind: Kind, device: NamedDevice) -> list[Obstacle]:
    """Why the device may not be armed at all, for a test or for play."""
    found = [] if patient.consent.therapy else [_NO_CONSENT]
    found += _ruled_out(patient, kind)
    if patient.invented and not device.emulated:
        text = (
            f"{patient.code} is invented, and the {name_of(device)} is real. Choose an emulated "
            "device under Set-up."
        )
        found.append(Obstacle(text, "Set-up"))
    return found


def _ruled_out(patient: Patient, kind: Kind) -> list[Obstacle]:
    return [Obstacle(reason, "Screening")] if (reason := patient.cleared_for(kind)) else []


def _not_their_signal(device: NamedDevice) -> Obstacle:
    text = (
        f"The {name_of(device)} is real, so it must follow the patient's own signal. Choose "
        "their amplifier under Set-up, or an emulated device."
    )
    return Obstacle(text, "Set-up")


def _refusal(form: Words, check: Callable[[], None]) -> list[Obstacle]:
    try:
        with in_the_words_of(form):
            check()
    except InputError as error:
        return [Obstacle(str(error), "Set-up")]
    return []


def _check_dose(clinic: Clinic, patient: Patient, room: Station, device: Device) -> None:
    table = patient.stimulation
    if patient.limits is None or not any(describe_currents(patient)):
        raise InputError("No dose has been set. Find each muscle's current under Set-up.")
    if as_felt(clinic, patient, "dose", device) != patient:
        raise InputError(
            "The dose was found on an emulated stimulator, which nobody feels. Find each "
            "muscle's current again under Set-up."
        )
    sites = sites_of(patient.profile(), room.stimulator)
    here = [site for site in sites if site.prescribed_ma]
    dosed = {side for side in SIDES if getattr(table, side).current_ma}
    if not here or dosed - {site.key for site in here}:
        raise InputError(
            "The dose is for other muscles than this room's stimulator has leads on. Find each "
            "muscle's current again under Set-up."
        )
    probe = muscle_probe(device, sites, patient.limits, table.ramp_s)
    for site in here:
        probe.dose(site, site.prescribed_ma)


def _check_range(clinic: Clinic, patient: Patient, mover: Mover) -> None:
    if patient.exoskeleton is None:
        raise InputError("The exoskeleton has no range for this patient. Set it under Set-up.")
    if as_felt(clinic, patient, "range", mover.device) != patient:
        raise InputError(
            "The range was set on an emulated exoskeleton. Measure it, and set it again under "
            "Set-up."
        )
    exercise_order(mover, patient.exoskeleton)
