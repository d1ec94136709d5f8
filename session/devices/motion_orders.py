"""What an exoskeleton may do in a session: its rig, joined to the patient's exercise."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from regrasp.hardware.emulators.server import SERVO_EMULATORS
from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.exoskeletons.base import POSITION
from regrasp.hardware.exoskeletons.registry import ExoskeletonDevice
from regrasp.hardware.exoskeletons.rig import Rig
from regrasp.hardware.safety.motion_limits import Exercise, MotionLimits
from regrasp.hardware.safety.motion_presets import Part, Preset, arm_preset, emulated_preset
from regrasp.hardware.safety.orders import MotionOrder
from regrasp.levels.schema import Level
from regrasp.session.devices.bench import bench_exercise, with_opening
from regrasp.session.devices.level_exercise import OF_DIGITS, OF_ROBOT, fit_to_level
from regrasp.session.profile import ExerciseTable
from regrasp.session.wiring import EMULATED, Mover
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

_TWO_SIDED = ("wrist-extension", "extend-and-grasp")  # their emulated rig always has both sides
_HELD = (
    "The exoskeleton holds the limb still in user-driven calibration, as it cannot be made to "
    'yield safely. Set the level\'s self_paced.calibration to "user-triggered", or calibrate '
    "with --exoskeleton none."
)


def movers_for(level: Level, movers: Sequence[Mover], warn: Callable[[str], None]) -> list[Mover]:
    """Where a station has an arm robot too, its exoskeleton sits out a level for the whole arm."""
    robots = [mover for mover in movers if mover.device.driver == joint_outlet.DRIVER]
    if level.task.movement not in OF_ROBOT or not robots:
        return list(movers)
    for idle in (mover for mover in movers if mover not in robots):
        warn(f"{level.name} moves the arm robot alone, so {idle.device} is left out.")
    return robots


def order_motion(
    mover: Mover,
    table: ExerciseTable | None,
    level: Level,
    affected: Side,
    warn: Callable[[str], None],
    *,
    on_person: bool,
) -> MotionOrder:
    """With a person, nothing is taken from a default. `affected` serves if there is no `table`."""
    device, rig, movement = mover.device, mover.rig, level.task.movement
    _check_device_suits(device, level)
    if on_person and not device.emulated:
        _check_nothing_is_guessed(mover, table)
    sides = _sides(table, rig, level, affected)
    if rig is None:
        fitted = SIDES if movement in _TWO_SIDED else sides
        rig, limits, exercise = (
            arm_preset(sides[0])
            if movement in OF_ROBOT
            else preset_for(device, _part(table, movement), fitted)
        )
        if not device.emulated:
            joints = ", ".join(f"{joint} on {joint.channel}" for joint in rig.joints)
            warn(
                f"With no --station, {device} is driven as the emulated rig is ({joints}). "
                "That can break a mechanism that is built otherwise."
            )
    else:
        exercise, limits = bench_exercise(rig, device)
    if table:
        exercise, limits = patients_exercise(table)
    elif movement == "open-hand":
        exercise, limits = with_opening(exercise, limits, rig)
    elif movement not in _TWO_SIDED:  # it keeps time with the avatar
        exercise = replace(exercise, hold_s=max(0, level.feedback.movement_s - exercise.move_s))
    if movement == "open-hand" and not (table and "mode" in table.model_fields_set):
        exercise = replace(exercise, mode="proportional")
    if level.protocol == "self-paced" and level.self_paced.calibration == "user-driven":
        warn(_HELD)
    exercise = fit_to_level(replace(exercise, sides=sides), limits, rig, level)
    return MotionOrder(device, rig, exercise, limits)


def _check_device_suits(device: ExoskeletonDevice, level: Level) -> None:
    movement = level.task.movement
    if movement == "reach":
        raise InputError(
            f"{device} cannot make the reach of {level.name}, which is for a stimulator. "
            "Play with --exoskeleton none."
        )
    if movement in OF_ROBOT and device.driver != joint_outlet.DRIVER:
        raise InputError(
            f"{device} cannot move a whole arm, as {level.name} does. Use an arm robot "
            "(--exoskeleton lsl:NAME), or --exoskeleton none."
        )
    if level.self_paced.onsets == "exoskeleton" and POSITION not in device.capabilities.senses:
        raise InputError(
            f"{level.name} finds onsets by the exoskeleton, and {device} measures no angle. "
            "Set the level's self_paced.onsets to auto."
        )


def _sides(
    table: ExerciseTable | None, rig: Rig | None, level: Level, affected: Side
) -> tuple[Side, ...]:
    worn = table.sides if table else rig.sides if rig else SIDES
    if not (sides := tuple(side for side in level.task.sides if side in worn)):
        raise InputError(
            f"The exoskeleton is on the {worn[0]} arm, and {level.name} plays the "
            f"{level.task.hands}. Add --hands {worn[0]}."
        )
    helps_one_hand = level.task.movement == "grasp" and not table and len(sides) > 1
    return (affected,) if helps_one_hand else sides


def _check_nothing_is_guessed(mover: Mover, table: ExerciseTable | None) -> None:
    if mover.rig is None:
        raise InputError(
            f"On a person, {mover.device} needs its joints from a station file. "
            "Add --station FILE, as in docs/station.md."
        )
    if table is None:
        raise InputError(
            f"{mover.device} needs the patient's range and speed. Add an [exoskeleton] table to "
            "their profile, as in docs/safety.md, or play with --exoskeleton none."
        )


def _part(table: ExerciseTable | None, movement: str) -> Part:
    if movement == "elbow":
        return "elbow"
    if table and "wrist" in table.joints and movement not in OF_DIGITS:
        return "wrist"
    return "wrist" if movement == "wrist-extension" and not table else "hand"


def preset_for(device: ExoskeletonDevice, part: Part, sides: tuple[Side, ...] = SIDES) -> Preset:
    """The emulated rig and exercise, for a device that no station describes."""
    if device.driver == joint_outlet.DRIVER:
        rig, limits, exercise = emulated_preset("maestro", EMULATED, part, sides)
        joints = ((joint.side, joint.name, joint.rest_deg) for joint in rig.joints)
        return Preset(joint_outlet.outlet_rig(joints), limits, exercise)
    if device.driver not in SERVO_EMULATORS:
        raise InputError(f"{device} needs its joints from a station file. Add --station FILE.")
    return emulated_preset(device.driver, EMULATED, part, sides)


def patients_exercise(table: ExerciseTable) -> tuple[Exercise, MotionLimits]:
    joints = table.joints.items()
    exercise = Exercise(
        {name: joint.target_deg for name, joint in joints if joint.target_deg is not None},
        tuple(side for side in SIDES if side in table.sides),
        table.mode,
        table.move_s,
        table.hold_s,
        table.assist_after_s,
        table.poses,
    )
    limits = MotionLimits(
        {name: (joint.min_deg, joint.max_deg) for name, joint in joints},
        table.max_speed_deg_s,
        table.max_current_ma,
        table.max_movement_s,
        table.min_rest_s,
        table.max_stay_s,
    )
    return exercise, limits
