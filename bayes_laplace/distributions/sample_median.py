"""The exact distribution of (m − μ)/σ."""

import math

import numpy as np
from scipy import special

from bayes_laplace.arguments import check_count
from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.gaps import central_binomial, gaps

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_LARGEST_SIZE = 10**10


class SampleMedian(SymmetricDistribution):
    """The median of n standard Laplace observations. Every term summed is positive."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._central = central_binomial(n // 2)

    def std(self) -> float:
        g = gaps(self.n)
        half_gap = g.even / self.n
        mean = half_gap + np.cumsum(1 / g.counts)
        variance = half_gap**2 + np.cumsum(g.counts**-2)
        return math.sqrt(2 * g.weights @ (mean**2 + variance) + 2 * g.balanced_weight * half_gap**2)

    def _upper_tail(self, t: Floats) -> tuple[Floats, Floats]:
        half = self.n // 2
        t = np.minimum(t, 1e4)  # far past underflow; keeps n·t finite
        beyond = np.exp(-t) / 2
        # log 4·F·(1 − F), in the form that keeps its digits on either side of t = 1.
        log_balance = np.where(
            t < 1, np.log1p(-(np.expm1(-np.minimum(t, 1)) ** 2)), np.log(2 - 2 * beyond) - t
        )
        if self.n % 2:
            density = self.n * self._central * beyond * np.exp(half * log_balance)
            return special.betainc(half + 1, half + 1, beyond), density
        straddling = self._straddling(t, log_balance)
        return special.betainc(half + 1, half, beyond) + straddling, self.n * straddling

    def _straddling(self, t: Floats, log_balance: Floats) -> Floats:
        """P(the middle two observations lie on either side of t, and their mean above it)."""
        half = self.n // 2
        lower_negative = np.exp(-self.n * t) / self.n
        if half == 1:
            lower_positive = t * np.exp(-2 * t)
        else:
            # ∫₀ᵗ (2eʸ − 1)^(h−1) dy over g = log(2eʸ − 1), down from its peak at the top.
            top = log_balance + 2 * t
            length = np.minimum(top, 40 / (half - 1))
            depth = length[:, None] * _NODES
            integrand = np.exp((1 - half) * depth) * special.expit(top[:, None] - depth)
            lower_positive = np.exp(half * log_balance - top) * length * (integrand @ _WEIGHTS)
        return np.asarray(half * self._central * (lower_negative + lower_positive))

    def _guess_quantile(self, tail: Floats) -> Floats:
        return median_quantile_guess(self.n, tail)

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        half = self.n // 2
        lower = np.asarray(rng.beta(self.n - half, half + 1, shape))
        upper = lower if self.n % 2 else lower + (1 - lower) * rng.beta(1, half, shape)
        return np.asarray((laplace_quantile(lower) + laplace_quantile(upper)) / 2)


def median_quantile_guess(n: float, tail: Floats) -> Floats:
    """The quantile for odd n, continued to any n > 0."""
    shape = (n + 1) / 2
    beyond = np.maximum(special.betaincinv(shape, shape, np.maximum(tail, 1e-100)), 1e-300)
    return np.asarray(np.maximum(-np.log(2 * beyond), 1e-18))


def laplace_quantile(q: Floats) -> Floats:
    return np.asarray(np.sign(0.5 - q) * np.log(2 * np.minimum(q, 1 - q)))


def sample_median(n: int) -> SampleMedian:
    """The exact distribution of (m − μ)/σ for n ≥ 1 observations of a Laplace population.

    Here m is the sample median and σ the population's mean absolute deviation.

    Examples
    --------
    >>> print(f"{sample_median(9).std():.4f}")
    0.4184
    """
    return SampleMedian(check_count(n, "The sample size n", 1, _LARGEST_SIZE))
