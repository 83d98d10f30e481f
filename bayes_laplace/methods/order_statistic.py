"""The distribution-free interval for a median."""

import math

import numpy as np
from scipy import special

from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.methods.protocol import Estimates, Method, Request


def covering_rank(n: int, tail: float) -> tuple[int, float, float]:
    """The innermost pair of readings that covers enough: its rank from 0, and what it covers.

    The third number is what the next pair covers.
    """
    # The chance that μ lies below the reading of each rank, from the smallest.
    ranks = np.arange(n // 2 + 1)
    misses = special.betainc(n - ranks, ranks + 1, 0.5)
    rank = int(np.searchsorted(misses[:-1], tail * (1 + 1e-12), side="right")) - 1
    if rank < 0:
        raise NoAnswerError(
            f"Even the whole range of {n} readings covers only {100 * (1 - 2 * misses[0]):.4g} %, "
            f"less than the {100 * (1 - 2 * tail):.10g} % asked for."
        )
    return rank, 1 - 2 * float(misses[rank]), 1 - 2 * float(misses[rank + 1])


class OrderStatistic(Method):
    summary = "The interval between two order statistics, valid for any continuous population."
    resists_outliers = True

    def _inwards(self, n: int, rank: int, outer: float, inner: float, p: float) -> float:
        """The share of the way that each end moves to the next reading."""
        return 0.0

    def estimate(self, samples: DataSet, request: Request) -> Estimates:
        n = samples.n
        estimates = Estimates.empty(samples.count, request)
        estimates.value = samples.median
        for i, tail in enumerate(request.tails):
            try:
                rank, attained, inner = covering_rank(n, tail)
            except NoAnswerError as error:
                estimates.notes.append(str(error))
                continue
            x, share = samples.deviations, self._inwards(n, rank, attained, inner, 1 - 2 * tail)
            below = -((1 - share) * x[:, rank] + share * x[:, rank + 1])
            above = (1 - share) * x[:, n - 1 - rank] + share * x[:, n - 2 - rank]
            tied = below + above == 0
            estimates.below[i], estimates.above[i] = np.where(tied, math.nan, [below, above])
            estimates.details = {"ranks": [rank + 1, n - rank]}
            if not share:
                estimates.details = {"attained_coverage": attained, **estimates.details}
            estimates.notes.append(
                f"Ordered readings {rank + 1} and {n - rank} are equal, so they give no interval."
                if tied.any()
                else f"Ordered readings {rank + 1} and {n - rank} cover {100 * attained:.4g} %"
                f"{', and were moved inwards' if share else ''}; the method has no u."
            )
        return estimates
