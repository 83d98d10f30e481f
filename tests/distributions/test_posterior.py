import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import bayes_laplace as bl

from helpers import IODINE, Z, laplace_sample, reference

CASES = [
    ([1.0, 2, 3, 4, 9], None),
    ([5.0, 5, 5, 5, 6, 8], None),
    ([0.0, 1, 1, 2, 2, 2, 7, 7], None),
    ([1.0, 4], "InverseGamma(2.5, 3)"),
    (laplace_sample(13).tolist(), "InverseGamma(3, 0.2)"),
]


def integral(x, prior, weight, upto=math.inf):
    a, b = map(float, prior[13:-1].split(",")) if prior else (0, 0)

    def integrand(mu):
        total = sum(abs(value - mu) for value in x) + b
        return weight(mu, total, len(x) + a) * total ** -(len(x) + a)

    cuts = [-math.inf, *sorted({value for value in x if value < upto}), upto]
    parts = pairwise(cuts)
    return sum(integrate.quad(integrand, *part, epsabs=0, epsrel=1e-11)[0] for part in parts)


def test_iodine_matches_the_reference():
    (row,) = reference("posterior")
    found = bl.posterior(IODINE)
    figures = [found.mean(), found.median(), found.std(), *found.interval(0.95)]
    keys = "mean", "median", "sd", "low_0.95", "high_0.95"
    assert figures == pytest.approx([row[key] for key in keys], rel=1e-9)


@pytest.mark.parametrize(("x", "prior"), CASES)
def test_mu_matches_quadrature(x, prior):
    found, total = bl.posterior(x, prior_sigma=prior), integral(x, prior, lambda *_: 1)
    mean = integral(x, prior, lambda mu, *_: mu) / total
    assert found.mean() == pytest.approx(mean, rel=1e-8)
    assert found.var() == pytest.approx(integral(x, prior, lambda mu, *_: (mu - mean) ** 2) / total)
    for q in (1e-7, 0.2, 0.5, 0.55, 0.99):
        point = found.ppf(q)
        assert integral(x, prior, lambda *_: 1, point) / total == pytest.approx(q, rel=1e-7)
        assert (found.cdf(point), found.sf(point)) == pytest.approx((q, 1 - q), rel=1e-9)
    assert integrate.quad(found.pdf, *found.interval(0.5), limit=200)[0] == pytest.approx(0.5, 1e-6)


@pytest.mark.parametrize(("x", "prior"), CASES)
def test_sigma_matches_quadrature(x, prior):
    found, total = bl.posterior(x, prior_sigma=prior).sigma, integral(x, prior, lambda *_: 1)
    mean = integral(x, prior, lambda _, s, power: s / (power - 1)) / total
    square = integral(x, prior, lambda _, s, power: s**2 / (power - 1) / (power - 2)) / total
    assert (found.mean(), found.var()) == pytest.approx((mean, square - mean**2), rel=1e-7)
    for q in (0.001, 0.5, 0.975):
        point = found.ppf(q)
        below = integral(x, prior, lambda _, s, power, at=point: special.gammaincc(power, s / at))
        assert below / total == pytest.approx(q, rel=1e-7)
    assert integrate.quad(found.pdf, *found.interval(0.9))[0] == pytest.approx(0.9)


def test_draws_follow_both_marginals():
    found = bl.posterior(IODINE)
    for marginal in (found, found.sigma):
        assert stats.kstest(marginal.rvs(5000, rng=1), marginal.cdf).pvalue > 1e-5


def test_a_million_readings_match_a_fine_grid():
    x = np.sort(laplace_sample(10**6))
    mu = np.linspace(-0.012, 0.012, 100_001)
    below, sums = np.searchsorted(x, mu), np.r_[0, np.cumsum(x.astype(np.longdouble))]
    total = (2 * below - len(x)) * mu + sums[-1] - 2 * sums[below]
    weights = np.exp(-len(x) * np.log(total / total.min())).astype(float)
    mean = np.average(mu, weights=weights)
    found = bl.posterior(x)
    assert found.mean() == pytest.approx(mean, abs=1e-8)
    assert found.var() == pytest.approx(np.average((mu - mean) ** 2, weights=weights), rel=1e-5)


def test_a_far_tail_keeps_its_relative_accuracy():
    def density(mu):
        return sum(abs(mu - value) for value in (1, 2, 3, 4, 9)) ** -5

    total = mpmath.quad(density, [-mpmath.inf, 1, 2, 3, 4, 9, mpmath.inf])
    expected = float((5 * 10**6 - 19) ** -4 / 20 / total)
    assert bl.posterior([1, 2, 3, 4, 9]).sf(1e6) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_batch_is_its_data_sets_one_by_one():
    x = laplace_sample((2, 3, 8))
    batch, last = bl.posterior(x), bl.posterior(x[1, 2])
    assert batch.std().shape == batch.rvs(rng=0).shape == (2, 3)
    assert batch.ppf([[[0.1]], [[0.9]]])[1, 1, 2] == pytest.approx(last.ppf(0.9))
    assert batch.cdf(0.3)[1, 2] == pytest.approx(last.cdf(0.3))
    assert batch.sigma.median()[1, 2] == pytest.approx(last.sigma.median())


@pytest.mark.parametrize("n", [2, 5, 12])
def test_intervals_cover_with_probability_p(n):
    low, high = bl.posterior(laplace_sample((40_000, n), n)).interval(0.9)
    assert abs(np.mean((low < 0) & (high > 0)) - 0.9) < Z * math.sqrt(0.09 / 40_000)


@pytest.mark.parametrize(("offset", "unit"), [(1e7, 1e-4), (0, 1e-200), (0, 1e200)])
def test_units_and_offsets_do_not_matter(offset, unit):
    found = bl.posterior(offset + unit * np.array([1, 2, 3, 4, 9]))
    assert (found.mean() - offset) / unit == pytest.approx(3.119, abs=5e-4)
    assert found.std() / unit == pytest.approx(1.508, abs=5e-4)


def test_moments_that_do_not_exist():
    assert math.isnan(bl.posterior([1, 2]).mean())
    assert bl.posterior([1, 2, 4]).std() == math.inf


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([7, 7, 7, 7], "resolution"),
        ([[1, 2, 3], [4, 4, 4]], "Data set 1"),
        ([[1, 2], [3, math.nan]], "finite"),
        ([[1, 2], [3, 4, 5]], "same size"),
        ([1], "two readings"),
    ],
)
def test_bad_data_are_refused(x, cause):
    with pytest.raises(bl.InputError, match=cause):
        bl.posterior(x)
