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
        """The log-likelihood as (μ, σ), for `mu` as (μ, 1) and `log_sigma` as (μ, σ)."""


class LaplaceLikelihood:
    """σ⁻ⁿ·exp(−S(μ)/σ), with S(μ) = Σ|xᵢ − μ|, for n readings in order.

    S is linear between readings, with the slope 2j − n once j of them are passed.
    """

    def __init__(self, ordered: Floats) -> None:
        n = len(ordered)
        self._n = n
        self.kinks = ordered
        self.width = 1 / math.sqrt(n)  # the median's asymptotic standard deviation
        # S at each reading, summed outwards from the median so that nothing cancels.
        middle = n // 2
        rises = np.diff(ordered) * np.abs(2 * np.arange(1, n) - n)
        below = np.cumsum(rises[:middle][::-1])[::-1]
        above = np.cumsum(rises[middle:])
        self._sums = np.r_[below, 0, above] + np.abs(ordered - ordered[middle]).sum()

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        """−n·log σ − S(μ)/σ as (μ, σ), for `mu` as (μ, 1) and `log_sigma` as (μ, σ)."""
        n = self._n
        passed = np.searchsorted(self.kinks, mu)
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
    width: float = 1.0  # roughly that of its peak
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class Factors:
    """A likelihood, with independent priors on μ and on log σ."""

    likelihood: Likelihood
    mu: Kernel
    log_sigma: Kernel
    moments_below: float  # the posterior of μ has the moments of order below this
