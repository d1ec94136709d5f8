"""Tort's modulation index over a grid, and over its two-block surrogates."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from regrasp.research.analysis.pac.bands import Bins, Envelopes
from regrasp.signals.chunk import Array

_SAMPLES_AT_ONCE = 2**15


def modulation_index(mean_amplitudes: Array, axis: int = -1) -> Array:
    """How far the mean amplitudes of the phase bins, along `axis`, are from even: 0 to 1."""
    n_bins = mean_amplitudes.shape[axis]
    shares = mean_amplitudes / mean_amplitudes.sum(axis=axis, keepdims=True)
    divergence: Array = special.xlogy(shares, shares * n_bins).sum(axis=axis)
    return divergence / float(np.log(n_bins))


def amplitude_by_phase(bins: Bins, envelopes: Envelopes, n_bins: int) -> Array:
    """The mean amplitudes, phases × bins × amplitudes. NaN where a bin is empty."""
    sums = np.zeros((len(bins) * n_bins, len(envelopes) + 1))
    first_rows = np.arange(len(bins), dtype=np.int32) * n_bins
    for start in range(0, bins.shape[1], _SAMPLES_AT_ONCE):
        part = slice(start, start + _SAMPLES_AT_ONCE)
        rows = (bins[:, part].T + first_rows).ravel()
        columns = np.arange(0, len(rows) + 1, len(bins), dtype=np.int32)
        ones = np.ones(len(rows), np.float32)
        members = sparse.csc_array((ones, rows, columns), shape=(len(sums), len(columns) - 1))
        sums[:, :-1] += members @ envelopes[:, part].T
        sums[:, -1] += np.bincount(rows, minlength=len(sums))
    return _means(sums).reshape(len(bins), n_bins, -1)


def surrogate_indices(bins: Bins, envelopes: Envelopes, n_bins: int, n_surrogates: int) -> Array:
    """The index once the amplitudes are cut in two and swapped: surrogates × phases × amplitudes.

    The cuts are evenly spaced. With the signal as it is they then form a cycle, which makes the
    test exact, and lets one circular correlation over the blocks between cuts give them all.
    """
    n_blocks = n_surrogates + 1
    block = -(-bins.shape[1] // n_blocks)
    dft = np.fft.rfft(np.eye(n_blocks), axis=0)
    # As real numbers, so that a real matrix product gives the complex spectra.
    forward = np.ascontiguousarray(dft.T, np.complex64).view(np.float32)
    cross = np.zeros((len(dft), len(bins) * n_bins, len(envelopes) + 1), np.complex64)
    step = max(1, _SAMPLES_AT_ONCE // n_blocks)
    for start in range(0, block, step):
        offsets = np.arange(start, min(start + step, block))
        samples = offsets[:, None] + block * np.arange(n_blocks)
        phase = _bin_spectra(bins, samples, n_bins, forward)
        cross += phase @ _envelope_spectra(envelopes, samples, forward).conj().transpose(0, 2, 1)
    indices = np.empty((n_surrogates, len(bins), len(envelopes)))
    for row, spectra in enumerate(np.split(cross, len(bins), axis=1)):
        sums = np.fft.irfft(spectra.astype(complex), n_blocks, axis=0)[1:]
        indices[:, row] = modulation_index(_means(sums), axis=1)
    return indices


def _bin_spectra(
    bins: Bins, samples: NDArray[np.intp], n_bins: int, forward: Envelopes
) -> NDArray[np.complex64]:
    """Of membership in each bin, across the blocks: frequencies × (phases × bins) × offsets."""
    offsets, blocks = np.nonzero(samples < bins.shape[1])
    own = bins[:, samples[offsets, blocks]] + np.arange(len(bins))[:, None] * n_bins
    rows = (own * len(samples) + offsets).ravel()
    shape = len(bins) * n_bins * len(samples), len(forward)
    ones = np.ones(len(rows), np.float32)
    members = sparse.csr_array((ones, (rows, np.tile(blocks, len(bins)))), shape=shape)
    return _by_frequency(members @ forward, len(samples))


def _envelope_spectra(
    envelopes: Envelopes, samples: NDArray[np.intp], forward: Envelopes
) -> NDArray[np.complex64]:
    """Likewise of each envelope, and last of a row that counts: the last block may be short."""
    values = np.ones((len(envelopes) + 1, *samples.shape), np.float32)
    values[:-1] = envelopes.take(samples, axis=1, mode="clip")
    values *= samples < envelopes.shape[1]
    return _by_frequency(values.reshape(-1, len(forward)) @ forward, len(samples))


def _by_frequency(products: Envelopes, n_offsets: int) -> NDArray[np.complex64]:
    spectra = np.ascontiguousarray(products.view(np.complex64).T)
    return spectra.reshape(len(spectra), -1, n_offsets)


def _means(sums_then_counts: Array) -> Array:
    sums, counts = sums_then_counts[..., :-1], sums_then_counts[..., -1:]
    return np.maximum(sums, 0) / np.where(counts > 0.5, counts, np.nan)
