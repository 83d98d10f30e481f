"""Tests of whether independent readings have the Laplace shape, for a batch of data sets."""

import math
from functools import lru_cache

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.closed_form.power_law_pieces import Pieces

FEWEST_FOR_FIT = 5
FIT_LEVEL = 0.05
STRONG_EVIDENCE = 1  # log₁₀ of a Bayes factor
NULL_SAMPLES = 1999  # with the data set itself 2000, so that the level is a whole number of them
# The null distribution has reached its limit by this n, to within the simulation's error.
_LARGEST_NULL_SIZE = 1000


def anderson_darling(samples: DataSet) -> Floats:
    """A² against the Laplace distribution F with μ = m and σ = s; shape (data sets,).

    A² = −n − Σ(2i − 1)(ln F(xᵢ) + ln(1 − F(xₙ₊₁₋ᵢ)))/n, over the ordered readings.
    """
    z = samples.standardised
    far = -np.abs(z) - math.log(2)
    near = np.log1p(-np.exp(far))
    log_cdf = np.where(z < 0, far, near)
    log_sf = np.where(z < 0, near, far)
    weights = 2 * np.arange(samples.n) + 1
    return np.asarray(-samples.n - ((log_cdf + log_sf[:, ::-1]) * weights).mean(axis=1))


def fit_p_values(statistics: Floats, *, n: int, rng: np.random.Generator | None = None) -> Floats:
    """(1 + the number of simulated A² that are as large)/(1 + their number), for each statistic.

    A² is free of μ and σ, so simulation gives its exact null distribution. Without `rng` the seed
    is fixed. `scipy.stats.goodness_of_fit` does the same, but would double the start-up time.
    """
    size = min(n, _LARGEST_NULL_SIZE)
    null = _seeded_null(size) if rng is None else _null(size, rng)
    as_large = NULL_SAMPLES - np.searchsorted(null, statistics)
    return np.asarray((1 + as_large) / (NULL_SAMPLES + 1))


def _null(n: int, rng: np.random.Generator) -> Floats:
    return np.sort(anderson_darling(DataSet(rng.laplace(size=(NULL_SAMPLES, n)))))


@lru_cache(128)
def _seeded_null(n: int) -> Floats:
    return _null(n, np.random.default_rng(0))


def log10_bayes_factor(samples: DataSet) -> Floats:
    """Of a Laplace population against a normal one; shape (data sets,).

    Both have a flat prior on μ and the prior 1/σ, whose arbitrary constant cancels. With readings
    z in units of s, the evidences are Γ(n)·2⁻ⁿ·∫(Σ|z − μ|)⁻ⁿdμ and
    Γ((n − 1)/2)·(π·Σ(z − z̄)²)^(−(n − 1)/2)/(2√n).
    """
    n = samples.n
    integrals = Pieces(samples, 0.0, 0.0).total
    variances = samples.standardised.var(axis=1)

    def log_factor(integral: float, variance: float) -> float:
        laplace = math.lgamma(n) - n * math.log(2) + (1 - n) * math.log(n) + math.log(integral)
        normal = math.lgamma((n - 1) / 2) - (n - 1) / 2 * math.log(math.pi * (n * variance))
        return laplace - normal + math.log(2 * math.sqrt(n))

    return np.array(list(map(log_factor, integrals, variances))) / math.log(10)
