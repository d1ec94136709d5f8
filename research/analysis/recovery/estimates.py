"""The statistics of recovery, on plain arrays. With too few data, each gives a note and no p."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from regrasp.research.analysis.statistics import permutation_p
from regrasp.signals.chunk import Array

FEWEST_POINTS = 5  # for a line or a correlation
FEWEST_PATIENTS = 4  # for a mean slope or Friedman's test, and in an arm
FEWEST_PAIRS = 6  # with fewer, Wilcoxon's test cannot fall below 0.05
FEWEST_VISITS = 3
FEWEST_TO_GENERALISE = 6  # patients whose correlations can stand for others'
_UPPER = 0.975
_SPEARMAN_VARIANCE = 1.06  # times Pearson's, after Fisher's transform (Fieller et al. 1957)
_NEARLY_ONE = 1 - 1e-12
_DECIMALS = 10  # so that 0.7 − 0.5 and 0.9 − 0.7 are a tie


class Estimate(NamedTuple):
    """`low` and `high` bound a 95 % interval. `note` says why there is no `p`."""

    estimate: float = np.nan
    low: float = np.nan
    high: float = np.nan
    statistic: float = np.nan
    p: float = np.nan
    note: str = ""


def slope(x: Array, y: Array) -> Estimate:
    """Of the least-squares line, with Student's t. No two `x` are equal."""
    too_few = f"needs {FEWEST_POINTS} days"
    if len(x) < 2:
        return Estimate(note=too_few)
    if not _varies(y):
        return Estimate(0.0, note="the values never change")
    fit = stats.linregress(x, y)
    if len(x) < FEWEST_POINTS:
        return Estimate(fit.slope, note=too_few)
    return _by_student(fit.slope, fit.stderr, len(x) - 2)


def mean_slope(slopes: Array) -> Estimate:
    """Each patient counts once, however many sessions they had."""
    if len(slopes) < FEWEST_PATIENTS:
        mean = float(slopes.mean()) if len(slopes) else np.nan
        return Estimate(mean, note=f"needs {FEWEST_PATIENTS} patients with two days")
    return _by_student(slopes.mean(), stats.sem(slopes) * _varies(slopes), len(slopes) - 1)


def wilcoxon(changes: Array) -> Estimate:
    """The median change, with the two-sided signed-rank test. Unchanged patients have no rank."""
    changes = changes.round(_DECIMALS)
    median = float(np.median(changes)) if len(changes) else np.nan
    changed = changes[changes != 0]
    if len(changed) < FEWEST_PAIRS:
        return Estimate(median, note=f"needs {FEWEST_PAIRS} patients whose value changed")
    # Exact with ties too, which scales of whole points are full of. Doubled ranks are whole.
    ranks = np.rint(2 * stats.rankdata(np.abs(changed))).astype(int)
    smaller = min(ranks[changed > 0].sum(), ranks[changed < 0].sum())
    chances = np.zeros(smaller + 1)
    chances[0] = 1.0
    for rank in ranks:
        chances = (chances + np.pad(chances, (rank, 0))[: smaller + 1]) / 2
    ordered, outside = np.sort(changes), int(stats.binom.ppf(1 - _UPPER, len(changes), 0.5))
    p = min(1.0, 2 * chances.sum())
    return Estimate(median, ordered[outside - 1], ordered[-outside], smaller / 2, p)


def friedman(values: Array, n_permutations: int, rng: np.random.Generator) -> Estimate:
    """Kendall's W of patients × visits. Its p is by permutation: χ² is poor for a small study."""
    n, k = values.shape
    if n < FEWEST_PATIENTS or k < FEWEST_VISITS:
        return Estimate(note=f"needs {FEWEST_PATIENTS} patients with {FEWEST_VISITS} visits")
    ranks = stats.rankdata(values.round(_DECIMALS), axis=1) - (k + 1) / 2
    if not (spread := (ranks**2).sum()):
        return Estimate(note="the values never change")
    shuffled = np.zeros((n_permutations, k))
    for own in ranks:
        shuffled += rng.permuted(np.tile(own, (n_permutations, 1)), axis=1)
    observed = (ranks.sum(axis=0) ** 2).sum()
    chi_squared = (k - 1) * observed / spread
    p = float(permutation_p(observed, (shuffled**2).sum(axis=1)))
    return Estimate(chi_squared / (n * (k - 1)), statistic=chi_squared, p=p)


def shift(first: Array, second: Array) -> Estimate:
    """Hodges and Lehmann's estimate of first less second, with Mann and Whitney's test."""
    first, second = first.round(_DECIMALS), second.round(_DECIMALS)
    differences = np.sort(np.subtract.outer(first, second), axis=None)
    median = float(np.median(differences)) if len(differences) else np.nan
    if min(len(first), len(second)) < FEWEST_PATIENTS:
        return Estimate(median, note=f"needs {FEWEST_PATIENTS} patients with two days in each arm")
    if not _varies(np.concatenate([first, second])):
        return Estimate(median, note="every patient changed alike")
    test = stats.mannwhitneyu(first, second)
    spread = np.sqrt(len(differences) * (len(first) + len(second) + 1) / 12)
    outside = max(1, int(len(differences) / 2 - stats.norm.ppf(_UPPER) * spread))
    low, high = differences[outside - 1], differences[-outside]
    return Estimate(median, low, high, test.statistic, test.pvalue)


def within_patients(patients: Sequence[Array]) -> Estimate:
    """The repeated-measures correlation (Bakdash and Marusich 2017) of each one's points × 2.

    For one patient it is Pearson's. Its usual test assumes that all share one slope, so with
    enough patients the test is of each one's share of r, which holds if their slopes differ.
    """
    centred = [own - own.mean(axis=0) for own in patients]
    scatters = np.array([own.T @ own for own in centred]).reshape(-1, 2, 2)
    freedom = sum(len(own) - 1 for own in patients) - 1
    too_few = f"needs {FEWEST_POINTS} matched assessments of one patient, or as much from several"
    if freedom < 1:
        return Estimate(note=too_few)
    if not all(any(_varies(own[:, column]) for own in patients) for column in (0, 1)):
        return Estimate(note="one of the two never changes")
    r = float(_correlation(scatters.sum(axis=0)))
    if freedom < FEWEST_POINTS - 2:
        return Estimate(r, note=too_few)
    if (n := len(patients)) < FEWEST_TO_GENERALISE:
        low, high = _fisher_interval(r, 1 / np.sqrt(freedom - 1))
        t = r * np.sqrt(freedom / (1 - r**2))
        return Estimate(r, low, high, t, 2 * stats.t.sf(abs(t), freedom))
    shares = n * scatters[:, 0, 1] / np.sqrt(scatters[:, 0, 0].sum() * scatters[:, 1, 1].sum())
    found = _by_student(r, stats.sem(shares), n - 1)
    return found._replace(low=np.maximum(found.low, -1), high=np.minimum(found.high, 1))


def beyond_time(patients: Sequence[Array]) -> float:
    """The correlation that is left once each patient's own line over time is taken out.

    Each has points × 3, the last being the time. Any two things that improve are correlated.
    """
    residuals = []
    for own in patients:
        design = np.column_stack([np.ones(len(own)), own[:, 2] - own[:, 2].mean()])
        residuals.append(own[:, :2] - design @ np.linalg.lstsq(design, own[:, :2])[0])
    if sum(len(own) - 2 for own in patients) < FEWEST_POINTS - 2:
        return np.nan
    left = np.vstack(residuals)
    is_left = np.ptp(left, axis=0) > 1e-9 * np.abs(np.vstack(patients)[:, :2]).max(axis=0)
    return float(_correlation(left.T @ left)) if is_left.all() else np.nan


def spearman(x: Array, y: Array, n_permutations: int, rng: np.random.Generator) -> Estimate:
    """With one point for each patient, and a two-sided p by permutation."""
    if len(x) < FEWEST_POINTS:
        return Estimate(note=f"needs {FEWEST_POINTS} patients with a matched assessment")
    if not (_varies(x) and _varies(y)):
        return Estimate(note="one of the two is the same in every patient")
    a, b = (stats.zscore(stats.rankdata(each)) for each in (x, y))
    rho = float(np.clip(a @ b / len(x), -_NEARLY_ONE, _NEARLY_ONE))
    null = rng.permuted(np.tile(a, (n_permutations, 1)), axis=1) @ b / len(x)
    low, high = _fisher_interval(rho, np.sqrt(_SPEARMAN_VARIANCE / (len(x) - 3)))
    return Estimate(rho, low, high, rho, float(permutation_p(abs(rho), np.abs(null))))


def _by_student(estimate: float, error: float, freedom: int) -> Estimate:
    if not error > 1e-7 * abs(estimate):
        return Estimate(estimate, note="there is no scatter to test against")
    t, reach = estimate / error, stats.t.ppf(_UPPER, freedom) * error
    p = 2 * stats.t.sf(abs(t), freedom)
    return Estimate(estimate, estimate - reach, estimate + reach, t, p)


def _correlation(scatter: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        r = scatter[..., 0, 1] / np.sqrt(scatter[..., 0, 0] * scatter[..., 1, 1])
    return np.asarray(np.clip(r, -_NEARLY_ONE, _NEARLY_ONE))


def _fisher_interval(r: float, error: float) -> Array:
    return np.asarray(np.tanh(np.arctanh(r) + np.array([-1, 1]) * stats.norm.ppf(_UPPER) * error))


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-12 * np.abs(values).max())
