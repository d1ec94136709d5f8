"""What changes for an exoskeleton when nobody is in it."""

from collections.abc import Callable
from dataclasses import replace

from regrasp.hardware.exoskeletons.dynamixel_survey import survey
from regrasp.hardware.exoskeletons.registry import ExoskeletonDevice
from regrasp.hardware.exoskeletons.rig import Rig
from regrasp.hardware.port import check_port_exists
from regrasp.hardware.safety.guard import HANDSHAKE_S
from regrasp.hardware.safety.motion_limits import Exercise, MotionLimits
from regrasp.hardware.safety.orders import MotionOrder
from regrasp.session.devices.level_exercise import ABOVE_WRIST
from regrasp.session.profile import OPEN
from regrasp.signals.movement import TARGETS

_BENCH_DEG, _BENCH_MARGIN_DEG, _BENCH_CURRENT_MA = 20, 5, 300
_BENCH_POSES = tuple(zip((15, 10, 5, 0), TARGETS, strict=True))  # degrees short of the target


def bench_exercise(rig: Rig, device: ExoskeletonDevice) -> tuple[Exercise, MotionLimits]:
    """A small movement of the joints that each fitted side has."""
    sides, targets, ranges = rig.sides, {}, {}
    for name in dict.fromkeys(joint.name for joint in rig.joints):
        rests = [joint.rest_deg for joint in rig.joints if joint.name == name]
        if len(rests) == len(sides):
            targets[name] = min(rests) + _BENCH_DEG
            top = max(targets[name], *rests)
            ranges[name] = (min(rests) - _BENCH_MARGIN_DEG, top + _BENCH_MARGIN_DEG)
    current_ma = _BENCH_CURRENT_MA if device.capabilities.current_ma else None
    poses = {target: {name: targets[name] - n for name in targets} for n, target in _BENCH_POSES}
    return Exercise(targets, sides, poses=poses), MotionLimits(ranges, max_current_ma=current_ma)


def with_opening(
    exercise: Exercise, limits: MotionLimits, rig: Rig
) -> tuple[Exercise, MotionLimits]:
    """Each digit opens from rest as far as a bench closes it."""
    digits = [j for j in exercise.joints(rig) if j.name not in ("wrist", *ABOVE_WRIST)]
    opened = {joint.name: joint.rest_deg - _BENCH_DEG for joint in digits}
    ranges = {
        name: (at - _BENCH_MARGIN_DEG, limits.range_deg[name][1]) for name, at in opened.items()
    }
    return replace(exercise, poses={OPEN: opened}), replace(limits, range_deg=ranges)


def fit_to_bench(order: MotionOrder, warn: Callable[[str], None], *, guessed: bool) -> MotionOrder:
    """A `guessed` rig of Dynamixels is cut down to those that are there."""
    order = replace(order, on_bench=True)
    if not guessed or order.device.driver != "dynamixel":
        return order
    check_port_exists(order.device.port)
    rig = survey(order.device.port, order.rig, HANDSHAKE_S)
    names = {side: {j.name for j in rig.joints if j.side == side} for side in order.sides}
    fullest = max(names.values(), key=len)
    exercise = replace(
        order.exercise,
        sides=tuple(side for side in order.sides if names[side] >= fullest),
        target_deg={name: at for name, at in order.exercise.target_deg.items() if name in fullest},
    )
    moved = ", ".join(f"{joint} on {joint.channel}" for joint in exercise.joints(rig))
    warn(f"Going by the servos that answer, these move, from where they stand now: {moved}.")
    return replace(order, rig=rig, exercise=exercise)
