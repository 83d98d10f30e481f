"""The check of lines, against the theory of least squares."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import Z, run_study

LEAST_SQUARES = {"methods": "least-squares", "populations": "normal(5, 2)", "data_sets": 2000}


def figures(n=6, **table):
    rows = run_study(sizes=n, line=LEAST_SQUARES | table).rows
    return {(row.population.split("; ")[-1], row.quantity): row for row in rows}


def assert_near(row, expected):
    assert abs(row.value - expected) < Z * row.error


@pytest.mark.parametrize(
    ("keys", "t"),
    [
        ({}, [0, 0.2, 0.4, 0.6, 0.8, 1]),
        ({"designs": "ends"}, [0, 0, 0, 1, 1, 1]),
        ({"designs": "leverage"}, [0, 0.025, 0.05, 0.075, 0.1, 1]),
        ({"designs": "geometric"}, (10 ** (0.4 * np.arange(6)) - 1) / 99),
        ({"covariate": [20, 25, 21, 30, 22, 22]}, [20, 25, 21, 30, 22, 22]),
    ],
)
def test_least_squares_has_the_figures_of_theory(keys, t):
    found = figures(at=2, slope=-30, **keys)
    squares = 6 * np.var(t)
    spreads = {
        "slope": 2 / math.sqrt(squares),
        "value at 2": 2 * math.sqrt(1 / 6 + (2 - np.mean(t)) ** 2 / squares),
    }
    mean_deviation = stats.chi(4).mean() / 2
    for measurand, spread in spreads.items():
        assert_near(found[measurand, "bias"], 0)
        assert_near(found[measurand, "spread"], spread)
        assert_near(found[measurand, "coverage"], 0.95)
        assert_near(found[measurand, "length"], 2 * stats.t(4).isf(0.025) * mean_deviation * spread)


def test_skewed_errors_bias_the_value_of_least_squares_and_not_its_slope():
    found = figures(populations="scipy.expon", designs="leverage")
    assert_near(found["value", "bias"], 1 - math.log(2))
    assert_near(found["value", "spread"], 1 / math.sqrt(6))  # at the mean of the covariate
    assert_near(found["slope", "bias"], 0)


def test_correlated_errors_follow_the_order_of_the_design():
    t = np.linspace(-0.5, 0.5, 6)
    covariances = 0.8 ** np.abs(np.subtract.outer(range(6), range(6)))
    found = figures(populations="ar1(0.8)", measurands="slope")
    assert_near(found["slope", "spread"], math.sqrt(t @ covariances @ t) / (t @ t))


def test_rare_errors_are_found_beside_a_steep_trend_and_a_far_point():
    """The true rmse is 1.9; a hundred data sets show about 0.4."""
    table = LEAST_SQUARES | {"populations": "spikes(0.00002, 1000)", "data_sets": 100}
    table |= {"designs": "leverage", "slope": 1e6, "measurands": "value"}
    claim = {"method": "least-squares", "quantity": "rmse", "at_most": 1}
    assert run_study(sizes=6, line=table, claims=claim).verdicts[0].verdict != "holds"


@pytest.mark.parametrize(
    ("population", "count"),
    [("student-t", 4), ("slope", 4), ("normal; value", 2), ("normal; ends; value at 1", 1)],
)
def test_a_claim_chooses_cells_by_parts_of_their_label(population, count):
    table = LEAST_SQUARES | {"populations": ["normal", "student-t(3)"], "data_sets": 10}
    table |= {"designs": ["even", "ends"], "at": 1}
    claim = {"method": "least-squares", "quantity": "coverage", "at_least": 0.1}
    (verdict,) = run_study(sizes=6, line=table, claims=claim | {"population": population}).verdicts
    assert verdict.figures == count


def test_other_software_is_told_what_to_give_and_has_n_less_2_degrees_of_freedom(tmp_path):
    table = LEAST_SQUARES | {"methods": ["least-squares", str(tmp_path / "sheet.csv")]}
    study = bl.Study(sizes=4, line=table | {"data_sets": 10, "at": 3})
    bl.write_data_sets(study, tmp_path / "data.csv")
    answers = {}
    for name, row in pd.read_csv(tmp_path / "data.csv", index_col="data_set").iterrows():
        t, x = (row.filter(like=key).to_numpy(float) for key in ("t_", "x_"))
        at = row["measurand"].removeprefix("value at ")
        fit = stats.linregress(t if at == "slope" else t - float(at), x)
        found = (fit.slope, fit.stderr) if at == "slope" else (fit.intercept, fit.intercept_stderr)
        answers[name] = dict(zip(["value", "u"], found, strict=True))
    pd.DataFrame(answers).T.to_csv(tmp_path / "sheet.csv", index_label="data_set")
    rows = bl.validate(study, workers=1).to_dataframe()
    ours, theirs = (rows[rows.method == name].value for name in ("least-squares", "sheet"))
    assert list(theirs) == pytest.approx(list(ours))


@pytest.mark.slow
def test_the_sampled_line_has_the_intervals_of_the_posterior():
    table = {"methods": "pymc", "against": "posterior", "measurands": "slope", "fits": 10}
    found = run_study(sizes=12, line=table)["line"]
    assert abs(found["length_ratio"].item() - 1) < Z * found["length_ratio_error"].item()


@pytest.mark.parametrize(("check", "fitted"), [("line", 2), ("coverage", 1)])
def test_a_study_sets_the_number_of_batches(check, fitted):
    define = {"own": {"method": "batch-medians", "batches": 3}}
    tables = {check: {"methods": "own", "data_sets": 10}}
    rows = run_study(sizes=30, define=define, keep_replications=True, **tables).replications()
    factors = rows["expanded_uncertainty"] / rows["standard_uncertainty"]
    assert factors.to_numpy() == pytest.approx(stats.t(3 - fitted).isf(0.025))


def test_every_method_that_does_not_sample_runs_by_default():
    found = run_study(sizes=12, line={"data_sets": 10, "measurands": "slope"})["line"]
    assert {"posterior", "least-squares", "theil-sen"} <= set(found.candidate.values)
    assert np.isfinite(found["length"]).all()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"sizes": 2}, "at least 3 points"),
        ({"methods": "exact"}, "no method"),
        ({"designs": "odd"}, "no design"),
        ({"measurands": "intercept"}, "no measurand"),
        ({"covariate": [1, 2, 3]}, "has 3 values"),
        ({"covariate": [1] * 6}, "two different values"),
        ({"covariate": [1, 2, 3, 4, 5, 6], "designs": "even"}, "either designs"),
    ],
)
def test_mistakes_are_found_before_running(keys, cause):
    with pytest.raises(bl.InputError, match=cause):
        figures(**keys)
