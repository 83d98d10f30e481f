"""The factors of a posterior in a location μ and a scale σ: a likelihood and two priors.

All are in standard units, in which the readings lie about 0 with a spread of about 1, and all
are logarithms that may lack a constant.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bayes_laplace.arrays import Floats


class Likelihood(Protocol):
    """For each μ it must have one peak in σ, also when multiplied by the prior on σ."""

    kinks: Floats  # the values of μ, in order, at which it is not smooth
    width: float  # roughly that of its peak in μ

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        """`mu` is a column, and `log_sigma` has a row for each of its values."""


class LaplaceLikelihood:
    """σ⁻ⁿ·exp(−S(μ)/σ), with S(μ) = Σ|xᵢ − μ|, for readings in order."""

    def __init__(self, ordered: Floats) -> None:
        self._n = n = len(ordered)
        self.kinks, self.width = ordered, 1 / math.sqrt(n)
        # S at each reading, summed outwards from the median so that nothing cancels.
        rises, middle = np.diff(ordered) * np.abs(2 * np.arange(1, n) - n), n // 2
        below, above = np.cumsum(rises[:middle][::-1])[::-1], np.cumsum(rises[middle:])
        self._sums = np.r_[below, 0, above] + np.abs(ordered - ordered[middle]).sum()

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        n, passed = self._n, np.searchsorted(self.kinks, mu)
        inner = np.where(passed > n // 2, passed - 1, passed)  # the next reading towards m
        total = self._sums[inner] + (2 * passed - n) * (mu - self.kinks[inner])
        return -n * log_sigma - np.exp(np.log(total) - log_sigma)


@dataclass(frozen=True)
class Kernel:
    """A prior density of μ or of log σ, with at most one peak and no kink but at its origin.

    `log`, `lower` and `upper` are in terms of the distance from `origin`, so that a narrow
    prior far from the readings keeps its digits.
    """

    log: Callable[[Floats], Floats]
    origin: float = 0.0
    width: float = 1.0
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class Factors:
    likelihood: Likelihood
    mu: Kernel
    log_sigma: Kernel
    moments_below: float  # the posterior of μ has the moments of order below this
