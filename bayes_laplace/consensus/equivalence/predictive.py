"""What a hierarchical posterior predicts of a new result, as NIST's tools simulate it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.support import reaches


class PosteriorDraws(NamedTuple):
    shifts: Floats  # of μ from the reference value
    tau: Floats
    sigma: Floats  # by draw and participant; a single row may stand for every draw


@dataclass(frozen=True)
class Predictive:
    """New results, simulated from draws of the posterior, which are made only when wanted."""

    draw: Callable[[], PosteriorDraws]
    repeats: int  # predictions from each draw

    @cached_property
    def _draws(self) -> PosteriorDraws:
        return self.draw()

    def unilateral(self, stated: Floats, included: NDArray[np.bool_], p: float) -> Floats:
        """U(d): the p-quantile of |a new result − the reference value|."""
        errors = self._errors(stated, included)
        return np.array([_half_width(each - self._draws.shifts, p) for each in errors])

    def bilateral(self, stated: Floats, included: NDArray[np.bool_], p: float) -> Floats:
        """The same for each pair, in which μ cancels."""
        errors = list(self._errors(stated, included))
        pairs = zip(*np.triu_indices(len(stated), 1), strict=True)
        return np.array([_half_width(errors[i] - errors[j], p) for i, j in pairs])

    def _errors(self, stated: Floats, included: NDArray[np.bool_]) -> Iterator[Floats]:
        # Seeded by the draws, so that asking twice gives the same figures.
        tau = self._draws.tau
        rng = np.random.default_rng(tau[:4].copy().view(np.uint64))
        shape = self.repeats, len(tau)
        columns = np.cumsum(included) - 1
        for own, is_in, column in zip(stated, included, columns, strict=True):
            sigma = self._draws.sigma[:, column] if is_in else own
            effects = tau * rng.laplace(0, math.sqrt(0.5), shape)  # of standard deviation τ
            yield effects + sigma * rng.standard_normal(shape)


def _half_width(draws: Floats, p: float) -> float:
    """The p-quantile of |draws|, given as (repeat, draw); NaN where too few lie beyond it to tell.

    Repeats do not count for that: they share their τ, whose rare large draws make the far tail.
    """
    if not reaches(1 - p, draws.shape[1]):
        return math.nan
    rank = math.ceil(p * draws.size)
    return float(np.partition(np.abs(draws), rank - 1, axis=None)[rank - 1])
