"""The distribution-free interval for a median."""

import math

import numpy as np
from scipy import special

from bayes_laplace.distributions.samples import Samples
from bayes_laplace.methods.protocol import Estimates, Method, Request


class OrderStatistic(Method):
    summary = "The interval between two order statistics, valid for any continuous population."

    def estimate(self, samples: Samples, request: Request) -> Estimates:
        n = samples.n
        estimates = Estimates.empty(samples.count, request)
        estimates.value = samples.median
        # The chance that μ lies below the reading of each rank, from the smallest.
        ranks = np.arange(n // 2)
        misses = special.betainc(n - ranks, ranks + 1, 0.5)
        for i, tail in enumerate(request.tails):
            rank = int(np.searchsorted(misses, tail * (1 + 1e-12), side="right")) - 1
            attained = 1 - 2 * float(misses[max(rank, 0)])
            if rank < 0:
                estimates.notes.append(
                    f"Even the whole range of {n} readings covers only {100 * attained:.4g} %, "
                    f"less than the {100 * (1 - 2 * tail):.10g} % asked for."
                )
                continue
            below, above = -samples.deviations[:, rank], samples.deviations[:, n - 1 - rank]
            tied = below + above == 0
            estimates.below[i], estimates.above[i] = np.where(tied, math.nan, [below, above])
            estimates.details = {"attained_coverage": attained, "ranks": [rank + 1, n - rank]}
            estimates.notes.append(
                f"Ordered readings {rank + 1} and {n - rank} are equal, so they give no interval."
                if tied.any()
                else f"Ordered readings {rank + 1} and {n - rank} cover {100 * attained:.4g} %; "
                "the method has no u."
            )
        return estimates
