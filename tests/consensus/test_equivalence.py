"""Laboratories that all but make the reference value, and what the warnings say."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import Z, assert_errors_are_honest, kinds, of_kind

APART = [9, 9.6, 10, 10.5, 11.2]
QUICK = [
    "median",
    "weighted-median",
    "mean",
    "weighted-mean",
    "dersimonian-laird",
    "monte-carlo-median",
]


def test_a_laboratory_that_is_always_the_median_agrees_with_it():
    found = bl.reference_values(APART, [0.03] * 5, "monte-carlo-median", rng=0)
    degrees = found.degrees_of_equivalence()
    assert [d["consistent"] for d in degrees] == [False, False, True, False, False]
    assert found.stated.value == 10
    assert (degrees[2]["difference"], degrees[2]["expanded_uncertainty"]) == (0, 0)
    assert degrees[0]["standard_uncertainty"] == pytest.approx(
        0.03 * math.sqrt(2), rel=Z / math.sqrt(2e5)
    )
    assert "1 9.000 0.030 in -1.000 0.083 NO" in " ".join(repr(found).split())


@pytest.mark.parametrize("gap", [0.1, 0.13, 0.15, 0.17])
def test_a_laboratory_that_is_nearly_always_the_median_agrees_with_it(gap):
    x = [9, 10, 10 + gap]
    for seed in range(50):
        found = bl.reference_values(x, [0.03] * 3, "monte-carlo-median", rng=seed, trials=2000)
        assert found.degrees_of_equivalence()[1]["consistent"]


def test_the_value_that_follows_one_laboratory_has_the_error_it_states():
    # The median is the smaller of two normal results, whose mean is known (Clark 1961).
    spread, gap = 0.03 * math.sqrt(2), 0.05
    true = 10 - spread * stats.norm.pdf(gap / spread) + gap * stats.norm.sf(gap / spread)
    x, u = [9, 10, 10 + gap], [0.03] * 3
    found = [
        bl.reference_values(x, u, "monte-carlo-median", rng=seed, trials=5000).stated
        for seed in range(200)
    ]
    assert_errors_are_honest([(r.value - true) / r.monte_carlo_errors["value"] for r in found])


@pytest.mark.parametrize("least", [1e-3, 1e-8, 1e-12])
@pytest.mark.parametrize("x", [[10.3, 10.1, 9.8], [15.3, 10.1, 14.8]])
def test_a_laboratory_with_all_the_weight_is_judged_by_the_others(x, least):
    u = [1, least, 1]
    weights = [Fraction(each) ** -2 for each in u]
    mean = sum(w * Fraction(each) for w, each in zip(weights, x, strict=True)) / sum(weights)
    d, variance = Fraction(x[1]) - mean, 1 / weights[1] - 1 / sum(weights)
    degree = bl.reference_values(x, u, "weighted-mean").degrees_of_equivalence()[1]
    assert (degree["difference"], degree["standard_uncertainty"] ** 2) == pytest.approx(
        (float(d), float(variance)), rel=1e-9, abs=0
    )
    assert degree["consistent"] == (d**2 <= 1.96**2 * variance)


@pytest.mark.parametrize("method", QUICK)
def test_inconsistent_results_are_warned_of_under_every_method(method):
    found = bl.reference_values([10, 15, 20], [0.1] * 3, method, rng=0)
    (warning,) = of_kind(found, "excess-scatter")
    assert warning["figures"]["chi_squared"] == pytest.approx(5000)
    assert warning["figures"]["degrees_of_freedom"] == 2
    assert found.to_dict()["consistency"]["chi_squared"] == pytest.approx(5000)
    calm = bl.reference_values([10, 10.1, 9.9], [0.1] * 3, method, rng=0)
    assert "excess-scatter" not in kinds(calm)


@pytest.mark.parametrize("method", QUICK)
def test_no_warning_concerns_a_method_that_was_not_run(method):
    found = bl.reference_values([10, 15, 20, 11], [0.1, 1, 0.01, 1], ["mean", method], rng=0)
    text = " ".join(found.warnings).replace("weighted me", "weighted-me")
    assert {name for name in QUICK if "-" in name and name in text} <= {method}
    concerned = {name for each in found.to_dict()["warning_records"] for name in each["methods"]}
    assert concerned <= {method}
    assert ("weight" in text) == ("weighted" in method)


def test_a_missing_u_costs_only_what_needs_it():
    x, u = [10.1, 10.3, 10.2, 10.0, 10.4], [0.2, 0.1, None, 0.3, 0.2]
    found = bl.reference_values(x, u, QUICK, labels=list("ABCDE"))
    assert [r.method for r in found if not r.unavailable] == ["median", "mean"]
    assert "exclude C" in found["weighted-mean"].unavailable
    verdicts = [d["consistent"] for d in found.degrees_of_equivalence()]
    assert verdicts == [True, True, None, True, True]
    pairs = found.bilateral_degrees_of_equivalence()
    assert all((p["consistent"] is None) == ("C" in (p["laboratory"], p["other"])) for p in pairs)
    rest = bl.reference_values(x, u, "weighted-mean", exclude="3")
    assert rest.stated.standard_uncertainty == pytest.approx((25 + 100 + 1 / 0.09 + 25) ** -0.5)
    assert np.isnan(rest.degrees_of_equivalence()[2]["expanded_uncertainty"])
