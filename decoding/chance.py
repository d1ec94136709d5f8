"""The accuracy that guessing can reach."""

from scipy.special import betaincinv


def chance_bound(n_trials: int, n_tries: int = 1) -> float:
    """The upper end of the 95 % Clopper-Pearson interval about half of the trials right.

    For the best of `n_tries` models, the interval is widened by Bonferroni's rule.
    """
    half = n_trials / 2
    return float(betaincinv(half + 1, half, 1 - 0.025 / n_tries))
