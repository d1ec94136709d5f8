"""Setting a patient's range on the exoskeleton, and trying it slowly."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regrasp.clinic.records import audit, patients, setups
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import Actor, Right
from regrasp.clinic.station.dose import forbidding
from regrasp.clinic.station.equipment import wiring_of
from regrasp.clinic.station.form_words import RANGE, in_the_words_of
from regrasp.clinic.station.hold_test import HoldTest, Plan
from regrasp.clinic.station.obstacle import Obstacle, in_words
from regrasp.clinic.station.rehearsals import as_felt, note_origin, was_rehearsed
from regrasp.clinic.station.room import load_room
from regrasp.hardware.exoskeletons.rig import Joint
from regrasp.hardware.switch.choice import SwitchChoice
from regrasp.levels.toml_file import validate
from regrasp.session.fitting.joints import exercise_order, joint_probe, rig_of
from regrasp.session.profile import ExerciseTable, JointRange
from regrasp.session.wiring import Mover
from regrasp.signals.errors import InputError


@dataclass(frozen=True)
class Worn:
    """What a saved set-up moves the arm with. `patient` holds the range that counts on it."""

    patient: Patient
    movers: tuple[Mover, ...]  # the first is the one that is tested
    switch: SwitchChoice | None

    def joints(self, names: Collection[str]) -> list[Joint]:
        """`names` choose among the emulated rigs, where the room describes none."""
        return [joint for mover in self.movers for joint in rig_of(mover, names).joints]

    @property
    def forbidden(self) -> list[Obstacle]:
        each = (forbidding(self.patient, "exoskeleton", mover.device) for mover in self.movers)
        return list(dict.fromkeys(reason for reasons in each for reason in reasons))


def find_worn(clinic: Clinic, actor: Actor, patient: Patient) -> Worn | None:
    wiring = wiring_of(load_room(clinic), setups.current(clinic, actor, patient.code) or Setup())
    for mover in wiring.movers:
        patient = as_felt(clinic, patient, "range", mover.device)
    return Worn(patient, wiring.movers, wiring.switch) if wiring.movers else None


def open_range_test(
    clinic: Clinic, actor: Actor, code: str, emulator_log: Path | None = None
) -> HoldTest:
    def plan(actor: Actor) -> Plan:
        worn = _worn(clinic, actor, patients.get(clinic, actor, code))
        if worn.patient.exoskeleton is None:
            raise InputError("Set the range and save it before you test it.")
        with in_the_words_of(RANGE):
            return joint_probe(worn.movers[0], worn.patient.exoskeleton), worn.switch

    def record(actor: Actor, action: str, detail: str) -> None:
        audit.record(clinic, actor, action, code, detail)

    return HoldTest("The range test", code, plan, record, actor, emulator_log)


def save_range(clinic: Clinic, actor: Actor, patient: Patient, form: Mapping[str, Any]) -> Patient:
    """`form` holds an ExerciseTable's keys as typed, and `patient` is as the form showed them."""
    actor.require(Right.DEVICES)
    worn = _worn(clinic, actor, patient)
    if not form.get("joints"):
        raise InputError("Give at least one joint its lowest, target and highest angle.")
    with in_the_words_of(RANGE):
        for name, angles in form["joints"].items():
            validate(JointRange, angles, f"The {name}")
        table = validate(ExerciseTable, form, "The range")
        for mover in worn.movers:
            exercise_order(mover, table)
    device = min((mover.device for mover in worn.movers), key=lambda each: each.emulated)
    with clinic.transaction():
        is_new = table != patient.exoskeleton
        if is_new or (not device.emulated and was_rehearsed(clinic, patient.code, "range")):
            note_origin(clinic, actor, patient.code, "range", device)
        return patients.save(clinic, actor, patient.but(exoskeleton=table))


def _worn(clinic: Clinic, actor: Actor, patient: Patient) -> Worn:
    if (worn := find_worn(clinic, actor, patient)) is None:
        raise InputError("The set-up has no exoskeleton. Choose one, and save the equipment.")
    if worn.forbidden:
        raise InputError(in_words(worn.forbidden))
    return worn
