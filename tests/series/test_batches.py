import itertools

import numpy as np
import pytest
from scipy import signal, stats

from bayes_laplace.errors import InputError
from bayes_laplace.series.batches import batch_medians, choose_batches, medians_of_batches

REFERENCE_READINGS = """4.909 4.933 5.045 5.183 5.183 4.845 4.874 4.812 5.491 5.17 5.03 4.985 4.78
    5.003 5.034 4.906 4.943 4.781 4.894 4.859 4.66 4.649 4.801 4.913 4.904 4.976 4.951 4.836 4.856
    4.89"""
SERIES = 1500


def autoregressive(rng, rho, n):
    return signal.lfilter([(1 - rho**2) ** 0.5], [1, -rho], rng.normal(size=(SERIES, 2 * n)))[:, n:]


def assert_covers(readings, least, truth=0.0):
    result = batch_medians(readings)
    covered = np.mean(np.abs(result.value - truth) <= result.expanded(0.95))
    assert covered > least - 3 * np.sqrt(least * (1 - least) / len(readings))


def test_reference_values():
    result = batch_medians(np.array(REFERENCE_READINGS.split(), float), batches=4)
    assert result.value == pytest.approx([4.9075])
    assert result.u == pytest.approx([0.0353479726], rel=1e-8)
    assert result.freedom == [3]
    assert result.value + result.expanded(0.95) == pytest.approx([5.01999302], abs=1e-8)


def test_batches_of_unequal_length():
    assert medians_of_batches(np.arange(11.0)[None], batches=3).tolist() == [[1, 4.5, 8.5]]


def test_a_batch_of_series_gives_what_each_gives_alone():
    readings = autoregressive(np.random.default_rng(1), 0.6, 203)[:12].round(1)
    together = batch_medians(readings)
    assert len(set(together.batches)) > 1
    assert together.u == pytest.approx([batch_medians(row).u[0] for row in readings])


@pytest.mark.parametrize("unit", [1e-200, -3.0, 1e200])
def test_the_unit_does_not_matter(unit):
    readings = autoregressive(np.random.default_rng(2), 0.5, 100)[:20]
    assert batch_medians(readings * unit).u / abs(unit) == pytest.approx(batch_medians(readings).u)


@pytest.mark.parametrize(
    ("readings", "step"),
    [
        ([5, 5, 6, 5, 4, 5, 5, 5], 1),
        ([0, 1] * 4, 1),
        ([0.1, 0.7, 0.3, 0.5], 0.2),
        ([0.3, 0.1 + 0.2, 0.4, 0.3, 0.3, 0.2], 0.1),
    ],
)
def test_equal_batch_medians_leave_the_u_of_rounding(readings, step):
    assert batch_medians(readings, batches=2).u == pytest.approx([step / 12**0.5])


def test_u_is_positive_unless_all_readings_are_equal():
    readings = np.array(list(itertools.product([0.1, 0.2, 0.3], repeat=6)))
    equal = np.ptp(readings, axis=1) == 0
    u = batch_medians(readings).u
    assert np.isnan(u[equal]).all()
    assert (u[~equal] > 0.02).all()


def test_three_readings_are_three_batches():
    result = batch_medians([1, 2, 4])
    assert result.expanded(0.95) == pytest.approx([stats.t.ppf(0.975, 2) * (5 / 6) ** 0.5])


@pytest.mark.parametrize(("rho", "least"), [(0, 0.93), (0.6, 0.93), (0.9, 0.90)])
def test_coverage_of_correlated_readings(rho, least):
    assert_covers(autoregressive(np.random.default_rng(3), rho, 100), least)


def test_coverage_of_a_counter():
    rng = np.random.default_rng(4)
    jitter = np.diff(rng.normal(size=(SERIES, 401)))
    assert_covers(jitter + 0.5 * autoregressive(rng, 0.95, 400), 0.90)


def test_coverage_of_coarse_readings():
    rng = np.random.default_rng(5)
    truth = rng.uniform(size=SERIES)
    assert_covers(np.round(truth[:, None] + autoregressive(rng, 0.3, 200)), 0.93, truth)


def test_a_longer_memory_gets_fewer_batches():
    rng = np.random.default_rng(6)
    typical = [np.median(choose_batches(autoregressive(rng, rho, 400))) for rho in (0, 0.7, 0.95)]
    assert typical[0] > typical[1] > typical[2]


@pytest.mark.parametrize(
    ("readings", "batches", "cause"),
    [
        ([1.0], None, "at least 2"),
        ([1, np.nan, 3], None, "finite"),
        (["a", "b"], None, "numbers"),
        (np.zeros((2, 2, 2)), None, "shape"),
        ([1, 2, 3], 1, "from 2 to 3"),
        ([1, 2, 3], 4, "from 2 to 3"),
        ([1, 2, 3], 2.5, "whole number"),
        ([1, 2, 3], [2, 2], "one for each"),
    ],
)
def test_bad_input(readings, batches, cause):
    with pytest.raises(InputError, match=cause):
        batch_medians(readings, batches=batches)
