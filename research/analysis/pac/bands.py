"""The phase of slow bands and the amplitude of fast ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from regrasp.signals.chunk import Array

Bins = NDArray[np.uint8]
Envelopes = NDArray[np.float32]

_ORDER = 4
_NOTCH_HALF_WIDTH_HZ = 1.0
_RINGING_CYCLES = 3.0


@dataclass(frozen=True)
class Grid:
    """The bands' centres. Each band reaches `half_width` times its centre to either side."""

    phase_hz: Array
    amplitude_hz: Array
    half_width: float = 1 / 3
    n_bins: int = 18

    @property
    def settling_s(self) -> float:
        """How long the slowest filter rings at the edge of a signal."""
        slowest_hz = min(self.phase_hz.min(), self.amplitude_hz.min())
        return float(_RINGING_CYCLES / (3 * self.half_width * slowest_hz))


class FilterBank:
    """Two-pass Butterworth filters and the Hilbert transform, as one product for each band.

    It serves signals of up to `n_samples`, and also takes out the lines at `notches_hz`.
    """

    def __init__(
        self, grid: Grid, sfreq: float, n_samples: int, notches_hz: Sequence[float] = ()
    ) -> None:
        self._n_bins = grid.n_bins
        self._padding = round(grid.settling_s * sfreq)
        self._n_fft: int = fft.next_fast_len(n_samples + 2 * self._padding, real=True)
        hz = fft.rfftfreq(self._n_fft, 1 / sfreq)[1:]
        warped = np.tan(np.pi * np.minimum(hz / sfreq, 0.4999)).astype(np.float32)
        self._slow, self._fast = (
            [_gain(warped, centre_hz / sfreq, grid.half_width) for centre_hz in centres_hz]
            for centres_hz in (grid.phase_hz, grid.amplitude_hz)
        )
        self._notches = np.ones(len(hz))
        for line_hz in notches_hz:
            self._notches *= -np.expm1(-(((hz - line_hz) / _NOTCH_HALF_WIDTH_HZ) ** 4))

    def split(
        self, signal: Array, kept: NDArray[np.intp], bins: Bins, envelopes: Envelopes
    ) -> None:
        """Fill `bins` (phases × kept) and `envelopes` (amplitudes × kept) at the samples `kept`."""
        after = self._n_fft - len(signal) - self._padding
        padded = np.pad(signal - signal.mean(), (self._padding, after), mode="reflect")
        spectrum = (2 * fft.rfft(padded)[1:] * self._notches).astype(np.complex64)
        kept, n_bins = kept + self._padding, self._n_bins
        for row, band in zip(bins, self._analytic(spectrum, self._slow), strict=True):
            turns = np.angle(band[kept]) / (2 * np.pi) + 0.5
            row[:] = np.minimum(turns * n_bins, n_bins - 1)
        for envelope, band in zip(envelopes, self._analytic(spectrum, self._fast), strict=True):
            np.abs(band[kept], out=envelope)

    def _analytic(
        self, spectrum: NDArray[np.complex64], gains: list[NDArray[np.float32]]
    ) -> Iterator[NDArray[np.complex64]]:
        for gain in gains:
            one_sided = np.zeros(self._n_fft, np.complex64)
            one_sided[1 : len(spectrum) + 1] = spectrum * gain
            yield fft.ifft(one_sided, overwrite_x=True)


def _gain(warped: NDArray[np.float32], centre: float, half_width: float) -> NDArray[np.float32]:
    """The squared response of a digital Butterworth band-pass. `centre` is in cycles a sample."""
    low, high = np.tan(np.pi * centre * (1 + half_width * np.array([-1, 1]))).tolist()
    detuning = (warped - low * high / warped) / (high - low)
    squared = np.minimum(detuning**2, 1e3)  # keeps the far tails within single precision
    gain: NDArray[np.float32] = 1 / (1 + (squared**2) ** (_ORDER // 2))
    return gain
