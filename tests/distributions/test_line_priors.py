import math

import numpy as np
import pytest
from scipy import special

from bayes_laplace.distributions.line.any_priors import line_under_priors
from bayes_laplace.distributions.quadrature.factors import Kernel
from bayes_laplace.errors import NoAnswerError

X = np.array([1.02, 0.97, 1.11, 1.52, 1.16, 1.19])
T = np.array([0.0, 0, 1, 3, 3, 7])


def normal(mean, deviation):
    return Kernel(lambda d: -((d / deviation) ** 2) / 2, mean, deviation)


def cauchy(centre, width):
    return Kernel(lambda d: -np.log1p((d / width) ** 2), centre, width)


def uniform(low, high):
    return Kernel(np.zeros_like, low, high - low, 0, high - low)


def midpoints(low, high, count=700):
    edges = np.linspace(low, high, count + 1)
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def about(centre, width, reach, count=1500):
    v, step = midpoints(-math.asinh(reach / width), math.asinh(reach / width), count)
    return centre + width * np.sinh(v), width * np.cosh(v) * step


# Priors on log σ, each with log ∫ σ⁻⁶·exp(−S/σ)·prior dσ in closed form.
SCALES = {
    "1/σ": (Kernel(np.zeros_like), lambda s: -6 * np.log(s)),
    "InverseGamma(3, 0.2)": (
        Kernel(lambda d: -3 * d - 0.2 * np.exp(-d)),
        lambda s: -9 * np.log(s + 0.2),
    ),
    "Uniform(0, 0.03)": (
        Kernel(np.positive, math.log(0.03), upper=0),
        lambda s: np.log(special.gammaincc(5, s / 0.03) + 1e-300) - 5 * np.log(s),
    ),
    "Exponential(10)": (
        Kernel(lambda d: d - 10 * np.exp(d)),
        lambda s: np.log(special.kve(5, np.sqrt(40 * s))) - np.sqrt(40 * s) - 2.5 * np.log(s),
    ),
}
# The point, the three priors, and grids for the value and the slope.
CASES = {
    "mild": (
        2,
        normal(1, 0.1),
        normal(0, 0.05),
        "InverseGamma(3, 0.2)",
        midpoints(0.4, 1.7),
        midpoints(-0.3, 0.3),
    ),
    "bounded, off the peak": (
        0,
        uniform(1.2, 2),
        uniform(-0.01, 0.01),
        "Uniform(0, 0.03)",
        midpoints(1.2, 1.5, 2000),
        midpoints(-0.01, 0.01, 300),
    ),
    "two peaks": (
        2,
        cauchy(1.5, 0.01),
        normal(0, 1),
        "Exponential(10)",
        about(1.5, 0.01, 8),
        about(0.03, 0.05, 5, 500),
    ),
    "narrow slope, far away": (
        1e4,
        Kernel(np.zeros_like),
        normal(0.05, 1e-6),
        "1/σ",
        about(501, 0.1, 1e3),
        midpoints(0.05 - 7e-6, 0.05 + 7e-6, 400),
    ),
    "narrow value with long tails": (
        20,
        cauchy(2, 1e-5),
        normal(0, 1),
        "1/σ",
        about(2, 1e-5, 100),
        about(0.05, 0.005, 6, 700),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_against_a_plain_grid(case):
    at, of_value, of_slope, scale, (values, value_steps), (slopes, slope_steps) = CASES[case]
    log_sigma, log_mixture = SCALES[scale]
    total = sum(np.abs(x - values[:, None] - slopes * (t - at)) for x, t in zip(X, T, strict=True))
    logs = log_mixture(total) + of_slope.log(slopes - of_slope.origin)
    logs += of_value.log(values - of_value.origin)[:, None]
    masses = np.exp(logs - logs.max()) * np.outer(value_steps, slope_steps)
    masses /= masses.sum()

    found = line_under_priors(X, T, at=at, value=of_value, slope=of_slope, log_sigma=log_sigma)
    assert found.doubts == ()
    for marginal, grid, steps, mass in [
        (found.value, values, value_steps, masses.sum(axis=1)),
        (found.slope, slopes, slope_steps, masses.sum(axis=0)),
    ]:
        mean = mass @ grid
        u = math.sqrt(mass @ (grid - mean) ** 2)
        interval = np.interp([0.025, 0.975], np.cumsum(mass), grid + steps / 2)
        assert [marginal.mean(), marginal.std(), *marginal.interval(0.95)] == pytest.approx(
            [mean, u, *interval], rel=0, abs=1e-3 * u
        )


def test_the_default_priors_give_the_reference_values():
    found = line_under_priors(X, T, at=2)
    assert [found.value.mean(), found.value.std()] == pytest.approx([1.123297, 0.078759], abs=8e-5)
    assert found.slope.interval(0.95) == pytest.approx([-0.0274529, 0.1247076], abs=4e-5)


def test_a_flat_prior_on_sigma_costs_one_moment():
    flat_sigma = Kernel(np.positive)
    found = line_under_priors(X[:5], T[:5], log_sigma=flat_sigma)
    assert math.isfinite(found.slope.mean())
    assert found.slope.std() == math.inf
    with pytest.raises(NoAnswerError, match="improper"):
        line_under_priors(X[:3], T[:3], log_sigma=flat_sigma)


def test_it_doubts_a_prior_that_it_cannot_resolve():
    ragged = Kernel(lambda d: -(d**2) / 2 + 3 * np.sin(300 * d), math.log(0.1))
    assert line_under_priors(X, T, log_sigma=ragged).doubts
