"""What a level's movement makes of a patient's exercise: which joints move, and where to."""

from collections.abc import Collection
from dataclasses import replace

from regrasp.hardware.exoskeletons.rig import Rig
from regrasp.hardware.safety.motion_limits import Exercise, MotionLimits
from regrasp.levels.schema import Level
from regrasp.session.classes import repertoire_of
from regrasp.session.profile import OPEN
from regrasp.signals.errors import InputError
from regrasp.signals.movement import ARM_JOINTS, EXTEND, FLEX

OF_DIGITS = ("grasp", "open-hand", "grips", "take")
OF_ROBOT = ("targets", "free-arm")
ABOVE_WRIST = ("elbow", "x", "y", "forearm", "pronation")
# How far the thumb, the index and any other finger go, as shares of the way to the closed hand.
_GRIPS = {"pinch": (1, 1, 0), "key": (1, 0.5, 0.5), "cylinder": (1, 1, 1), "point": (0.5, 0, 1)}


def fit_to_level(exercise: Exercise, limits: MotionLimits, rig: Rig, level: Level) -> Exercise:
    """`exercise` has every joint and pose that the patient has. Raises if one is lacking."""
    movement = level.task.movement
    plain = replace(exercise, poses={}, watched=level.protocol == "self-paced")
    if movement == "free-arm":
        ends = {name: high for name, (_, high) in limits.range_deg.items() if name in ARM_JOINTS}
        _need(ends, level, f"a range for any of {', '.join(ARM_JOINTS)}")
        return replace(plain, target_deg=ends, course="steered", mode="triggered")
    if movement == "targets":
        return _with_poses(plain, {t: _pose(exercise, t, level) for t in _actions(level)})
    if movement == "open-hand":
        return replace(plain, target_deg=_pose(exercise, OPEN, level))
    if movement == "elbow":
        return _alternating(plain, level)
    idle = (*ABOVE_WRIST, "wrist") if movement == "grips" else ABOVE_WRIST
    targets = {name: at for name, at in exercise.target_deg.items() if name not in idle}
    if movement in OF_DIGITS:
        _need(targets.keys() - {"wrist"}, level, "a target_deg for a finger or the thumb")
    _need(targets, level, "a target_deg for the wrist or a finger")
    if movement != "grips":
        return replace(plain, target_deg=targets)
    rests = {joint.name: joint.rest_deg for joint in exercise.joints(rig)}
    poses = {
        grip: dict(exercise.poses.get(grip) or _usual_grip(grip, targets, rests))
        for grip in _actions(level)
    }
    return _with_poses(plain, poses)


def _actions(level: Level) -> tuple[str, ...]:
    return repertoire_of(level).actions


def _with_poses(exercise: Exercise, poses: dict[str, dict[str, float]]) -> Exercise:
    """Only the joints that some pose moves are powered."""
    angles = {name: angle for pose in poses.values() for name, angle in pose.items()}
    return replace(exercise, target_deg=angles, poses=poses)


def _pose(exercise: Exercise, name: str, level: Level) -> dict[str, float]:
    _need(exercise.poses.get(name, {}), level, f"the angles of poses.{name}")
    return dict(exercise.poses[name])


def _usual_grip(grip: str, closed: dict[str, float], rests: dict[str, float]) -> dict[str, float]:
    thumb, index, other = _GRIPS[grip]
    shares = {name: {"thumb": thumb, "index": index}.get(name, other) for name in closed}
    return {
        name: (1 - share) * rests.get(name, 0) + share * closed[name]
        for name, share in shares.items()
        if share
    }


def _alternating(exercise: Exercise, level: Level) -> Exercise:
    flexed = {name: at for name, at in exercise.target_deg.items() if name == "elbow"}
    _need(flexed, level, "a target_deg for the elbow")
    if exercise.takes_s > (allowed_s := level.feedback.movement_s):
        raise InputError(
            f"The elbow takes {exercise.takes_s:g} s to its target, and {level.name} allows "
            f"{allowed_s:g} s. Raise the level's feedback.movement_s, or lower move_s."
        )
    return replace(exercise, target_deg=flexed, poses={FLEX: flexed, EXTEND: {}}, course="one-way")


def _need(found: Collection[str], level: Level, what: str) -> None:
    if not found:
        raise InputError(
            f"The exoskeleton cannot make the movement of {level.name} ({level.task.movement}): "
            f"that needs {what}. See [exoskeleton] in the profile and the station's joints, or "
            "play with --exoskeleton none."
        )
