"""Three measures of smoothness. The last two are those of Balasubramanian et al. 2015."""

import numpy as np

from regrasp.session.devices.kinematics import kinematics
from regrasp.signals.chunk import Array

_HIGHEST_HZ, _LEAST_MAGNITUDE, _PADDING = 10.0, 0.05, 4


def speed_peaks(speed: Array) -> int | None:
    """As the score counts them: 1 for one smooth movement."""
    percent = 100 * np.cumsum(speed) / speed.sum()
    counted = kinematics({"path": list(enumerate(percent.tolist()))})
    return counted.speed_peaks if counted else None


def sparc(speed: Array, rate: float) -> float:
    """The spectral arc length: about −1.4 for a minimum-jerk movement, and lower for any other."""
    n_points = 2 ** (int(np.ceil(np.log2(len(speed)))) + _PADDING)
    magnitude = np.abs(np.fft.rfft(speed, n_points))
    magnitude = magnitude[np.fft.rfftfreq(n_points, 1 / rate) <= _HIGHEST_HZ] / magnitude.max()
    kept = magnitude[: np.flatnonzero(magnitude >= _LEAST_MAGNITUDE)[-1] + 1]
    return -float(np.hypot(1 / (len(kept) - 1), np.diff(kept)).sum())


def log_jerk(velocity: Array, rate: float) -> float:
    """The log dimensionless jerk of axes × times, negated, so that higher is smoother."""
    jerk = np.diff(velocity, 2, axis=1) * rate**2
    seconds, peak = (velocity.shape[1] - 1) / rate, np.linalg.norm(velocity, axis=0).max()
    cost = seconds**3 / peak**2 * (jerk**2).sum() / rate
    return -float(np.log(cost)) if cost > 0 else np.nan
