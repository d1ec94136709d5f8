"""Endless Gaussian noise of a chosen spectrum, made block by block."""

import numpy as np

from regrasp.signals.chunk import Array

KNEE_HZ = 0.5


class ShapedNoise:
    """Independent rows of noise that run on without a seam from one block to the next.

    `shapes` is rows × frequencies: relative amplitudes at the `block_frequencies`.
    Every row has unit variance.
    """

    def __init__(self, shapes: Array, rng: np.random.Generator) -> None:
        kernels = np.fft.fftshift(np.fft.irfft(shapes), axes=1)
        self._length = kernels.shape[1]
        kernels *= np.hanning(self._length)
        kernels /= np.linalg.norm(kernels, axis=1, keepdims=True)
        self._response = np.fft.rfft(kernels, 2 * self._length)
        self._rng = rng
        self._white = rng.standard_normal(kernels.shape)

    def next_block(self) -> Array:
        """Rows × samples, by overlap-save filtering of white noise."""
        earlier, self._white = self._white, self._rng.standard_normal(self._white.shape)
        spectrum = np.fft.rfft(np.hstack([earlier, self._white]))
        return np.fft.irfft(spectrum * self._response)[:, self._length :]


def block_frequencies(block_length: int, sfreq: float) -> Array:
    return np.asarray(np.fft.rfftfreq(block_length, 1 / sfreq), dtype=float)


def peak(frequencies: Array, centre_hz: float, width_hz: float) -> Array:
    """A bell whose power has the standard deviation `width_hz`."""
    return np.exp(-(((frequencies - centre_hz) / width_hz) ** 2) / 4)


def one_over_f(frequencies: Array, exponent: float, knee_hz: float = KNEE_HZ) -> Array:
    """Power that is level below the knee and falls as 1/f**exponent above it."""
    return np.asarray((knee_hz**2 + frequencies**2) ** (-exponent / 4))


def band(frequencies: Array, low_hz: float, high_hz: float) -> Array:
    """A pass band with soft edges."""
    rising = (frequencies / low_hz) ** 4
    return np.asarray(np.sqrt(rising / (1 + rising) / (1 + (frequencies / high_hz) ** 4)))


class Waver:
    """Rows of slow, irregular change with unit variance, known for any time: sums of sines."""

    _SINES = 12

    def __init__(self, rows: int, rng: np.random.Generator, highest_hz: float = 0.6) -> None:
        self._rates = 2 * np.pi * rng.uniform(0.05, highest_hz, (rows, self._SINES, 1))
        self._phases = rng.uniform(0, 2 * np.pi, self._rates.shape)

    def at(self, times: Array) -> Array:
        sines = np.sin(self._rates * times + self._phases)
        return np.asarray(sines.sum(axis=1) * (2 / self._SINES) ** 0.5)
