"""From one channel's signal to its comodulograms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regrasp.research.analysis.masks import Mask, Stretch
from regrasp.research.analysis.pac.bands import Bins, Envelopes, FilterBank, Grid
from regrasp.research.analysis.pac.conditions import Conditions
from regrasp.research.analysis.pac.index import (
    amplitude_by_phase,
    modulation_index,
    surrogate_indices,
)
from regrasp.signals.chunk import Array

_PIECE = 2**15  # short transforms stay in the processor's cache
_OVERLAP_SETTLINGS = 2


@dataclass(frozen=True)
class Comodulogram:
    """Of one channel in one condition. `index` and `chance` are phases × amplitudes.

    `chance` is the mean over the cycle of surrogates, the signal included, so that every member is
    scaled alike. `largest` holds each surrogate's largest index over chance.
    """

    by_phase: Array
    index: Array
    chance: Array
    largest: Array


class Splitter:
    """Phases and amplitudes at the `wanted` samples. No filter runs across two `stretches`."""

    def __init__(
        self,
        grid: Grid,
        sfreq: float,
        stretches: Sequence[Stretch],
        wanted: Mask,
        notches_hz: Sequence[float] = (),
    ) -> None:
        self.grid, self.wanted = grid, wanted
        overlap = round(_OVERLAP_SETTLINGS * max(grid.settling_s, 0.75) * sfreq)
        piece = max(_PIECE - 3 * overlap, 4 * overlap)
        self._pieces = []
        for start, stop in stretches:
            for at in range(start, stop, piece):
                if (kept := at + np.flatnonzero(wanted[at : min(at + piece, stop)])).size:
                    first = max(start, kept[0] - overlap)
                    self._pieces.append((first, min(stop, kept[-1] + 1 + overlap), kept - first))
        # Pieces of like length share a bank, and with it the filters' responses.
        sizes = {_size_for(stop - start) for start, stop, _ in self._pieces}
        self._banks = {size: FilterBank(grid, sfreq, size, notches_hz) for size in sizes}

    def __call__(self, signal: Array) -> tuple[Bins, Envelopes]:
        n_kept = sum(len(kept) for *_, kept in self._pieces)
        bins = np.empty((len(self.grid.phase_hz), n_kept), np.uint8)
        envelopes = np.empty((len(self.grid.amplitude_hz), n_kept), np.float32)
        done = 0
        for start, stop, kept in self._pieces:
            part = slice(done, done + len(kept))
            bank = self._banks[_size_for(stop - start)]
            bank.split(signal[start:stop], kept, bins[:, part], envelopes[:, part])
            done += len(kept)
        return bins, envelopes


def settled_samples(stretches: Sequence[Stretch], n_samples: int, margin: int) -> Mask:
    settled = np.zeros(n_samples, bool)
    for start, stop in stretches:
        settled[start + margin : max(0, stop - margin)] = True
    return settled


def measure(
    signal: Array, splitter: Splitter, conditions: Conditions, n_surrogates: int
) -> tuple[list[Comodulogram], Array | None]:
    """A comodulogram for each condition, and the normalised contrast of movement with rest."""
    bins, envelopes = splitter(signal)
    n_bins = splitter.grid.n_bins

    def at(samples: Mask) -> tuple[Bins, Envelopes]:
        own = samples[splitter.wanted]
        if own.all():
            return bins, envelopes
        return bins.compress(own, axis=1), envelopes.compress(own, axis=1)

    found = [comodulogram(*at(each), n_bins, n_surrogates) for each in conditions.samples.values()]
    if conditions.matched is None:
        return found, None
    moving, resting = (comodulogram(*at(each), n_bins, 0).index for each in conditions.matched)
    return found, (moving - resting) / (moving + resting)


def comodulogram(bins: Bins, envelopes: Envelopes, n_bins: int, n_surrogates: int) -> Comodulogram:
    by_phase = amplitude_by_phase(bins, envelopes, n_bins)
    index = modulation_index(by_phase, axis=1)
    if not n_surrogates:
        return Comodulogram(by_phase, index, np.full(index.shape, np.nan), np.empty(0))
    surrogates = surrogate_indices(bins, envelopes, n_bins, n_surrogates)
    chance = (index + surrogates.sum(axis=0)) / (n_surrogates + 1)
    largest = np.nan_to_num(surrogates / chance).max(axis=(1, 2))
    return Comodulogram(by_phase, index, chance, largest)


def _size_for(n_samples: int) -> int:
    step = 2 ** max(int(n_samples).bit_length() - 3, 0)
    return int(-(-n_samples // step) * step)
