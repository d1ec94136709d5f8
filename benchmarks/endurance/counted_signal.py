"""Made-up EEG that follows the cues, with a last channel that numbers its samples."""

from dataclasses import dataclass

import mne
import numpy as np

from regrasp.research.loading import Session
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array

SFREQ = 512.0
_EEG = tuple(mne.channels.make_standard_montage("biosemi64").ch_names)
LAYOUT = Layout((*_EEG, "Counter"), ("eeg",) * len(_EEG) + ("misc",), SFREQ)
BYTES_PER_S = SFREQ * 8 * (len(LAYOUT.ch_names) + 2)  # in a recording, with the stamps
_SITES = {"left": "C4", "right": "C3"}
_RHYTHM_HZ = {"left": 10.5, "right": 11.5}


class CountedSignal:
    """Noise, and a rhythm for each hand that fades while that hand is the `cue`."""

    def __init__(self, layout: Layout = LAYOUT) -> None:
        self.layout = layout
        self.cue: str | None = None
        self.count = 0
        self._rng = np.random.default_rng(0)

    def take(self, n_samples: int) -> Array:
        """Channels × samples, in volts."""
        numbers = np.arange(self.count, self.count + n_samples)
        self.count += n_samples
        data = self._rng.normal(0, 1e-5, (len(self.layout.ch_names), n_samples))
        for side, name in _SITES.items():
            row = self.layout.ch_names.index(name)
            size = 2e-6 if side == self.cue else 1.5e-5
            data[row] += size * np.sin(2 * np.pi * _RHYTHM_HZ[side] * numbers / self.layout.sfreq)
        data[-1] = numbers
        return data


def counter_of(session: Session) -> Array:
    return np.concatenate([block[-1].copy() for block in session.blocks()])


@dataclass(frozen=True)
class Tally:
    """Of a recording's counter. `n_misplaced` are repeated, out of order or unreadable."""

    first: int
    last: int
    n_samples: int
    n_lost: int
    n_misplaced: int

    @classmethod
    def of(cls, counter: Array) -> "Tally":
        numbers = counter[np.isfinite(counter)]
        highest_before = np.maximum.accumulate(numbers)[:-1]
        n_in_order = 1 + int((numbers[1:] > highest_before).sum())
        first, last = int(numbers.min()), int(numbers.max())
        n_lost = last - first + 1 - len(np.unique(numbers))
        return cls(first, last, len(counter), n_lost, len(counter) - n_in_order)

    @property
    def is_whole(self) -> bool:
        return not (self.n_lost or self.n_misplaced)

    def __str__(self) -> str:
        return f"{self.n_lost} lost and {self.n_misplaced} repeated of {self.n_samples:,}"
