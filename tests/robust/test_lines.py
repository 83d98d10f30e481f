import math

import numpy as np
import pytest
from scipy import signal, stats

from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.robust.lines import least_squares, line_by_batches, pairwise, theil_sen

# JCGM 100, H.3: a thermometer's readings and their corrections, in °C.
READ = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
CORRECTIONS = np.array([-171, -169, -166, -159, -164, -165, -156, -157, -159, -161, -160]) / 1000


def by_four_batches(x, t):
    return line_by_batches(x, t, batches=4)


def figures(found):
    return np.array([found.estimate, found.u, found.low, found.high])


def test_least_squares_reproduces_the_gum():
    fit = least_squares(CORRECTIONS, READ)
    value = fit.value(30)
    assert f"{value.estimate:.4f} {value.u:.4f} {value.freedom}" == "-0.1494 0.0041 9"
    assert f"{fit.slope.estimate:.5f} {fit.slope.u:.5f}" == "0.00218 0.00067"
    other = stats.linregress(np.array(READ) - 30, CORRECTIONS)
    assert value.high == pytest.approx(other.intercept + 2.262157 * other.intercept_stderr)


@pytest.mark.parametrize("most_listed", [1500, 0])
@pytest.mark.parametrize("n", [7, 12, 101])
@pytest.mark.parametrize("tied", [False, True])
def test_theil_sen_is_scipys(monkeypatch, most_listed, n, tied):
    monkeypatch.setattr(pairwise, "_MOST_LISTED", most_listed)
    rng = np.random.default_rng(n)
    t = rng.uniform(0, 9, n)
    x = t + rng.laplace(size=n)
    x[0] = 1e6
    if tied:
        t = t.round()
        x = x.round()
    fit = theil_sen(x, t, p=0.9)
    other = stats.theilslopes(x, t, alpha=0.9, method="joint")
    assert [fit.slope.estimate, fit.value(0).estimate, fit.slope.low, fit.slope.high] == (
        pytest.approx(list(other), abs=1e-7)
    )


def test_the_level_of_theil_sen_by_hand():
    # By symmetry the slope is 0, and for n = 5 the interval of the median is the range.
    value = theil_sen([0, 3, 0, 3, 0], [0, 1, 2, 3, 4]).value(2)
    assert value.u == pytest.approx(math.sqrt(5 / 3) * 3 / (2 * 1.959964))


def test_theil_sen_refuses_a_probability_out_of_its_reach():
    with pytest.raises(NoAnswerError, match=r"0\.9167"):
        theil_sen([0, 1, 3, 2], [0, 1, 2, 3])


@pytest.mark.parametrize("fit", [theil_sen, by_four_batches])
def test_ties_give_no_uncertainty_of_zero(fit):
    x = np.full(60, 0.1)
    x[[5, 40]] = 0.2
    found = fit(x, np.arange(60))
    assert np.isnan([found.slope.u, found.value(3).u]).all()


def test_batches_by_hand():
    # About the median regression x = 2t, the batches' medians are 0, 1 and 0, at t = 1, 4 and 7.
    t = np.arange(9)
    fit = line_by_batches(2 * t + np.array([0, 0, 0, 1, 9, -1, 0, 0, 0]), t, batches=3)
    s = math.sqrt(2 / 3)
    assert figures(fit.slope)[:2] == pytest.approx([2, s / math.sqrt(18)])
    assert figures(fit.value(4))[:2] == pytest.approx([8 + 1 / 3, s / math.sqrt(3)])
    assert fit.slope.freedom == 1


def test_batches_cover_where_least_squares_does_not():
    count = 1000
    noise = np.random.default_rng(0).normal(size=(count, 500))
    x = signal.lfilter([1], [1, -0.6], noise)[:, 100:]
    t = np.arange(400)

    def coverage(found):
        return np.mean((found.low < 0) & (found.high > 0))

    fit = line_by_batches(x, t, batches=6)
    for found in (fit.slope, fit.value(400)):
        assert coverage(found) == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / count))
    assert coverage(least_squares(x, t).slope) < 0.75  # u is half of what it should be: 67 %


def test_batches_refuse_what_they_cannot_judge():
    with pytest.raises(NoAnswerError, match="within the batches"):
        line_by_batches(np.arange(20) ** 2, np.arange(20) % 5, batches=4)
    with pytest.raises(InputError, match="number of batches"):
        line_by_batches(CORRECTIONS, READ, batches=2)


@pytest.mark.parametrize("fit", [least_squares, theil_sen, by_four_batches])
def test_many_data_sets_with_large_offsets(fit):
    rng = np.random.default_rng(3)
    t = np.sort(rng.integers(0, 1000, 14)).astype(float)
    x = rng.integers(-999, 999, (2, 3, 14)) / 1024
    together = fit(x + 1e6 + t, t + 1.7e9)
    alone = fit(x[1, 2], t)
    assert together.slope.u[1, 2] == pytest.approx(alone.slope.u, rel=1e-6)
    assert together.slope.low[1, 2] - 1 == pytest.approx(alone.slope.low, rel=1e-6)
    value = together.value(1.7e9)
    assert value.estimate[1, 2] - 1e6 == pytest.approx(alone.value(0).estimate, abs=1e-6)


@pytest.mark.parametrize("fit", [least_squares, theil_sen, by_four_batches])
def test_points_on_a_line_are_refused(fit):
    t = np.arange(12) * 0.7
    with pytest.raises(InputError, match="exactly on a line"):
        fit(0.1 + t / 3, t)


@pytest.mark.parametrize("most_listed", [1500, 0])
@pytest.mark.parametrize("fit", [theil_sen, by_four_batches])
def test_an_overload_counts_as_any_high_reading(monkeypatch, most_listed, fit):
    monkeypatch.setattr(pairwise, "_MOST_LISTED", most_listed)
    t = np.arange(40) // 3
    x = np.random.default_rng(4).laplace(size=40)
    high = fit(np.append(1e3, x[1:]), t)
    overload = fit(np.append(9.9e37, x[1:]), t)
    assert figures(overload.value(2)) == pytest.approx(figures(high.value(2)), abs=1e-6)
