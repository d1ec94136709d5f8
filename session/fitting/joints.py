"""The joints whose range can be set, and the slow movements that try it."""

from collections.abc import Collection
from dataclasses import replace

from regrasp.hardware.exoskeletons.rig import Joint, Rig
from regrasp.hardware.exoskeletons.trajectory import shortest_duration_s
from regrasp.hardware.safety.motion_presets import Part
from regrasp.hardware.safety.orders import MotionOrder
from regrasp.session.devices.motion_orders import patients_exercise, preset_for
from regrasp.session.fitting.probes import JointProbe, pose_key
from regrasp.session.profile import OPEN, ExerciseTable
from regrasp.session.wiring import Mover
from regrasp.signals.errors import InputError

SLOW_DEG_S = 15.0  # at the fastest point, unless the longest movement is too short for that
_STAY_S = 1.0


def part_of(joints: Collection[str]) -> Part:
    """Which emulated rig has these joints."""
    return "elbow" if "elbow" in joints else "wrist" if "wrist" in joints else "hand"


def rig_of(mover: Mover, joints: Collection[str]) -> Rig:
    if mover.rig:
        return mover.rig
    if not mover.device.emulated:
        raise InputError("The exoskeleton's joints are not known. Add them on the Station page.")
    return preset_for(mover.device, part_of(joints)).rig


def angles_to_try(order: MotionOrder, joint: Joint) -> list[float]:
    """Its target, and the ends of its range."""
    angles = {order.exercise.target_deg[joint.name], *order.limits.range_deg[joint.name]}
    return sorted(angles - {joint.rest_deg})


def exercise_order(mover: Mover, table: ExerciseTable) -> MotionOrder:
    """The patient's exercise on this device's joints, checked as play would check it."""
    rig = rig_of(mover, table.joints)
    fitted = {joint.name for joint in rig.joints}
    ranges = {name: joint for name, joint in table.joints.items() if name in fitted}
    if not ranges:
        raise InputError("The saved range is for other joints than this exoskeleton has.")
    exercise, limits = patients_exercise(table.model_copy(update={"joints": ranges, "poses": {}}))
    order = MotionOrder(mover.device, rig, exercise, limits)
    order.check()
    if opened := table.poses.get(OPEN):
        replace(order, exercise=replace(exercise, poses={OPEN: opened})).check()
    return order


def joint_probe(mover: Mover, table: ExerciseTable) -> JointProbe:
    """One joint at a time, to its target or to an end of its range."""
    order = exercise_order(mover, table)
    poses, farthest_deg = {}, 0.0
    for joint in order.exercise.joints(order.rig):
        for angle in angles_to_try(order, joint):
            poses[pose_key(joint.side, joint.name, angle)] = {joint.name: angle}
            farthest_deg = max(farthest_deg, abs(angle - joint.rest_deg))
    slow_s = shortest_duration_s(farthest_deg, min(SLOW_DEG_S, 0.9 * table.max_speed_deg_s))
    move_s = max(table.move_s, min(slow_s, table.max_movement_s))
    exercise = replace(
        order.exercise, mode="triggered", move_s=move_s, hold_s=_STAY_S, poses=poses, watched=True
    )
    probe = JointProbe(replace(order, exercise=exercise))
    probe.check()
    return probe
