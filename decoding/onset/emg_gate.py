"""The muscle's confirmation of a detection in the EEG (Bhagat et al. 2016)."""

import numpy as np
from scipy.linalg import null_space

from regrasp.decoding.onset.blocks import Blocks, Memory, quantile
from regrasp.decoding.onset.filters import MAINS_HZ, Cascade, butterworth
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_BAND_HZ = (30.0, 200.0)
_LEAST_SFREQ = 150.0
_N_BLOCKS = 6  # the paper's 300 ms
_N_LOUD = 4  # of them: a pop or a heartbeat fills fewer
_RESTING_SHARE, _OVER_REST = 0.2, 3.0


class MuscleLevel:
    """Each channel's RMS in each block, at 30–200 Hz and without the mains.

    The hum is fitted and taken out block by block, for a notch would ring on after a pop.
    """

    def __init__(self, sfreq: float, n_channels: int) -> None:
        if sfreq < _LEAST_SFREQ:
            raise InputError(
                f"EMG needs a rate of {_LEAST_SFREQ:g} Hz or more, and the signal's is "
                f"{sfreq:g} Hz. Raise the amplifier's rate, or do without the EMG."
            )
        if sfreq > 2.4 * _BAND_HZ[1]:
            band = butterworth(4, _BAND_HZ, "bandpass", sfreq)
        else:
            band = butterworth(4, _BAND_HZ[0], "highpass", sfreq)
        # One filter each, so that a gap in one channel spares the others.
        self._bands = [Cascade(sfreq, band) for _ in range(n_channels)]
        self._raw, self._filtered = Blocks(sfreq), Blocks(sfreq)
        self.block = self._raw.length
        self._hum_free = [_free_of(hz, np.arange(self.block) / sfreq, sfreq) for hz in MAINS_HZ]

    def __call__(self, data: Array) -> list[Array]:
        """For each block that `data` completes. NaN for a channel that is missing or flat."""
        filtered = np.vstack([band(row[None]) for band, row in zip(self._bands, data, strict=True)])
        levels = []
        for raw, block in zip(self._raw(data), self._filtered(filtered), strict=True):
            powers = [np.square(block @ basis).mean(axis=1) for basis in self._hum_free]
            is_flat = (raw == raw[:, :1]).all(axis=1)
            levels.append(np.where(is_flat, np.nan, np.sqrt(np.minimum(*powers))))
        return levels


class EmgGate:
    """Active while any channel's RMS is well above its rest for most of the last 300 ms."""

    def __init__(self, sfreq: float, n_channels: int) -> None:
        if n_channels < 1:
            raise InputError("The EMG gate has no EMG channel. Add one, or do without the gate.")
        self.active = False
        self.last_active: int | None = None  # the count of samples pushed when it last was
        self._levels, self._memory = MuscleLevel(sfreq, n_channels), Memory(n_channels)
        self._recent = SlidingWindow(n_channels, _N_BLOCKS)
        self._count = 0

    def push(self, data: Array) -> None:
        """Take the next channels × samples."""
        for level in self._levels(np.asarray(data, dtype=float)):
            self._count += self._levels.block
            self._recent.push(level[:, None])
            recent = self._recent.samples
            is_whole = np.isfinite(recent).all(axis=1)
            held = np.where(is_whole, np.sort(recent, axis=1)[:, -_N_LOUD], np.nan)
            self._memory.add(np.sqrt(np.square(recent).mean(axis=1)))
            threshold = _OVER_REST * quantile(self._memory.values, _RESTING_SHARE)
            self.active = bool((held > threshold).any())
            if self.active:
                self.last_active = self._count


class Confirmation:
    """A detection counts once the muscle is active, if that is within `within` of it.

    Times are in any one unit. Detections that wait for the same activity count as one.
    """

    def __init__(self, within: float) -> None:
        self._within, self._deadline = within, -np.inf

    def update(self, now: float, detected: bool, active: bool) -> bool:
        """Whether a detection counts as of `now`."""
        if detected:
            self._deadline = now + self._within
        if not (active and now <= self._deadline):
            return False
        self._deadline = -np.inf
        return True


def _free_of(mains_hz: float, times: Array, sfreq: float) -> Array:
    """Samples × the directions in which a block has no hum, even one that is a little off tune."""
    harmonics = np.arange(mains_hz, min(sfreq / 2, 1.25 * _BAND_HZ[1]), mains_hz)
    waves = np.exp(2j * np.pi * harmonics[:, None] * times)
    waves = np.vstack((waves, waves[0] * times / times[-1]))
    return np.asarray(null_space(np.vstack((waves.real, waves.imag))))
