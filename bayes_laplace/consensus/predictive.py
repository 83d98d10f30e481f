"""What a hierarchical posterior predicts of a new result, as NIST's tools simulate it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats


@dataclass(frozen=True)
class Predictive:
    """Posterior draws, with the chains joined."""

    shifts: Floats  # of μ from the reference value
    tau: Floats
    sigma: Floats | None  # by draw and participant, where their u are revised
    repeats: int  # predictions from each draw

    def unilateral(self, stated: Floats, included: NDArray[np.bool_], p: float) -> Floats:
        """U(d): half the width of the central range of a new result less μ."""
        errors = self._errors(stated, included)
        return np.array([_half_width(each - self.shifts, p) for each in errors])

    def bilateral(self, stated: Floats, included: NDArray[np.bool_], p: float) -> Floats:
        """The same for each pair, in which μ cancels."""
        errors = list(self._errors(stated, included))
        pairs = zip(*np.triu_indices(len(stated), 1), strict=True)
        return np.array([_half_width(errors[i] - errors[j], p) for i, j in pairs])

    def _errors(self, stated: Floats, included: NDArray[np.bool_]) -> Iterator[Floats]:
        # Seeded by the draws, so that asking twice gives the same figures.
        rng = np.random.default_rng(self.tau[:4].copy().view(np.uint64))
        shape, columns = (self.repeats, len(self.tau)), np.cumsum(included) - 1
        for own, is_in, column in zip(stated, included, columns, strict=True):
            sigma = self.sigma[:, column] if is_in and self.sigma is not None else own
            effects = self.tau * rng.laplace(0, math.sqrt(0.5), shape)
            yield effects + sigma * rng.standard_normal(shape)


def _half_width(draws: Floats, p: float) -> float:
    """NaN where too few draws lie beyond it to tell."""
    rank = math.ceil(p * draws.size)
    if draws.size - rank < 10:
        return math.nan
    return float(np.partition(np.abs(draws), rank - 1, axis=None)[rank - 1])
