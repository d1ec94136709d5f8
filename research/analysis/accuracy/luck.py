"""Whether a self-paced decoder's detections could be luck."""

from collections.abc import Sequence

import numpy as np

from regrasp.decoding.onset.scoring import TOLERANCE_S
from regrasp.research.analysis.accuracy.detections import Listening
from regrasp.research.analysis.statistics import permutation_p, shuffles_within
from regrasp.signals.chunk import Array

_NEAR_S = TOLERANCE_S + 1e-9


def timing_test(
    stretches: Sequence[Listening], hides_onsets: bool, n: int, rng: np.random.Generator
) -> tuple[float, float]:
    """The share of onsets that luck would meet, and the p of the share that was met."""
    if not (n_onsets := sum(len(each.onsets) for each in stretches)):
        return np.nan, np.nan
    seen = sum(_n_met(each.onsets, each.detections[None])[0] for each in stretches)
    if stretches[0].is_wait:
        null = _with_other_waits(stretches, 0.0 if hides_onsets else _NEAR_S, n, rng)
    else:
        null = np.sum([_with_shifts(each, n, rng) for each in stretches], axis=0)
    return float(null.mean() / n_onsets), float(permutation_p(seen, null))


def catch_test(waits: Sequence[Listening], n: int, rng: np.random.Generator) -> float:
    """The p of the hit rate's lead over the catch trials' rate, by shuffling which those were."""
    is_catch = np.array([each.is_catch for each in waits])
    if is_catch.all() or not is_catch.any():
        return np.nan
    heard = np.array([len(each.detections) for each in waits])
    orders = shuffles_within([each.run for each in waits], n, rng)
    return float(permutation_p(heard @ ~is_catch, heard[orders] @ ~is_catch))


def _n_met(onsets: Array, detections: Array) -> Array:
    """For each row of `detections`."""
    met = [(np.abs(detections - onset) <= _NEAR_S).any(axis=1) for onset in onsets]
    return np.asarray(np.sum(met, axis=0) if met else np.zeros(len(detections)))


def _with_shifts(stretch: Listening, n: int, rng: np.random.Generator) -> Array:
    """The detections are turned round the stretch, which keeps their number and their spacing."""
    length = stretch.stop - stretch.start
    turned = (stretch.detections - stretch.start + rng.uniform(0, length, (n, 1))) % length
    return _n_met(stretch.onsets, stretch.start + turned)


def _with_other_waits(
    waits: Sequence[Listening], after_s: float, n: int, rng: np.random.Generator
) -> Array:
    """Each onset meets the detection of any trial that listened long enough to have shown it.

    Both follow the target, so a decoder that only keeps time with the target passes for luck.
    """
    listened = np.array([each.stop - each.start for each in waits])
    heard = np.where([len(each.detections) > 0 for each in waits], listened, np.inf)
    met = np.zeros(n)
    for own, length in zip(waits, listened, strict=True):
        for onset in own.onsets - own.start:
            others = heard[listened >= min(onset - after_s, length)]
            met += np.abs(rng.choice(others, n) - onset) <= _NEAR_S
    return met
