"""Range and smoothness of a limb, from the angles that an exoskeleton measured."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.signal import find_peaks

_FEWEST_ANGLES = 5
_LEAST_RANGE_DEG = 2.0  # below it, the peaks are those of the sensor's steps
_PROMINENCE = 0.15  # of the top speed


class Kinematics(NamedTuple):
    joint: str
    range_deg: float
    speed_peaks: int | None  # 1 for one smooth movement; more for one made in jerks


def kinematics(angles: Mapping[str, Sequence[tuple[float, float]]]) -> Kinematics | None:
    """Of the joint that went furthest. `angles` has each joint's times and degrees."""
    paths = {name: np.array(path).T for name, path in angles.items() if len(path) > 1}
    if not paths:
        return None
    joint = max(paths, key=lambda name: float(np.ptp(paths[name][1])))
    times, degrees = paths[joint]
    range_deg = round(float(np.ptp(degrees)), 1)
    if len(times) < _FEWEST_ANGLES or range_deg < _LEAST_RANGE_DEG:
        return Kinematics(joint, range_deg, None)
    speeds = np.pad(np.abs(np.diff(degrees) / np.diff(times)), 1)
    peaks, _ = find_peaks(speeds, prominence=_PROMINENCE * speeds.max())
    return Kinematics(joint, range_deg, len(peaks))
