import csv
import itertools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from exact_line import ExactLine
from scipy import integrate, stats

from bayes_laplace.distributions.line.mode import median_regression
from bayes_laplace.distributions.line.plane import Plane
from bayes_laplace.distributions.line.posterior import LinePosterior, probability_below
from bayes_laplace.distributions.standard import Rectangular
from bayes_laplace.distributions.sums.convolution import Scaled, Sum
from bayes_laplace.errors import InputError

TABLE = (Path(__file__).parents[1] / "reference" / "lines.csv").read_text("utf-8")
X = np.array([1.02, 0.97, 1.11, 1.52, 1.16, 1.19])
T = np.array([0.0, 0, 1, 3, 3, 7])
SELDOM = 1e-4  # the chance that one stochastic assertion fails for sound code


@pytest.mark.parametrize(
    "row", list(csv.DictReader(TABLE.splitlines())), ids=lambda row: row["value"]
)
def test_reference_values(row):
    covariate, _, at = row["setting"].removeprefix("t ").partition("; at ")
    line = LinePosterior(
        np.array(row["readings"].split(), float), np.array(covariate.split(), float)
    )
    found = line.value(float(at)) if at else line.slope
    expected = [float(row[key]) for key in ("value", "u", "low95", "high95")]
    # The table has nine digits.
    np.testing.assert_allclose(
        [found.mean(), found.std(), *found.interval(0.95)],
        expected,
        rtol=5e-9,
        atol=1e-6 * expected[1],
    )


HARD = {
    "three points": ([0, 1, 0.3], [0, 1, 2], 1),
    "four points": ([0, 1, 0.3, 2], [0, 1, 2, 5], 9),
    "two values of t": (X, [0, 0, 0, 1, 1, 1], 0),
    "one point apart": (X[:5], [0, 0, 0, 0, 1], 1),
    "leverage": (X[:5], [0, 1, 2, 3, 1e8], 1.5),
    "ties": ([1, 1, 1, 2, 1], [0, 1, 2, 3, 4], 2),
    "outlier": ([1.02, 0.97, 1e12, 1.52, 1.16], [0, 1, 2, 3, 4], 0),
    "far outside": (X[:5], [0, 1, 2, 4, 5], 1e9),
    "dates": (X[:5] + 1e6, 1.7e9 + np.array([0, 1.5, 2, 4, 5]), 1.7e9),
    "nearly a line": (X[:5] * 1e-7 + 3 * T[:5], T[:5], 2),
}


@pytest.mark.parametrize("of_slope", [False, True])
@pytest.mark.parametrize("case", HARD)
def test_against_exact_integration(case, of_slope):
    x, t, at = HARD[case]
    line = LinePosterior(x, t)
    found = line.slope if of_slope else line.value(at)
    exact = ExactLine(x, t, None if of_slope else at)
    scale = np.ptp(found.interval(0.5))  # below u, or about it
    for q in (0.025, 0.6):
        quantile = found.ppf(q)
        assert abs(exact.cdf(quantile) - q) / found.pdf(quantile) < 1e-6 * scale
    if len(x) >= 4:
        assert found.mean() == pytest.approx(exact.mean(), abs=1e-6 * scale)
    else:
        assert math.isnan(found.mean())
    assert found.std() == (pytest.approx(exact.std(), rel=1e-6) if len(x) >= 5 else math.inf)


def test_the_ends_and_shapes_of_a_distribution():
    slope = pickle.loads(pickle.dumps(LinePosterior(X, T).slope))
    assert slope.ppf([0, 1]).tolist() == slope.isf([1, 0]).tolist() == [-math.inf, math.inf]
    assert slope.cdf([-math.inf, math.inf]).tolist() == [0, 1]
    assert slope.pdf([-math.inf, 1e308]).tolist() == [0, 0]
    assert math.isnan(slope.cdf(math.nan))
    q = np.array([[1e-9, 0.01], [0.5, 0.99]])
    np.testing.assert_allclose(slope.cdf(slope.ppf(q)), q, rtol=1e-9)
    np.testing.assert_allclose(slope.sf(slope.isf(q)), q, rtol=1e-9)


def test_a_type_b_term_can_be_added():
    value = LinePosterior(X, T).value(3)
    total = Sum(value, Scaled(Rectangular(), 0.1))
    mean_below = integrate.quad(value.cdf, 1.2, 1.4, points=[1.3])[0] / 0.2
    assert total.cdf(1.3) == pytest.approx(mean_below, abs=1e-7)


def test_merging_far_readings_changes_nothing(monkeypatch):
    rng = np.random.default_rng(0)
    t = rng.exponential(size=1500)
    x = rng.standard_t(3, size=1500) + t
    assert len(Plane.of(x, t).merged().r) < 1200
    merged = LinePosterior(x, t).value(9)
    monkeypatch.setattr(Plane, "merged", lambda plane: plane)
    whole = LinePosterior(x, t).value(9)
    q = [1e-4, 0.5, 0.975]
    np.testing.assert_allclose(merged.ppf(q), whole.ppf(q), rtol=0, atol=1e-6 * whole.std())


@pytest.mark.parametrize("truth", [{"slope": 0.5}, {"value": 7.0, "at": 10}])
def test_the_probability_below_the_truth_is_uniform(truth):
    x = 2 + 0.5 * T + np.random.default_rng(1).laplace(size=(400, 6))
    below = probability_below(x, T, **truth)
    assert stats.kstest(below, "uniform").pvalue > SELDOM
    exact = ExactLine(x[0], T, truth.get("at"))
    assert below[0] == pytest.approx(exact.cdf(truth.get("value", 0.5)), abs=1e-4)


def test_the_band_has_the_reference_interval():
    band = LinePosterior(X, T).band([2, 20])
    assert [band.low[0], band.high[0]] == pytest.approx([0.985234634, 1.29976564], abs=8e-5)
    assert band.low[1] < band.median[1] < band.high[1]


def test_draws_follow_the_posterior():
    line = LinePosterior(X, T)
    value, slope, sigma = line.draws(20_000, at=9, rng=2)
    assert stats.kstest(value, line.value(9).cdf).pvalue > SELDOM
    assert stats.kstest(slope, line.slope.cdf).pvalue > SELDOM
    total = np.abs(X - value[:, None] - slope[:, None] * (T - 9)).sum(axis=1)
    assert stats.kstest(total / sigma, stats.gamma(6).cdf).pvalue > SELDOM


@pytest.mark.parametrize("n", [3, 4, 7, 10])
def test_the_mode_is_the_best_line_through_two_points(n):
    rng = np.random.default_rng(n)
    t = np.append([0.0, 1], rng.integers(0, 4, n - 2))
    x = rng.integers(0, 4, (300, n)) + np.append(0.01, np.zeros(n - 1))
    sums = [
        np.abs(x - x[:, [i]] - (x[:, [j]] - x[:, [i]]) * (t - t[i]) / (t[j] - t[i])).sum(axis=1)
        for i, j in itertools.combinations(range(n), 2)
        if t[i] != t[j]
    ]
    least = np.min(sums, axis=0)
    found = median_regression(x[least > 1e-9], t)
    np.testing.assert_allclose(np.abs(found.residuals).sum(axis=1), least[least > 1e-9])


def test_of_several_best_lines_the_mode_is_the_middle():
    line = median_regression([0, 2, 10, 16], [0, 0, 1, 1])
    assert line.value([0, 1]).tolist() == [1, 13]


@pytest.mark.parametrize(
    ("x", "t", "cause"),
    [
        ([1, 2], [0, 1], "at least 3 points"),
        ([1, 2, 4], [5, 5, 5], "only the one value 5"),
        ([1, 2, 4], [0.3, 0.1 + 0.2, 0.3], "only the one value 0.3"),
        ([0.1, 0.2, 0.3, 0.4], [0.7, 1.4, 2.1, 2.8], "exactly on a line"),
        ([0.1, 0.2, 0.3], [1.7e9 + 0.1, 1.7e9 + 0.2, 1.7e9 + 0.3], "exactly on a line"),
        ([0, 0, 0], [0, 1, 2], "exactly on a line"),
        ([1, math.nan, 4], [0, 1, 2], "missing"),
        ([1, 2, 4], [0, 1], "for each reading"),
        ([1, 2, 4], np.arange(3).astype("datetime64[D]"), "real numbers"),
        (np.ma.array([1, 2, 4], mask=[0, 1, 0]), [0, 1, 2], "masked"),
        ([[1, 2, 4]], [0, 1, 2], "one data set"),
    ],
)
def test_points_that_give_no_posterior(x, t, cause):
    with pytest.raises(InputError, match=cause):
        LinePosterior(x, t)


def test_the_size_of_an_outlier_does_not_move_the_mode():
    t = np.arange(14) // 3
    x = np.random.default_rng(5).laplace(size=(140, 14))
    is_outlier = np.tile(np.eye(14, dtype=bool), (10, 1))
    for row, outlier in zip(x, is_outlier, strict=True):
        expected = median_regression(np.where(outlier, 1e3, row), t).slope
        found = median_regression(np.where(outlier, 9.9e37, row), t).slope
        assert found == pytest.approx(expected, abs=1e-12)
