"""The EMG electrodes that a model rests on: which work, how large they are, and when one fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.electrodes import find_faulty, find_missing
from regrasp.decoding.emg.windows import Windowing, amplitude, cut_windows
from regrasp.decoding.plain import Plain
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

SOUND, MISSING, FLAT, LOUD = range(4)
_WORDS = {
    MISSING: "samples are missing",
    FLAT: "the signal is flat",
    LOUD: "the signal is far larger than in calibration",
}
_MOST_TIMES_PEAK = 10.0
_PEAK_QUANTILE = 0.99
_SILENT_SHARE = 0.002  # of windows: a coarse converter shows a resting muscle as flat

Faults = NDArray[np.intp]  # windows × channels


@dataclass(frozen=True)
class Muscles(Plain):
    picks: NDArray[np.intp]  # the rows that are decoded, in the order of their names
    usual: Array  # their median amplitude in calibration
    peak: Array  # a high one, in units of `usual`
    may_be_flat: NDArray[np.bool_]

    @classmethod
    def fit(
        cls, stretches: Sequence[Array], ch_names: Sequence[str], windowing: Windowing, length: int
    ) -> tuple[Self, list[str]]:
        """Also the faults of the electrodes that are left out. Refuses if none works."""
        raw = np.concatenate([cut_windows(each, length, length) for each in stretches])
        faults = find_missing(raw, ch_names)
        raw[:, list(faults)] = 0
        windows = windowing.filtered(raw[np.isfinite(raw).all(axis=(1, 2))])
        if not len(windows):
            raise InputError(
                f"The calibration has no {length / windowing.sfreq:g} s without missing samples. "
                "Check the electrodes and the connection, and calibrate again."
            )
        sizes = amplitude(windows)
        covariance = np.tensordot(windows, windows, axes=((0, 2), (0, 2))) / sizes[:, 0].size
        faults = find_faulty(covariance[None] / length, ch_names) | faults
        rows = [row for row in range(len(ch_names)) if row not in faults]
        if not rows:
            raise InputError(
                f"Calibration needs a working EMG channel, and 0 of {len(ch_names)} work. "
                "Check the electrodes and the amplifier."
            )
        rows.sort(key=lambda row: (len(name := canonical(ch_names[row])), name))
        sizes = sizes[:, rows]
        usual = np.array([np.median(each[each > 0]) for each in sizes.T])
        peak = np.maximum(np.quantile(sizes, _PEAK_QUANTILE, axis=0) / usual, 1)
        # Windows that are flat on all channels are a dropout, unless there is only one.
        alive = sizes[sizes.any(axis=1)] if len(rows) > 1 else sizes
        may_be_flat = (alive == 0).mean(axis=0) > _SILENT_SHARE
        return cls(np.array(rows), usual, peak, may_be_flat), list(faults.values())

    def read(self, raw: Array, windowing: Windowing) -> tuple[Array, Faults]:
        """Windows of all rows become filtered ones of `picks`, in units of `usual`.

        A faulty channel comes out as zeros.
        """
        windows = windowing.filtered(raw[:, self.picks]) / self.usual[:, None]
        sizes = amplitude(windows)
        # A muscle that rested through calibration may yet work as hard as the others did.
        limit = _MOST_TIMES_PEAK * np.maximum(self.peak, np.median(self.peak))
        found = [np.isnan(sizes), (sizes == 0) & ~self.may_be_flat, sizes > limit]
        faults = np.select(found, [MISSING, FLAT, LOUD], SOUND)
        windows[faults != SOUND] = 0
        return windows, faults

    def problem(self, faults: Faults, ch_names: Sequence[str]) -> str:
        """One window's faults in words; empty if it has none."""
        names = [str(ch_names[row]) for row in self.picks]
        for fault, words in _WORDS.items():
            if (at := faults == fault).any():
                return words if at.all() else f"{words} at {', '.join(compress(names, at))}"
        return ""
