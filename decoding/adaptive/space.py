"""The signal space of one person: channels, bands and spatial filters, found without labels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.adaptive import montage, screening
from regrasp.decoding.adaptive.bank import FilterBank, bands_for
from regrasp.decoding.adaptive.geometry import inverse_root, transposed
from regrasp.decoding.adaptive.grid import Grid
from regrasp.decoding.electrodes import find_faulty, find_missing
from regrasp.signals.chunk import Array, Mask
from regrasp.signals.errors import InputError

_SURVEYED_TRIALS = 48
_FLOOR = 0.3  # of the median eigenvalue: keeps average-referenced and bridged data invertible
_NOISY_RATIO = 200.0  # of a channel's power to the median channel's
_MOST_UNPLACED_COMPONENTS = 20


@dataclass(frozen=True)
class Space:
    picks: NDArray[np.intp]  # the rows that are decoded
    bands: Array  # the rhythms' bands, then the muscle band
    usual: Array  # all bands × picks: the usual power
    reference: Array  # rhythms × picks × picks: the usual covariance
    filters: Array  # rhythms × components × picks; they whiten `reference`
    prior: montage.Prior
    placed: bool  # whether the channels' names give their places
    working: NDArray[np.intp]  # the rows without a fault
    maps: Array  # rhythms × working × components: each component's share in each channel

    @property
    def n_components(self) -> int:
        return int(self.filters.shape[1])

    def standing_in(self, bad: Mask) -> tuple[Array, Array]:
        """Filters that estimate the bad channels from the others, and the covariance they miss.

        Adding that covariance keeps a lost channel from looking like a loss of power.
        """
        good, reference = ~bad, self.reference
        cross = reference[:, good][:, :, bad]
        estimate = np.linalg.solve(reference[:, good][:, :, good], cross).swapaxes(1, 2)
        lost = self.filters[:, :, bad]
        missed = lost @ (reference[:, bad][:, :, bad] - estimate @ cross) @ transposed(lost)
        return self.filters[:, :, good] + lost @ estimate, missed


def survey(
    trials: Array, ch_names: Sequence[str], sfreq: float, grid: Grid
) -> tuple[Space, list[str]]:
    """The space of these trials, and the faults of the electrodes that it leaves out."""
    places = montage.positions(ch_names)
    placed = montage.are_known(places)
    bands = bands_for(sfreq, len(montage.sensorimotor(places)) if placed else len(ch_names))
    faults = find_missing(trials, ch_names)
    windows = _window_covariances(trials, list(faults), bands, sfreq, grid)
    power = np.diagonal(windows, axis1=2, axis2=3)
    usual = screening.usual_power(power, bands)
    clean = ~screening.too_many(screening.are_loud(power / usual, bands))
    covariance = _mean_covariance(windows[clean if clean.any() else ~clean, :-1])
    faults = _noisy(usual, ch_names) | find_faulty(covariance.sum(0)[None], ch_names) | faults
    faults |= _often_dead(power, ch_names, faults)

    working = np.array([row for row in range(len(ch_names)) if row not in faults], dtype=np.intp)
    if len(working) < 2:
        raise InputError(
            f"Calibration needs 2 working EEG channels, and {len(working)} of {len(ch_names)} "
            f"work ({'; '.join(list(faults.values())[:4])}). "
            "Check the electrodes and the amplifier."
        )
    picks = working[montage.sensorimotor(places[working])] if placed else working
    reference = covariance[:, picks][:, :, picks]
    floor = _FLOOR * np.median(np.linalg.eigvalsh(reference), axis=1)
    floor = np.maximum(floor, 1e-6 * np.trace(reference, axis1=1, axis2=2))
    reference = reference + floor[:, None, None] * np.eye(len(picks))
    prior = montage.prior_for(places[picks]) if placed else _unplaced_prior(reference)
    filters = prior.basis.T @ inverse_root(reference)
    spread = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))[:, working, None]
    maps = covariance[:, working][:, :, picks] @ transposed(filters) / spread
    space = Space(picks, bands, usual[:, picks], reference, filters, prior, placed, working, maps)
    return space, [faults[row] for row in sorted(faults)]


def _window_covariances(
    trials: Array, missing: list[int], bands: Array, sfreq: float, grid: Grid
) -> Array:
    """Windows × bands × channels × channels, side by side through a spread of the trials."""
    n_surveyed = min(len(trials), _SURVEYED_TRIALS)
    ends = [
        *grid.baseline_ends[::2],
        *range(grid.end(0), trials.shape[2] - grid.cue + 1, grid.window),
    ]
    windows = []
    for index in np.linspace(0, len(trials) - 1, n_surveyed).round().astype(int):
        trial = trials[index].copy()
        trial[missing] = 0.0
        filtered = FilterBank(bands, sfreq, len(trial))(trial)
        spans = (slice(grid.cue + end - grid.window, grid.cue + end) for end in ends)
        whole = (filtered[:, :, span] for span in spans if np.isfinite(trial[:, span]).all())
        windows += [samples @ transposed(samples) / grid.window for samples in whole]
    if not windows:
        raise InputError(
            "The calibration trials have no stretch without missing samples. "
            "Check the signal, and that the cues last for a second or more."
        )
    return np.array(windows)


def _mean_covariance(windows: Array) -> Array:
    """Each window weighs the same, so that no burst can shape the filters."""
    power = np.trace(windows, axis1=2, axis2=3) + np.finfo(float).tiny
    shares = np.einsum("wb,wbij->bij", np.median(power, axis=0) / power, windows)
    return np.asarray(shares / len(windows))


def _noisy(usual: Array, ch_names: Sequence[str]) -> dict[int, str]:
    power = usual.sum(axis=0)
    typical = np.quantile(power, 0.5, method="higher")
    return {
        row: f"{name} is noisy"
        for row, name in enumerate(ch_names)
        if power[row] > _NOISY_RATIO * typical > 1e-200
    }


def _often_dead(power: Array, ch_names: Sequence[str], known: dict[int, str]) -> dict[int, str]:
    """Channels that went flat part of the way through, whose usual power would be none."""
    low, high = np.quantile(power.sum(axis=1), (0.25, 0.9), axis=0)
    dead = low < 1e-4 * high
    if screening.too_many(dead):  # it is the loud part that is amiss
        return {}
    return {r: f"{name} is flat" for r, name in enumerate(ch_names) if dead[r] and r not in known}


def _unplaced_prior(reference: Array) -> montage.Prior:
    """With no places to go by: the strongest components, none of them favoured."""
    shares = reference / np.trace(reference, axis1=1, axis2=2)[:, None, None]
    basis = np.linalg.eigh(shares.mean(axis=0))[1][:, ::-1][:, :_MOST_UNPLACED_COMPONENTS]
    return montage.Prior(basis.copy(), np.ones(basis.shape[1]), np.zeros((2, basis.shape[1])))
