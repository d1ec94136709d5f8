"""Which hemisphere desynchronises more when a hand moves."""

from collections.abc import Sequence

import numpy as np

from regrasp.research.analysis.erd.settings import Settings
from regrasp.research.analysis.excerpts import CONFIDENCE
from regrasp.research.analysis.scalp import Places, find_channels, mirror_image, stand_in
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

MEASURES = ("contralateral_percent", "ipsilateral_percent", "difference_points", "index")
_RESAMPLES = 2000
_LEAST_TO_RESAMPLE = 5


def hemispheres(names: Sequence[str], places: Places, settings: Settings) -> dict[str, list[str]]:
    """The channels of `left` and `right`. Empty if no two lie opposite over the hand areas."""
    if settings.left_channels:
        left = find_channels(settings.left_channels, names, "left_channels")
        right = find_channels(settings.right_channels, names, "right_channels")
        if both := sorted(set(left) & set(right)):
            raise InputError(f"{', '.join(both)} cannot lie in both hemispheres. Keep it in one.")
        return {"left": left, "right": right}
    spelling = {canonical(name): name for name in names}
    across = {name: spelling.get(canonical(mirror_image(name) or "")) for name in places}
    site = stand_in("C3", {name: at for name, at in places.items() if across[name]})
    return {"left": [site], "right": [str(across[site])]} if site else {}


def laterality_index(contralateral: Array, ipsilateral: Array) -> Array:
    """(I − C) / (|I| + |C|) of two percent changes: positive if the contralateral falls more."""
    size = np.abs(ipsilateral) + np.abs(contralateral)
    return np.asarray((ipsilateral - contralateral) / np.where(size > 0, size, np.nan))


def laterality(
    task: Array, rest: Array, contra: list[int], ipsi: list[int], seed: int
) -> dict[str, float]:
    """`MEASURES`, with a bootstrap interval of the index. The powers are trials × channels."""
    n_trials = len(task)
    draws = np.random.default_rng(seed).multinomial(n_trials, [1 / n_trials] * n_trials, _RESAMPLES)
    weights = np.vstack([np.ones(n_trials), draws])  # the first row is the trials as they are
    opposite, same = (
        100 * ((weights @ task[:, rows]) / (weights @ rest[:, rows]) - 1).mean(axis=1)
        for rows in (contra, ipsi)
    )
    index = laterality_index(opposite, same)
    ends = np.quantile(index[1:], [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    low, high = ends if n_trials >= _LEAST_TO_RESAMPLE else (np.nan, np.nan)
    values = (opposite[0], same[0], same[0] - opposite[0], index[0], low, high)
    return dict(zip((*MEASURES, "low", "high"), map(float, values), strict=True))
