"""Hettmansperger and Sheather's (1986) interval between interpolated order statistics."""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.interpolated_ranks import InterpolatedRanks, share_of_gap
from bayes_laplace.methods.order_statistic import (
    CoveringPair,
    OrderStatistic,
    covering_pair,
    reach_of,
)
from bayes_laplace.methods.protocol import Estimates, Request

TAIL_FOR_U = 0.025  # u comes from the 95 % interval, whatever p is asked for
_NOTABLE_TAIL = 1e-4  # a smaller share beyond the readings sways no decision


class Interpolated(OrderStatistic):
    summary = (
        "Order statistics interpolated to cover nearly p, for any continuous population "
        "(Hettmansperger and Sheather); u is the 95 % interval's half-length over 1.96."
    )
    gives_distribution = True
    _end_of_note = "."

    def _inwards(self, pair: CoveringPair, *, n: int, p: float) -> float:
        excess = max(pair.coverage - p, 0) / (pair.coverage - pair.inner_coverage)
        return share_of_gap(excess, d=pair.rank + 1, n=n)

    def reach(self, samples: DataSet, tail: float) -> tuple[Floats, Floats]:
        """From the median down and up to the ends; shape (data sets,), and NaN where they tie."""
        pair = covering_pair(samples.n, tail)
        inwards = self._inwards(pair, n=samples.n, p=1 - 2 * tail)
        return reach_of(samples, rank=pair.rank, inwards=inwards)

    def _standard(self, samples: DataSet) -> Floats:
        """u = half the 95 % interval over the normal quantile; shape (data sets,).

        It tends to the median's standard deviation, 1/(2f√n) for the density f at the median. The
        distribution's own would follow one wild reading, which the interval ignores. Fewer than
        six readings use their whole range, with the quantile of what that covers.
        """
        tail = max(TAIL_FOR_U, 0.5**samples.n)
        below, above = self.reach(samples, tail)
        return np.asarray((below + above) / 2 / -special.ndtri(tail))

    def estimate(self, samples: DataSet, request: Request) -> Estimates:
        estimates = super().estimate(samples, request)
        answered = np.asarray(~np.isnan(estimates.below).all(axis=0))
        estimates.standard = np.where(answered, self._standard(samples), math.nan)
        if answered[0]:
            estimates.about_value = InterpolatedRanks(
                samples.deviations[0], tail_scale=float(samples.spread[0])
            )
        if request.detailed and not answered[0]:
            estimates.failures[0] = " ".join(estimates.notes)
        elif request.detailed and (beyond := 0.5**samples.n) > _NOTABLE_TAIL:
            estimates.notes.append(
                f"The {100 * beyond:.2g} % of its distribution beyond each outermost reading is "
                "extrapolated."
            )
        return estimates
