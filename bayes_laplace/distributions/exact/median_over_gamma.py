"""Bain and Engelhardt's approximation of τ by a median over an independent χ² variable.

Technometrics 15, 875 (1973), as Dorozhovets (2024) reports it.
"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.exact.gaps import gaps
from bayes_laplace.distributions.exact.sample_median import SampleMedian, median_quantile_guess

# The rule in log G leaves out these probabilities. It reaches further down, since the far tails
# of the ratio come from small G. Measured for n from 2 to 10⁶, at tails down to 1e-12: a wider
# rule of 6000 nodes changes a tail by less than 2e-13 of itself.
_LEFT_BELOW = 1e-30
_LEFT_ABOVE = 1e-18
_NODES = 300


class MedianOverGamma(SymmetricDistribution):
    """M/(G/n), for the median M of n standard Laplace readings and an independent gamma variable G.

    G has the `shape` E[n·s/σ], so that its mean is that of the sum that it stands for.
    """

    def __init__(self, n: int) -> None:
        self.n = n
        g = gaps(n)
        # E[n·s/σ | r]: the outer gaps, the half gap and the inner gaps. It is n where r = n/2.
        given_count = g.outer_counts + g.even + np.cumsum(g.spread_shares)
        self.shape = float(2 * g.weights @ given_count + g.balanced_weight * n)
        self._median = SampleMedian(n)

        # The trapezoidal rule in y = log(G/shape), whose density is ∝ exp(shape·(y − eʸ)).
        lowest = special.gammaincinv(self.shape, _LEFT_BELOW) / self.shape
        highest = special.gammainccinv(self.shape, _LEFT_ABOVE) / self.shape
        y = np.linspace(math.log(lowest), math.log(highest), _NODES)
        weights = np.exp(self.shape * (y - np.expm1(y)))
        self._weights = weights / weights.sum()
        self._divisors = np.exp(y) * self.shape / n  # G/n at each node

    def std(self) -> float:
        """sd(M)·n·√E[G⁻²], where E[G⁻²] = 1/((shape − 1)(shape − 2))."""
        if self.shape <= 2:
            return math.inf
        return self._median.std() * self.n / math.sqrt((self.shape - 1) * (self.shape - 2))

    def _upper_tail(self, t: Floats) -> tuple[Floats, Floats]:
        """E[P(M > t·G/n)] and E[(G/n)·f_M(t·G/n)] over G, each in the shape of the flat t."""
        tail, density = self._median._folded(t[:, None] * self._divisors)
        return tail @ self._weights, density @ (self._weights * self._divisors)

    def _guess_quantile(self, tail: Floats) -> Floats:
        """The n−2 approximation."""
        return median_quantile_guess(max(self.n - 2, 1), tail)

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._median._draw(shape, rng) * self.n / rng.standard_gamma(self.shape, shape)
