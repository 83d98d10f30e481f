import numpy as np
import pytest
from scipy import stats

from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.noise import Noise


@pytest.mark.parametrize(("hits", "count"), [(0, 10), (10, 10), (7, 10), (950, 1000)])
def test_a_share_gets_clopper_and_pearsons_interval(hits, count):
    down, up = Noise(0, count, successes=hits).reach(0.005)
    expected = stats.binomtest(hits, count).proportion_ci(0.99)
    assert (hits / count - down, hits / count + up) == pytest.approx(expected)


@pytest.mark.parametrize(("hits", "count"), [(0, 10), (10, 10), (7, 10), (95, 100), (9500, 10_000)])
def test_bounded_terms_get_an_interval_a_little_wider_than_that(hits, count):
    terms = (np.arange(count) < hits).astype(float)
    low, high = np.clip(Averaging(count).measured(terms, bounds=(0, 1)).limits(0.005), 0, 1)
    expected = stats.binomtest(hits, count).proportion_ci(0.99)
    assert low <= expected.low + 1e-4
    assert high >= expected.high - 1e-4
    assert high - low < 1.5 * (expected.high - expected.low)


def test_many_normal_terms_get_students_interval():
    terms = np.random.default_rng(0).normal(size=100_000)
    expected = stats.ttest_1samp(terms, 0).confidence_interval(0.99)
    found = Averaging(len(terms)).measured(terms).limits(0.005)
    assert found == pytest.approx(expected, abs=0.02 * stats.sem(terms) * 2.58)
