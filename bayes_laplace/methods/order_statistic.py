"""The distribution-free interval for a median."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.methods.protocol import Estimates, Method, Request

_ROUNDING = 1e-12  # relative; so that a pair which covers exactly p is taken


class CoveringPair(NamedTuple):
    """Two ordered readings, equally far from the ends."""

    rank: int  # of the lower, from 0
    coverage: float
    inner_coverage: float  # of the next pair inwards


def covering_pair(n: int, tail: float) -> CoveringPair:
    """The innermost pair that misses the median with a probability of at most `tail` a side.

    The median lies below the reading of rank r with the probability P(B ≤ r) = I_½(n − r, r + 1),
    where B is binomial(n, ½).
    """
    ranks = np.arange(n // 2 + 1)
    misses = special.betainc(n - ranks, ranks + 1, 0.5)
    rank = int(np.searchsorted(misses[:-1], tail * (1 + _ROUNDING), side="right")) - 1
    if rank < 0:
        raise NoAnswerError(
            f"Even the whole range of {n} readings covers only {100 * (1 - 2 * misses[0]):.4g} %, "
            f"less than the {100 * (1 - 2 * tail):.10g} % asked for."
        )
    return CoveringPair(rank, 1 - 2 * float(misses[rank]), 1 - 2 * float(misses[rank + 1]))


def reach_of(samples: DataSet, *, rank: int, inwards: float) -> tuple[Floats, Floats]:
    """From the median down and up to a pair's ends; each of shape (data sets,).

    Each end moves the share `inwards` of the way to the next reading. Equal ends give NaN.
    """
    x = samples.deviations
    last = samples.n - 1
    below = -((1 - inwards) * x[:, rank] + inwards * x[:, rank + 1])
    above = (1 - inwards) * x[:, last - rank] + inwards * x[:, last - 1 - rank]
    tied = below + above == 0
    return np.where(tied, math.nan, below), np.where(tied, math.nan, above)


class OrderStatistic(Method):
    summary = "The interval between two order statistics, valid for any continuous population."
    resists_outliers = True
    _end_of_note = "; the method has no u."

    def _inwards(self, pair: CoveringPair, *, n: int, p: float) -> float:
        """The share of the way that each end moves to the next reading."""
        return 0.0

    def estimate(self, samples: DataSet, request: Request) -> Estimates:
        n = samples.n
        estimates = Estimates.empty(samples.count, request)
        estimates.value = samples.median
        for i, tail in enumerate(request.tails):
            try:
                pair = covering_pair(n, tail)
            except NoAnswerError as error:
                estimates.notes.append(str(error))
                continue
            inwards = self._inwards(pair, n=n, p=1 - 2 * tail)
            below, above = reach_of(samples, rank=pair.rank, inwards=inwards)
            estimates.below[i] = below
            estimates.above[i] = above
            estimates.details = {"ranks": [pair.rank + 1, n - pair.rank]}
            if not inwards:
                estimates.details = {"attained_coverage": pair.coverage, **estimates.details}
            readings = f"Ordered readings {pair.rank + 1} and {n - pair.rank}"
            if np.isnan(below).any():
                estimates.notes.append(f"{readings} are equal, so they give no interval.")
            else:
                moved = ", and were moved inwards" if inwards else ""
                estimates.notes.append(
                    f"{readings} cover {100 * pair.coverage:.4g} %{moved}{self._end_of_note}"
                )
        return estimates
