"""Hettmansperger and Sheather's (1986) interval between interpolated order statistics."""

import math

import numpy as np

from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.methods.order_statistic import covering_rank
from bayes_laplace.methods.protocol import Estimates, Method, Request


class Interpolated(Method):
    summary = (
        "Order statistics interpolated to cover nearly p, for any continuous population "
        "(Hettmansperger and Sheather)."
    )

    def estimate(self, samples: Samples, request: Request) -> Estimates:
        n, x = samples.n, samples.deviations
        estimates = Estimates.empty(samples.count, request)
        estimates.value = samples.median
        for i, tail in enumerate(request.tails):
            try:
                rank, outer, inner = covering_rank(n, tail)
            except NoAnswerError as error:
                estimates.notes.append(str(error))
                continue
            d, excess = rank + 1, max(outer - (1 - 2 * tail), 0) / (outer - inner)
            share = (n - d) * excess / (d + (n - 2 * d) * excess)
            below = -((1 - share) * x[:, d - 1] + share * x[:, d])
            above = (1 - share) * x[:, n - d] + share * x[:, n - d - 1]
            tied = below + above == 0
            estimates.below[i], estimates.above[i] = np.where(tied, math.nan, [below, above])
            estimates.details = {"ranks": [d, n - rank]}
            estimates.notes.append(
                f"Ordered readings {d} and {n - rank} are equal, so they give no interval."
                if tied.any()
                else "The method has no u."
            )
        return estimates
