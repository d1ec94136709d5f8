import numpy as np
import pytest

from regrasp.research.analysis.statistics import (
    holm,
    max_statistic_p,
    permutation_p,
    shuffles_within,
)


def test_holm_steps_down_keeps_the_order_and_passes_over_tests_not_made():
    adjusted = holm([[0.04, np.nan, 0.01], [0.03, 0.005, 0.9]])
    np.testing.assert_allclose(adjusted, [[0.09, np.nan, 0.04], [0.09, 0.025, 0.9]])
    assert holm([0.6, 0.7]).tolist() == [1, 1]
    assert holm([]).size == 0
    with pytest.raises(ValueError, match="between 0 and 1"):
        holm([1.2])


def test_a_permutation_p_counts_the_observation_and_its_ties():
    assert permutation_p(0.1 + 0.2, [0.3, 0.2, 0.1]) == 0.5
    assert permutation_p(9, [1, 2, 3]) == 0.25
    assert np.isnan(permutation_p(np.nan, [1, 2, 3]))


def test_the_largest_statistic_holds_the_error_rate_over_many_points():
    rng = np.random.default_rng(0)
    null, seen = rng.normal(size=(999, 40)), rng.normal(size=(300, 40))
    assert np.mean([(permutation_p(each, null) < 0.05).any() for each in seen]) > 0.7
    assert 0.02 < np.mean([(max_statistic_p(each, null) < 0.05).any() for each in seen]) < 0.09


def test_shuffles_stay_within_their_groups():
    groups = np.array([2, 1, 2, 1, 1, 2])
    orders = shuffles_within(groups, 500, np.random.default_rng(0))
    assert (groups[orders] == groups).all()
    assert (np.sort(orders) == np.arange(6)).all()
    assert len(np.unique(orders, axis=0)) == 36
