"""Finding faulty electrodes, in calibration and in play."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_FLAT_POWER = 1e-18  # 1 nV squared: far below any amplifier's own noise
_IDENTICAL_CORRELATION = 0.999999
_LEAST_SHARE_PRESENT = 0.9
_STUCK_S = 0.2
# Against the same channel in calibration: a hundredth, and twenty times, the amplitude.
_LEAST_POWER_RATIO, _MOST_POWER_RATIO = 1e-4, 400.0


def usual_power(covariances: Array) -> Array:
    """Each channel's median power, from trials × channels × channels."""
    return np.asarray(np.median(np.diagonal(covariances, axis1=1, axis2=2), axis=0))


def find_missing(trials: Array, ch_names: Sequence[str]) -> dict[int, str]:
    """The rows of trials × channels × samples that are often not finite while others are."""
    counts = np.isfinite(trials).sum(axis=(0, 2))
    return {
        row: f"{name} has missing samples"
        for row, name in enumerate(ch_names)
        if counts[row] < _LEAST_SHARE_PRESENT * counts.max()
    }


def find_faulty(covariances: Array, ch_names: Sequence[str]) -> dict[int, str]:
    """The rows that a fit should leave out, each with its fault in words."""
    power = usual_power(covariances)
    faults = {
        row: f"{name} is flat" for row, name in enumerate(ch_names) if power[row] < _FLAT_POWER
    }
    covariance = covariances.mean(axis=0)
    spread = np.sqrt(np.maximum(np.diag(covariance), _FLAT_POWER))
    same = np.triu(covariance / np.outer(spread, spread) > _IDENTICAL_CORRELATION, k=1)
    for first, second in zip(*np.nonzero(same), strict=True):
        faults.setdefault(int(second), f"{ch_names[second]} is a copy of {ch_names[first]}")
    return faults


def zero_missing(trials: Array, ch_names: Sequence[str]) -> tuple[Array, dict[int, str]]:
    """The trials with `find_missing`'s rows set to zero, so that they spoil no other, and those."""
    missing = find_missing(trials, ch_names)
    is_missing = np.isin(np.arange(len(ch_names)), list(missing))[:, None]
    return np.where(is_missing, 0.0, trials) if missing else trials, missing


def working_rows(
    covariances: Array, ch_names: Sequence[str], missing: dict[int, str]
) -> tuple[list[int], list[str]]:
    """The rows to fit on, and the others' faults. Refuses if there are too few."""
    faults = find_faulty(covariances, ch_names) | missing
    rows = [row for row in range(len(ch_names)) if row not in faults]
    if len(rows) < 2:
        raise InputError(
            f"Calibration needs 2 working EEG channels, and {len(rows)} of "
            f"{len(ch_names)} work. Check the electrodes and the amplifier."
        )
    return rows, list(faults.values())


class ElectrodeWatch:
    """Says when no decision should rest on the signal. `power` is calibration's, in band."""

    def __init__(self, ch_names: Sequence[str], power: Array, sfreq: float) -> None:
        self._ch_names = ch_names
        self._usual_power = power
        self._recent = SlidingWindow(len(ch_names), max(2, round(_STUCK_S * sfreq)))

    def push(self, raw: Array) -> None:
        self._recent.push(raw)

    def problem(self, filtered: Array) -> str:
        """What is wrong with the window that ends now; empty if nothing is.

        `filtered` is channels × samples, or bands × channels × samples.
        """
        energy = np.vecdot(filtered, filtered).reshape(-1, len(self._usual_power))
        total = energy[0] if len(energy) == 1 else energy.sum(axis=0)
        ratio = total / (len(energy) * filtered.shape[-1] * self._usual_power)
        recent = self._recent.samples
        is_in_range = ratio.min() >= _LEAST_POWER_RATIO and ratio.max() <= _MOST_POWER_RATIO
        if is_in_range and (recent[:, 0] != recent[:, -1]).all():  # the usual case, kept quick
            return ""
        if np.isnan(ratio).any():
            return "samples are missing"
        # A railed or frozen channel shows in the raw samples long before its window empties.
        stuck = (recent == recent[:, :1]).all(axis=1)
        for faulty, fault in (
            (stuck | (ratio < _LEAST_POWER_RATIO), "the signal is flat"),
            (ratio > _MOST_POWER_RATIO, "the signal is far larger than in calibration"),
        ):
            if faulty.any():
                return f"{fault} at {', '.join(compress(self._ch_names, faulty))}"
        return ""
