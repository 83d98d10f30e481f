"""The interval that inverts the weighted sign test."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.robust import weighted_sign

from helpers import EXAMPLES, Z


def by_definition(x, weights, tail):
    """With whole weights, in whole numbers."""
    ways = np.zeros(sum(weights) + 1, dtype=object)
    ways[0] = 1
    for weight in weights:
        ways[weight:] = ways[weight:] + ways[:-weight]
    likely = np.cumsum(ways) > Fraction(tail) * 2 ** len(x)
    weights = np.array(weights)
    kept = [t for t in x if likely[weights[x <= t].sum()] and likely[weights[x >= t].sum()]]
    return min(kept), max(kept)


@pytest.mark.parametrize("n", [8, 14, 15, 21, 30, 31, 60])
@pytest.mark.parametrize("heaviest", [3, 400])
def test_the_sign_interval_is_that_of_its_definition_and_never_shorter(n, heaviest):
    rng = np.random.default_rng(n)
    for tail in (0.025, 0.005, 0.125):
        x, weights = rng.normal(size=n).round(2), rng.integers(1, heaviest + 1, n)
        low, high = by_definition(x, weights.tolist(), tail)
        ours = bl.reference_values(x, weights**-0.5, "weighted-sign", 1 - 2 * tail).stated
        assert ours.details["attained_coverage"] >= 1 - 2 * tail - 1e-12
        assert ours.interval[0] <= min(low + 1e-12, ours.value)
        assert ours.interval[1] >= max(high - 1e-12, ours.value)
        if n <= weighted_sign.LARGEST_EXACT:
            assert ours.interval == pytest.approx((low, high))
        else:  # at most one more result on each side
            assert len(set(x[(x >= ours.interval[0]) & (x < low - 1e-12)])) <= 1


def test_the_sign_interval_covers_what_it_says_over_all_signs():
    sizes, weights = np.geomspace(0.1, 50, 9), np.array([9, 1, 1, 2, 0.01, 4, 4, 0.3, 1e-9])
    found = [
        weighted_sign.sign_interval(sizes * each, weights, 0.025)
        for each in itertools.product([-1, 1], repeat=9)
    ]
    assert np.mean([low <= 0 <= high for low, high, _ in found]) == found[0].coverage >= 0.95


@pytest.mark.parametrize("ratio", [3, 1e6])
def test_the_sign_interval_covers_with_a_thousand_wrong_uncertainties(ratio):
    rng = np.random.default_rng(0)
    weights, draws = ratio ** rng.uniform(-2, 0, 1000), rng.standard_cauchy((3000, 1000))
    found = [weighted_sign.sign_interval(x, weights, 0.025) for x in draws]
    covered = np.mean([low <= 0 <= high for low, high, _ in found])
    assert covered == pytest.approx(0.95, abs=Z * math.sqrt(0.05 * 0.95 / 3000))


@pytest.mark.parametrize("n", [6, 17, 31, 1000])
def test_equal_weights_give_the_order_statistics(n):
    x, rank = np.arange(n) ** 2.0, int(stats.binom.ppf(0.025, n, 0.5))
    found = bl.reference_values(x, [0.3] * n, "weighted-sign").stated
    assert found.interval == (x[rank - 1], x[-rank])
    assert found.details["attained_coverage"] == pytest.approx(
        1 - 2 * stats.binom.cdf(rank - 1, n, 0.5)
    )


def test_mullers_weighted_median_points_to_the_sign_interval(command):
    methods = "--method", "weighted-median", "--method", "weighted-sign"
    run = command("consensus", EXAMPLES / "weighted-median.csv", *methods)
    assert "weighted-sign 34.2300 " in run.words
    assert "34.1300 35.0300" in run.words
    assert "weighted-sign gives the same value" in run.words
    with pytest.raises(bl.NoAnswerError, match="at least 6 laboratories"):
        bl.reference_values([1, 2, 3, 4, 5], [1] * 5, "weighted-sign")


@pytest.mark.parametrize("seed", range(3, 8))
def test_the_ends_of_the_sign_interval_are_results(seed):
    x = np.random.default_rng(seed).normal(size=41)
    found = bl.reference_values(x, [0.25] + [1] * 40, ["mean", "weighted-sign"])["weighted-sign"]
    assert {*found.interval, *found.to_dict()["interval"]} <= set(x)
