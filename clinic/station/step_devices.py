"""Which of the set-up's devices a level uses, and which sit it out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.station.engine_words import without_commands
from regrasp.clinic.station.room import load_room
from regrasp.levels.schema import LESSON, Level
from regrasp.session.classes import reads
from regrasp.session.devices.motion_orders import movers_for, order_motion
from regrasp.session.devices.stimulation_orders import check_may_stimulate
from regrasp.session.wiring import LEAVE_OUT, Mover, wire
from regrasp.signals.errors import InputError

LEAST_CHARGE_MC = 1.0  # the lowest limit that a profile can hold


@dataclass(frozen=True)
class StepDevices:
    """`stimulator` and `exoskeleton` are as `PlayOptions` takes them."""

    stimulator: str | None = LEAVE_OUT
    exoskeleton: str | None = LEAVE_OUT
    stimulates: bool = False
    moves: bool = False
    left_out: tuple[str, ...] = ()  # a sentence for each

    @property
    def has_output(self) -> bool:
        return self.stimulates or self.moves


def devices_for(
    clinic: Clinic, patient: Patient, setup: Setup, level: Level, given_mc: float = 0.0
) -> StepDevices:
    """`given_mc` is the most charge that any one muscle has had in this visit."""
    wiring = wire(load_room(clinic), stimulator=setup.stimulator, exoskeleton=setup.exoskeleton)
    if level.protocol == LESSON:
        return StepDevices(left_out=("A lesson uses no device.",) * bool(wiring.outputs))
    chosen, left_out = StepDevices(), []
    if wiring.stimulator:
        if reason := _against_stimulation(level, patient, given_mc):
            left_out.append(f"No stimulation: {reason}")
        else:
            chosen = replace(chosen, stimulator=setup.stimulator, stimulates=True)
    if movers := movers_for(level, wiring.movers, left_out.append):
        if reason := next(_against_motion(level, patient, movers), ""):
            left_out.append(f"No exoskeleton: {reason}")
        else:
            chosen = replace(chosen, exoskeleton=setup.exoskeleton, moves=True)
    return replace(chosen, left_out=tuple(left_out))


def _against_stimulation(level: Level, patient: Patient, given_mc: float) -> str:
    if "emg" in reads(level):
        return "this level reads the muscles, and the pulses would drown them."
    try:
        check_may_stimulate(level, None)
    except InputError:
        return "this level's movement differs from trial to trial."
    if patient.limits and patient.limits.max_charge_mc - given_mc < LEAST_CHARGE_MC:
        return f"a muscle has had its {patient.limits.max_charge_mc:g} mC for this visit."
    return ""


def _against_motion(level: Level, patient: Patient, movers: list[Mover]) -> Iterator[str]:
    """Only what is of the level. A range that is lacking or unsafe stands in the way instead."""
    affected = patient.body.affected or "right"
    for mover in movers:
        try:
            order_motion(
                mover, patient.exoskeleton, level, affected, lambda _: None, on_person=False
            )
        except InputError as error:
            yield without_commands(str(error))
