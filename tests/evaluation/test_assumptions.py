import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

import bayes_laplace as bl
from bayes_laplace.data_set import DataSet
from bayes_laplace.evaluation.assumptions import plain_readings
from bayes_laplace.reading import read_readings

from helpers import Z, laplace_sample


def assess(x):
    record = bl.compare(x, ["exact"]).to_dict()
    return record["assumptions"], " ".join(record["warnings"])


def test_goodness_of_fit_matches_scipy():
    x = np.random.default_rng(1).normal(size=30)
    ours = assess(x)[0]["goodness_of_fit"]
    theirs = stats.goodness_of_fit(stats.laplace, x, statistic="ad", n_mc_samples=1999, rng=1)
    assert ours["statistic"] == pytest.approx(theirs.statistic)
    assert abs(ours["p_value"] - theirs.pvalue) < Z * math.sqrt(2) * ours["p_value_error"]


def test_the_bayes_factor_matches_integration():
    x = np.array([0.1, 0.5, 0.6, 1.4, 3.0])
    mu, log_sigma = np.linspace(-60, 60, 24001), np.linspace(-3, 5, 161)

    def evidence(family):
        rows = [family.pdf(x[:, None], mu, math.exp(s)).prod(axis=0) for s in log_sigma]
        return integrate.trapezoid(integrate.trapezoid(rows, mu), log_sigma)

    expected = math.log10(evidence(stats.laplace) / evidence(stats.norm))
    assert assess(x)[0]["log10_bayes_factor"] == pytest.approx(expected, abs=1e-4)


def test_normal_readings_are_told_from_laplace_ones():
    warnings = assess(np.random.default_rng(0).normal(size=2000))[1]
    assert "fit a Laplace distribution poorly" in warnings
    assert "favour a normal" in warnings
    assert assess(laplace_sample(2000))[0]["log10_bayes_factor"] > 5


def test_serial_correlation_is_found():
    noise = laplace_sample(301)
    x = noise[1:] + noise[:-1]
    found, warnings = assess(x)
    centred = x - x.mean()
    assert found["serial_order"]["lag_1"] == pytest.approx(
        centred[1:] @ centred[:-1] / (centred @ centred)
    )
    assert "serial correlation" in warnings


@pytest.mark.parametrize("order", [range(33), range(32, -1, -1), [1, 0, *range(2, 33)]])
def test_sorted_readings_are_called_sorted_and_not_correlated(order):
    found, warnings = assess(np.sort(laplace_sample(33))[list(order)])
    assert found["serial_order"]["sorted"]
    assert "serial" not in warnings


def test_independent_readings_seldom_raise_the_order_alarm():
    found = [plain_readings.serial_order(DataSet(x)) for x in laplace_sample((3000, 40))]
    alarms = sum(order["sorted"] or order["p_value"] < 0.01 for order in found)
    assert stats.binom.sf(alarms - 1, 3000, 0.01) > 1e-5


def test_heavy_ties_are_found():
    assert "heavy ties" in assess(np.round(laplace_sample(60)))[1]
    assert "heavy ties" not in assess(np.round(laplace_sample(60), 2))[1]


def warnings_of(path, by=None):
    return [assess(each)[1] for each in read_readings(path, by=by)]


@pytest.mark.parametrize(
    "x",
    [
        [1, 2, 3, 4, 5, 6.5],  # 2 of 720 orders are monotone
        [7, 6, 4, 5, 3, 2, 1],  # 14 of 5040 are within one swap of that
        [2, 1, 3, 5, 4, 6, 7, 8],
        np.arange(40) + laplace_sample(40) / 100,
        np.arange(40) + laplace_sample(40) * 2,
    ],
)
def test_a_monotone_order_may_be_sorting_or_drift(x):
    warnings = assess(x)[1]
    assert "sorted" in warnings
    assert "drift" in warnings


@pytest.mark.parametrize("x", [[1, 2, 3, 4, 5], [1, 1, 1, 2, 2, 2], [5] * 9 + [6]])
def test_an_order_that_chance_often_gives_is_no_drift(x):
    assert "drift" not in assess(x)[1]


@pytest.mark.parametrize("n", [6, 7])
def test_few_of_all_orders_are_called_sorted(n):
    orders = list(itertools.permutations(range(n)))
    found = [plain_readings.serial_order(DataSet(np.array(x, dtype=float))) for x in orders]
    assert sum(order is not None for order in found) == {6: 2, 7: 14}[n]


def test_a_reading_that_makes_most_of_s_is_named(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("Log\n\nbox,T\nA,1.1\nB,2.1\nA,\nB,2.3\nA,1.3\nB,-9999\nA,1.2\nB,2.2\n")
    assert "Row 9, column 'T' holds -9999, which alone makes 99 %" in warnings_of(path)[0]
    first, second = warnings_of(path, by="box")
    assert "Row" not in first
    assert "Row 9," in second
    assert "Position 3 " in assess([10.1, None, 10.2, -9999])[1]


def test_repeated_codes_do_not_hide_each_other():
    warnings = assess([10.1, -9999, 10.3, 10.2, -9999, 10.4, 10.0, -9999, 10.25])[1]
    assert all(f"osition {at} " in warnings for at in (1, 4, 7))


@pytest.mark.parametrize("n", [2, 3, 4, 5, 8, 12, 30])
def test_laplace_readings_are_seldom_called_dominant(n):
    alarms = sum(plain_readings.dominant(DataSet(x))[0] > 0 for x in laplace_sample((2000, n)))
    assert stats.binom.sf(alarms - 1, 2000, 0.01) > 1e-5
