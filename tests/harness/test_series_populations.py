"""Populations of correlated readings, against their covariances and medians in theory."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import bayes_laplace as bl
from bayes_laplace.harness.generate.naming import parse_population

from helpers import EXAMPLES, Z, run_study

N = 6
LAGS = np.abs(np.subtract.outer(range(N), range(N)))
SAME_DAY = np.equal.outer(np.arange(N) // 2, np.arange(N) // 2)
COVARIANCES = {
    "ar1(0.6, of=laplace)": 2 * 0.6**LAGS,
    "ar1(-0.9, 5, 2, of=scipy.expon)": 4 * (-0.9) ** LAGS,
    "moving-average(3, of=laplace(0, 2))": 8 * np.clip(1 - LAGS / 3, 0, None),
    "days(3, 2)": 4 * SAME_DAY + np.eye(N),
    "spikes(0.2, 3, of=ar1(0.5))": 0.5**LAGS + 0.2 * 9 * np.eye(N),
    "counter(0.9, 0.5)": 2 * np.eye(N) - (LAGS == 1) + 0.25 * 0.9**LAGS,
}


def simulated(name, count=40_000, n=N):
    return parse_population(name).simulate(count, n, np.random.default_rng(0))


@pytest.mark.parametrize("name", COVARIANCES)
def test_a_series_has_the_covariances_of_theory_from_its_first_reading(name):
    x = simulated(name).readings
    x = x - x.mean(axis=0)
    products = x[:, :, None] * x[:, None, :]
    errors = products.std(axis=0) / math.sqrt(len(x))
    assert (abs(products.mean(axis=0) - COVARIANCES[name]) < Z * errors).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "ar1(0.9, 3, 2, of=scipy.lognorm(1.5))",
        "ar1(0.5, of=scipy.levy)",
        "ar1(0.5, of=scipy.poisson(2))",
        "spikes(0.3, 2, of=days(2, 0.5, of=moving-average(3, of=scipy.expon(scale=3))))",
        "days(of=counter(of=scipy.expon))",
        f"ar1(0.7, of=resample({EXAMPLES / 'iodine-125.csv'}))",
    ],
)
def test_half_the_readings_lie_below_the_true_value(name):
    data = simulated(name, n=2)
    below = (data.readings < data.truth[:, None]).mean(axis=0)
    assert (abs(below - 0.5) < Z * 0.5 / math.sqrt(len(data))).all()


def median_by_inversion(weights):
    """Of Σ wₖ·Eₖ for exponential E, from its characteristic function (Gil-Pelaez)."""

    def excess(x):
        def integrand(t):
            return (np.exp(-1j * t * x) / np.prod(1 - 1j * t * weights)).imag / t

        return integrate.quad(integrand, 0, 200, limit=500)[0]

    return optimize.brentq(excess, weights.sum() - 1, weights.sum() + 1)


def test_the_median_of_a_skewed_series_is_that_of_theory():
    """The series are built on exponentials less their median, log 2."""

    def median(name):
        return parse_population(name).distribution.median()

    expected = (stats.gamma(5).median() - 5 * math.log(2)) / math.sqrt(5)
    assert median("moving-average(5, of=scipy.expon)") == pytest.approx(expected, abs=1e-5)
    expected = stats.exponnorm(2, scale=0.5).median() - math.log(2)
    assert median("days(4, 0.5, of=scipy.expon)") == pytest.approx(expected, abs=1e-5)
    for rho in (0.6, -0.8):
        weights = math.sqrt(1 - rho**2) * rho ** np.arange(100)
        expected = median_by_inversion(weights) - math.log(2) * weights.sum()
        assert median(f"ar1({rho}, of=scipy.expon)") == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("ar1(0.6, of=normal)", "ar1(0.6)"),
        ("ar1( of = student-t )", "ar1(0.5, of=student-t(3))"),
        ("spikes(of=ar1(rho=0.6))", "spikes(0.05, 10, of=ar1(0.6))"),
        ("days(scale=2, of=laplace(5, 1))", "days(10, 1, 5, 2, of=laplace(5, 1))"),
        ("counter", "counter(0.95, 0.5)"),
    ],
)
def test_a_series_is_named_in_full(given, name):
    assert parse_population(given).name == parse_population(name).name == name
    assert np.array_equal(simulated(given, 3).readings, simulated(name, 3).readings)


def test_rounding_comes_last():
    steps = np.diff(simulated("ar1(0.6, of=rounded(0.5))", 100).readings) / 0.5
    assert steps == pytest.approx(steps.round())
    assert steps.any()


def test_a_users_method_gets_the_readings_in_their_order():
    def first_step(x):
        return x[1] - x[0]

    table = {"methods": first_step, "populations": "ar1(0.8, of=laplace)", "data_sets": 500}
    (row,) = [row for row in run_study(sizes=5, coverage=table).rows if row.quantity == "rmse"]
    assert abs(row.value - math.sqrt(2 * 2 * (1 - 0.8))) < Z * row.error


@pytest.mark.parametrize("name", ["spikes(0.00002, 1000, of=ar1)", "ar1(of=student-t(2))"])
def test_rare_series_keep_a_claim_on_the_mean_open(name):
    """Its rmse is over 2, or infinite, though a hundred data sets seldom show it."""
    claim = {"method": "mean", "quantity": "rmse", "at_most": 2}
    table = {"methods": "mean", "populations": name, "data_sets": 100}
    assert run_study(sizes=5, coverage=table, claims=claim).verdicts[0].verdict != "holds"


def test_a_factor_for_independent_readings_is_warned_of(tmp_path):
    import pandas as pd

    answers = tmp_path / "sheet.csv"
    table = {"methods": str(answers), "populations": ["normal", "days"], "data_sets": 10}
    study = bl.Study(sizes=4, coverage=table)
    bl.write_data_sets(study, tmp_path / "data.csv")
    x = pd.read_csv(tmp_path / "data.csv", index_col="data_set").filter(like="x_")
    given = pd.DataFrame({"value": x.mean(axis=1), "u": x.sem(axis=1)})
    given.to_csv(answers)
    (warning,) = bl.validate(study, workers=1).to_dict()["warning_records"]
    assert warning["kind"] == "factor-assumes-independence"
    assert warning["figures"] == {"populations": ["days(10, 1)"]}
    given.assign(k=3).to_csv(answers)
    assert not bl.validate(study, workers=1).warnings


@pytest.mark.parametrize(
    ("population", "cause"),
    [
        ("laplace(of=normal)", "are built on another"),
        ("ar1(of=nothing)", "no population"),
        ("ar1(of=)", "Cannot read"),
        ("ar1(1, of=laplace)", "between -0.999"),
        ("ar1(of=days)", "needs independent readings"),
        ("moving-average(2.5)", "whole number"),
        ("days(0)", "must be positive"),
        ("spikes(1)", "below 1"),
        ("counter(0.5, -1)", "negative"),
        (f"ar1(of={EXAMPLES / 'drift.py'})", "whole series"),
        ("moving-average(2, of=scipy.poisson(1))", "tie at their median"),
        ("days(of=" * 9 + "normal" + ")" * 9, "more than 8"),
    ],
)
def test_a_mistake_is_named(population, cause):
    with pytest.raises(bl.InputError, match=cause):
        run_study(sizes=5, coverage={"methods": "mean", "populations": population})


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"decisions": {"name": "s", "population": "days"}}, "independent"),
        ({"calibration": {"methods": "posterior", "population": "counter"}}, "density"),
    ],
)
def test_checks_that_need_independence_refuse_a_series(tables, cause):
    with pytest.raises(bl.InputError, match=cause):
        run_study(sizes=5, **tables)
