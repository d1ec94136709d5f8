"""From a trial's EEG and EMG to `cbpt`'s indices, and to whether each arm moved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.electrodes import ElectrodeWatch
from regrasp.decoding.emg.coactivation import band_passed, cbpt
from regrasp.decoding.emg.windows import amplitude
from regrasp.decoding.plain import Plain
from regrasp.signals.chunk import Array

_LEAST_BASELINE_S = 0.5


@dataclass(frozen=True)
class Montage(Plain):
    pairs: NDArray[np.intp]  # each the row of an EEG site and that of a muscle
    span: NDArray[np.intp]  # the samples that are correlated
    eeg_power: Array  # for each pair, in band, as usual in calibration
    emg_power: Array  # the same, while the muscle works
    emg_quiet: Array  # and its amplitude while it does not


@dataclass(frozen=True)
class Measures:
    """One value for each pair."""

    indices: Array
    emg_size: Array
    emg_before: Array  # its amplitude before the cue; zero if that was not seen


@dataclass(frozen=True)
class Reader:
    montage: Montage
    ch_names: Sequence[str]
    sfreq: float
    cue: int
    eeg_band_hz: Sequence[float]
    emg_band_hz: Sequence[float]

    def watch(self) -> ElectrodeWatch:
        """Of the rows `pairs.T.ravel()`."""
        montage = self.montage
        names = [self.ch_names[row] for row in montage.pairs.T.ravel().tolist()]
        return ElectrodeWatch(names, np.hstack([montage.eeg_power, montage.emg_power]), self.sfreq)

    def measure(self, trial: Array) -> Measures | str:
        """Or what is wrong with the trial. No sample after the span has a say."""
        (start, stop), (sites, muscles) = self.montage.span.tolist(), self.montage.pairs.T
        if trial.shape[1] < stop:
            return "samples are missing"
        eeg = band_passed(trial[sites, :stop], self.eeg_band_hz, self.sfreq)
        emg = band_passed(trial[muscles, :stop], self.emg_band_hz, self.sfreq)
        watch = self.watch()
        watch.push(trial[self.montage.pairs.T.ravel(), :stop])
        if problem := watch.problem(np.vstack([eeg, emg])[:, start:]):
            return problem
        before = emg[:, : min(self.cue, start)]
        before = before[:, np.isfinite(before[0])]
        is_seen = before.shape[1] >= _LEAST_BASELINE_S * self.sfreq
        return Measures(
            cbpt(eeg, emg, (start, stop), self.sfreq),
            amplitude(emg[:, start:]),
            amplitude(before) if is_seen else np.zeros(len(emg)),
        )
