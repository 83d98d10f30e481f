"""Bain and Engelhardt's approximation of τ by a median over an independent χ² variable."""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.gaps import gaps
from bayes_laplace.distributions.sample_median import SampleMedian, median_quantile_guess


class MedianOverGamma(SymmetricDistribution):
    """(sample median of n)/(G/n), where the gamma variable G has the mean of n·s/σ."""

    def __init__(self, n: int) -> None:
        self.n = n
        g = gaps(n)
        given_count = g.outer_counts + g.even + np.cumsum(g.spread_shares)
        self.shape = float(2 * g.weights @ given_count + g.balanced_weight * n)
        self._median = SampleMedian(n)
        # The trapezoidal rule in log G, reaching far down, where the far tails come from.
        lowest = special.gammaincinv(self.shape, 1e-30) / self.shape
        highest = special.gammainccinv(self.shape, 1e-18) / self.shape
        logs = np.linspace(math.log(lowest), math.log(highest), 300)
        weights = np.exp(self.shape * (logs - np.expm1(logs)))
        self._weights, self._divisors = weights / weights.sum(), np.exp(logs) * self.shape / n

    def std(self) -> float:
        if self.shape <= 2:
            return math.inf
        return self._median.std() * self.n / math.sqrt((self.shape - 1) * (self.shape - 2))

    def _upper_tail(self, t: Floats) -> tuple[Floats, Floats]:
        tail, density = self._median._folded(t[:, None] * self._divisors)
        return tail @ self._weights, density @ (self._weights * self._divisors)

    def _guess_quantile(self, tail: Floats) -> Floats:
        return median_quantile_guess(max(self.n - 2, 1), tail)

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._median._draw(shape, rng) * self.n / rng.standard_gamma(self.shape, shape)
