"""The weighted sign interval, and the methods that committees use."""

import csv
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.robust import signs

from helpers import EXAMPLES, ROOT, Z

with (ROOT / "tests" / "reference" / "consensus.csv").open() as table:
    PEERS = list(csv.DictReader(table))
NEW = ["weighted-sign", "knapp-hartung", "paule-mandel", "algorithm-a"]


@pytest.mark.parametrize("row", PEERS, ids=lambda row: row["method"])
def test_against_metafor_and_metrology(row):
    x, u = (list(map(float, row[key].split())) for key in ("x", "u_x"))
    method = EXAMPLES / "reml.py" if row["method"] == "reml" else row["method"]
    found = bl.reference_values(x, u, method).stated
    ours = {
        "value": found.value,
        "u": found.standard_uncertainty,
        "tau": found.details.get("tau"),
        "scale": found.details.get("robust_deviation"),
        "low95": found.interval[0],
        "high95": found.interval[1],
    }
    theirs = {key: float(row[key]) for key in ours if row[key]}
    # A minimum is found to the root of a double's precision.
    digits = 1e-6 if row["method"] == "reml" else 1e-9
    assert {key: ours[key] for key in theirs} == pytest.approx(theirs, rel=digits)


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
        if n <= signs.LARGEST_EXACT:
            assert ours.interval == pytest.approx((low, high))
        else:  # at most one more result on each side
            assert len(set(x[(x >= ours.interval[0]) & (x < low - 1e-12)])) <= 1


def test_the_sign_interval_covers_what_it_says_over_all_signs():
    sizes, weights = np.geomspace(0.1, 50, 9), np.array([9, 1, 1, 2, 0.01, 4, 4, 0.3, 1e-9])
    found = [
        signs.sign_interval(sizes * each, weights, 0.025)
        for each in itertools.product([-1, 1], repeat=9)
    ]
    assert np.mean([low <= 0 <= high for low, high, _ in found]) == found[0].coverage >= 0.95


@pytest.mark.parametrize("ratio", [3, 1e6])
def test_the_sign_interval_covers_with_a_thousand_wrong_uncertainties(ratio):
    rng = np.random.default_rng(0)
    weights, draws = ratio ** rng.uniform(-2, 0, 1000), rng.standard_cauchy((3000, 1000))
    found = [signs.sign_interval(x, weights, 0.025) for x in draws]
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


def test_algorithm_a_is_the_limit_of_the_standards_iteration():
    rng = np.random.default_rng(0)
    factor = stats.norm.expect(lambda z: min(z * z, 2.25), epsabs=1e-12, limit=200) ** -0.5
    for n in (2, 3, 4, 5, 7, 10, 13, 40):
        x = rng.standard_cauchy((8, n))
        centre = np.median(x, axis=1, keepdims=True)
        scale = 1.483 * np.median(abs(x - centre), axis=1, keepdims=True)
        for _ in range(2000):
            kept = np.clip(x, centre - 1.5 * scale, centre + 1.5 * scale)
            centre, scale = kept.mean(1, keepdims=True), factor * kept.std(1, ddof=1, keepdims=True)
        found = [bl.reference_values(each, None, "algorithm-a").stated for each in x]
        ours = [[each.value, each.details["robust_deviation"]] for each in found]
        np.testing.assert_allclose(ours, np.c_[centre, scale], rtol=1e-6)


@pytest.mark.parametrize("method", ["knapp-hartung", "paule-mandel"])
def test_equal_uncertainties_give_students_interval(method):
    x = [1.0, 4.0, 2.5, 9.0]
    found = bl.reference_values(x, [1e-9] * 4, method).stated
    assert found.interval == pytest.approx(stats.t.interval(0.95, 3, np.mean(x), stats.sem(x)))


@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_the_unit_does_not_matter(unit):
    x, u = np.array([3, 5, 4, 9, 4.5, 40, 2]), np.array([1, 1e-6, 2, 0.5, 1e4, 1, 3])
    plain, scaled = (bl.reference_values(x * each, u * each, NEW) for each in (1, unit))
    for one, other in zip(plain, scaled, strict=True):
        assert np.divide(other.interval, unit) == pytest.approx(one.interval)


def test_equal_results_get_no_u_from_their_scatter():
    found = bl.reference_values([5] * 8, [1] * 8, NEW, reference="paule-mandel")
    assert [bool(each.unavailable) for each in found] == [True, False, False, True]
    assert found.stated.standard_uncertainty == pytest.approx(8**-0.5)


def test_a_tau_that_overflows_is_no_answer():
    with pytest.raises(bl.NoAnswerError, match="too unequal"):
        bl.reference_values([1, 5e100, 9e100], [1e-100, 1e100, 1e100], "knapp-hartung")
