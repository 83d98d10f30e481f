import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.methods.registry import METHODS

from helpers import IODINE, Z, laplace_sample, reference

WITHOUT_PYMC = [name for name in METHODS if name != "pymc"]
X = laplace_sample(12, seed=3)
S = np.abs(X - np.median(X)).mean()
PIVOT, MEDIAN = ({int(r["n"]): r for r in reference(name)} for name in ("pivot", "sample-median"))
T, NORMAL = stats.t.ppf(0.975, 11), stats.norm.ppf(0.975)
MULLER = 1.9 * stats.median_abs_deviation(X) / math.sqrt(11)


@pytest.mark.parametrize(
    ("method", "value", "u", "expanded"),
    [
        ("exact", np.median(X), S * PIVOT[12]["sd"], S * PIVOT[12]["U_0.95"]),
        ("n-2", np.median(X), S * MEDIAN[10]["sd"], S * MEDIAN[10]["U_0.95"]),
        ("student", np.median(X), S * MEDIAN[10]["sd"], S * MEDIAN[10]["sd"] * T),
        ("asymptotic", np.median(X), S / math.sqrt(12), NORMAL * S / math.sqrt(12)),
        ("mean", X.mean(), stats.sem(X), T * stats.sem(X)),
        ("muller", np.median(X), MULLER, T * MULLER),
    ],
)
def test_definitions(method, value, u, expanded):
    r = bl.evaluate(X, method)
    found = r.value, r.standard_uncertainty, r.expanded_uncertainty, r.coverage_factor, *r.interval
    expected = value, u, expanded, expanded / u, value - expanded, value + expanded
    assert found == pytest.approx(expected, rel=1e-9)


def test_normal_normal_matches_table_5():
    row = bl.table(9, 0.95, "normal-normal").rows[0]
    assert 3 * row["expanded_uncertainty"] == pytest.approx(2.589, abs=5e-4)
    assert math.isnan(row["standard_uncertainty"])


def test_median_chi2_matches_its_definition_by_simulation():
    rng, count = np.random.default_rng(0), 200_000
    tau = np.median(rng.laplace(size=(count, 9)), axis=1) * 9 / rng.gamma(8.38, size=count)
    row = bl.table(9, 0.9, "median-chi2").rows[0]
    assert abs(np.mean(np.abs(tau) < row["expanded_uncertainty"]) - 0.9) < Z * math.sqrt(
        0.09 / count
    )
    assert abs(np.mean(tau**2) - row["standard_uncertainty"] ** 2) < Z * stats.sem(tau**2)


@pytest.mark.parametrize("n", [6, 9, 12, 33, 100])
def test_order_statistics_are_scipys(n):
    x = laplace_sample(n)
    result = bl.evaluate(x, "order-statistic")
    assert result.interval == pytest.approx(stats.quantile_test(x).confidence_interval(0.95))
    attained = 1 - 2 * stats.binom.cdf(result.details["ranks"][0] - 1, n, 0.5)
    assert result.details["attained_coverage"] == pytest.approx(attained)


def test_the_bootstrap_matches_its_exact_distribution_for_odd_n():
    x = np.sort(laplace_sample(11))
    weights = np.diff(stats.binom.sf(5, 11, np.arange(12) / 11))
    exact = math.sqrt(weights @ (x - weights @ x) ** 2)
    result = bl.evaluate(x, "bootstrap", rng=0)
    error = result.monte_carlo_errors["standard_uncertainty"]
    assert abs(result.standard_uncertainty - exact) < Z * error < 0.1 * exact


def test_delta_names_its_reference_even_when_that_is_not_shown():
    (result,) = bl.compare(X, ["n-2"])
    assert result.reference == "exact"
    assert result.delta_standard == pytest.approx(100 * (MEDIAN[10]["sd"] / PIVOT[12]["sd"] - 1))
    assert result.delta_expanded == pytest.approx(
        100 * (MEDIAN[10]["U_0.95"] / PIVOT[12]["U_0.95"] - 1)
    )


def test_jcgm_verdicts():
    x = X / S  # u = 0.38, so the tolerance is 0.005 at two digits; n-2 misses by 0.0006
    verdicts = {r.method: r.jcgm for r in bl.compare(x, ["n-2", "asymptotic", "mean"])}
    assert verdicts["n-2"]["verdict"] == "validated"
    assert verdicts["asymptotic"]["verdict"] == "not validated"
    assert verdicts["mean"] is None
    assert bl.evaluate(x, "n-2", digits=3).jcgm["verdict"] == "not validated"


@pytest.mark.parametrize("n", [2, 3])
def test_tiny_samples_get_an_interval_and_an_infinite_u(n):
    x = [1.0, 2.0, 4.0][:n]
    results = bl.compare(x, WITHOUT_PYMC, rng=0)
    spread = np.abs(x - np.median(x)).mean()
    assert results["exact"].expanded_uncertainty == pytest.approx(spread * PIVOT[n]["U_0.95"])
    assert (
        results["exact"].standard_uncertainty
        == results["posterior"].standard_uncertainty
        == math.inf
    )
    assert math.isnan(results["exact"].coverage_factor)
    assert "u is infinite" in str(results.stated)
    assert "covers only" in results["order-statistic"].unavailable
    assert "√n" in results["normal-normal"].unavailable
    assert bool(results["n-2"].unavailable) == (n == 2)


def test_zero_mad_stops_muller_alone():
    results = bl.compare([5, 5, 5, 5, 6, 8], ["exact", "muller"])
    assert "MAD is zero" in results["muller"].unavailable
    assert math.isnan(results["muller"].standard_uncertainty)
    assert results["exact"].standard_uncertainty == pytest.approx(2 / 3 * PIVOT[6]["sd"])
    with pytest.raises(bl.NoAnswerError, match="MAD is zero"):
        bl.evaluate([5, 5, 5, 5, 6, 8], "muller")


@pytest.mark.parametrize(("offset", "unit"), [(1e3, 1e-3), (0, 1e-200), (0, 1e200)])
def test_units_and_offsets_do_not_matter(offset, unit):
    plain, moved = (bl.compare(x, WITHOUT_PYMC, rng=5, trials=1000) for x in (X, offset + unit * X))
    for first, second in zip(plain, moved, strict=True):
        assert (np.array(second.interval) - offset) / unit == pytest.approx(
            first.interval, rel=1e-6
        )


def test_digits_beyond_a_double_are_kept():
    x = [
        Decimal(f"429228004229{tail}")
        for tail in ("873.21", "873.05", "872.98", "873.12", "873.30")
    ]
    result = bl.evaluate(x)
    assert result.standard_uncertainty == pytest.approx(0.096 * PIVOT[5]["sd"])
    assert "429228004229873.12 ± 0.16" in str(result)


def test_a_seed_fixes_a_method_whatever_else_is_run():
    alone = bl.evaluate(X, "bootstrap", rng=7)
    beside = bl.compare(X, ["monte-carlo", "bootstrap"], rng=7)["bootstrap"]
    assert beside.standard_uncertainty == alone.standard_uncertainty
    assert bl.evaluate(X, "bootstrap", rng=8).standard_uncertainty != alone.standard_uncertainty


def test_slow_methods_are_left_out_of_a_large_default_comparison():
    results = bl.compare(laplace_sample(100_001))
    assert {r.method for r in results if r.unavailable} == {"monte-carlo", "pymc", "bootstrap"}


def test_priors_are_never_silently_ignored():
    with pytest.raises(bl.InputError, match="No method chosen uses these priors"):
        bl.evaluate(IODINE, "posterior", prior_mu="Normal(59, 1)")
    result = bl.evaluate(IODINE, "posterior", prior_sigma="InverseGamma(3, 2)")
    expected = bl.posterior(IODINE, prior_sigma="InverseGamma(3, 2)").std()
    assert result.standard_uncertainty == pytest.approx(expected)


def test_results_show_themselves():
    comparison = bl.compare(IODINE, ["exact", "n-2"])
    assert "59.385(83)" in repr(comparison["exact"])
    assert "59.385(83)" in comparison["exact"]._repr_html_()
    assert "<table>" in comparison._repr_html_()
    assert "n-2" in repr(comparison)
