import math

import numpy as np
import pytest
from scipy import stats

from bayes_laplace.harness.generate.naming import parse_population

from helpers import Z, assert_errors_are_honest, reference, run_study


def test_results_are_labelled_arrays():
    found = run_study(sizes=[9, 10], probabilities=[0.9, 0.99], methods=["n-2", "asymptotic"])[
        "agreement"
    ]
    pivot, median = (
        {int(r["n"]): r for r in reference(name)} for name in ("pivot", "sample-median")
    )
    assert found["U"].dims == ("candidate", "reference", "n", "p")
    cell = found.sel(candidate="n-2", reference="exact", n=10, p=0.99)
    assert float(cell["U"]) == pytest.approx(median[8]["U_0.99"])
    assert float(cell["u_delta"]) == pytest.approx(100 * (median[8]["sd"] / pivot[10]["sd"] - 1))


@pytest.mark.slow
def test_the_pooled_closed_form_scatters_about_the_pivot_by_its_own_errors():
    runs = (
        run_study(sizes=7, methods="posterior", data_sets=2000, seed=seed) for seed in range(100)
    )
    assert_errors_are_honest([[row.delta / row.delta_error for row in r.rows[:3]] for r in runs])


def test_performance_figures_and_their_errors_match_normal_theory():
    n, t = 9, stats.t.ppf(0.975, 8)
    mean_deviation = math.sqrt(2 / 8) * math.gamma(4.5) / math.gamma(4)
    theory = {
        "bias": 0,
        "spread": 1 / 3,
        "rmse": 1 / 3,
        "miss_below": 0.025,
        "miss_above": 0.025,
        "reported_u": 1 / 3,
        "u_ratio": 1,
        "coverage_2u": 2 * stats.t.cdf(2, 8) - 1,
        "coverage": 0.95,
        "length": 2 * t * mean_deviation / 3,
    }
    table = {"methods": "mean", "populations": "normal", "data_sets": 5000}
    runs = (run_study(sizes=n, coverage=table, seed=seed) for seed in range(100))
    assert_errors_are_honest(
        [[(r.value - theory[r.quantity]) / r.error for r in v.rows] for v in runs]
    )


def test_laplace_methods_undercover_for_normal_readings():
    found = run_study(
        sizes=50, coverage={"methods": "exact", "populations": "normal"}, data_sets=5000
    )
    assert found["coverage"]["coverage"].item() < 0.9


def test_a_method_that_sometimes_fails_is_counted():
    def fussy(x):
        if x[0] > 0:
            raise RuntimeError("not these")
        return np.median(x), 1

    found = run_study(sizes=5, coverage={"methods": [fussy, "mean"]}, data_sets=400)
    failed = {row.method: row.failed for row in found.rows}
    assert abs(failed["fussy"] - 200) < Z * 10
    assert failed["mean"] == 0
    assert "not these" in found.rows[0].note
    (warning,) = found.to_dict()["warning_records"]
    assert (warning["kind"], warning["methods"]) == ("unanswered-data-sets", ["fussy"])
    assert warning["figures"]["failed"] == found.rows[0].failed > 0
    assert found.warnings == [warning["text"]]


@pytest.mark.parametrize(
    ("name", "cdf"),
    [
        ("laplace", stats.laplace.cdf),
        ("student-t(5)", stats.t(5).cdf),
        (
            "contaminated-normal(0.2, 4)",
            lambda z: 0.8 * stats.norm.cdf(z) + 0.2 * stats.norm.cdf(z / 4),
        ),
        ("scipy.gamma(2)", lambda z: stats.gamma(2).cdf(z + stats.gamma(2).median())),
        (stats.logistic(), stats.logistic.cdf),
    ],
)
def test_populations_are_centred_on_their_median(name, cdf):
    population = parse_population(name)
    assert stats.kstest(population.draw((20_000,), np.random.default_rng(0)), cdf).pvalue > 1e-5
    density = np.exp(population.log_likelihood(np.array([1.6]), np.array([1.0]), np.array([2.0])))
    assert density == pytest.approx((cdf(0.3001) - cdf(0.2999)) / 0.0004, rel=1e-5)


def test_rounded_readings_lie_on_a_grid_that_ignores_the_true_value():
    x = parse_population("rounded(0.5)").draw((2000, 4), np.random.default_rng(0))
    steps = (x - x[:, :1]) / 0.5
    assert steps == pytest.approx(np.round(steps))
    assert stats.kstest(x[:, 0] % 0.5, stats.uniform(0, 0.5).cdf).pvalue > 1e-5


def test_consistent_comparisons_give_the_weighted_mean_its_nominal_figures():
    table = {"name": "consistent", "methods": "weighted-mean", "data_sets": 4000}
    rows = {row.quantity: row for row in run_study(sizes=6, consensus=table).rows}
    for quantity in ("coverage", "equivalence", "u_ratio"):
        assert abs(rows[quantity].delta) < Z * rows[quantity].delta_error


def test_a_linear_formula_of_means_has_the_spread_of_theory():
    table = {
        "name": "difference",
        "model": "x - 2*y",
        "values": {"x": 1, "y": 4},
        "scales": {"x": 3, "y": 1},
        "correlation": 0.5,
        "methods": "mean",
    }
    rows = {row.quantity: row for row in run_study(sizes=7, propagation=table, data_sets=3000).rows}
    for quantity, expected in {"bias": 0, "spread": 1, "reported_u": 1, "coverage": 0.95}.items():
        assert abs(rows[quantity].value - expected) < Z * rows[quantity].error


@pytest.mark.slow
def test_heavy_tails_give_no_verdict_from_an_unreliable_error():
    def verdict(method, population, seed):
        claim = {"method": method, "quantity": "spread", "at_most": 1000}
        table = {"methods": method, "populations": population, "data_sets": 10_000}
        return run_study(sizes=11, coverage=table, claims=claim, seed=seed).verdicts[0].verdict

    assert {verdict("mean", "scipy.cauchy", seed) for seed in range(10)} == {"inconclusive"}
    assert verdict("exact", "student-t(3)", 0) == "holds"


def test_a_verdict_says_where_it_was_tested():
    found = run_study(sizes=[20, 30], methods="n-2", claims="n-2 is within 1 % of exact for n ≥ 11")
    assert "Tested at n = 20, 30 and p = 0.95." in found.verdicts[0].detail
