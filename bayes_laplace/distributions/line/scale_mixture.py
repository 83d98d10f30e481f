"""The likelihood of a line with σ integrated out, under any prior on σ.

It depends on the line through S alone: G(S) = ∫ σ⁻ⁿ·exp(−S/σ)·π(log σ) d log σ. So log G is
tabulated once, against log S. Here S is the mean absolute residual, and it and σ are in the plane's
units, in which S ≥ 1 and the integrand is (exp(−S/σ)/σ)ⁿ.
"""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.quadrature.factors import Kernel
from bayes_laplace.errors import NoAnswerError

_NODES, _WEIGHTS = leggauss(4)  # on steps of half a peak's width, they leave about 1e-9
_LARGEST_LOG_S = 60.0  # beyond exp(40), the reach of the panels
# The range of log σ. Below, the likelihood is under exp(−n·e¹²); above, it has fallen by exp(−n·20)
# from its peak at the largest S.
_LOG_SIGMA_RANGE = (-12.0, _LARGEST_LOG_S + 20)
_TABLE_STEP = 0.03  # in arsinh(√n·log S), at a coarseness of 1
_PRIOR_STEP = 0.1  # in arsinh(distance/width) from the prior's origin, and from its bounds
_BOUND_WIDTH = 1e-9  # of the finest step at a bound, against which the integrand may pile up


def _graded(centre: float, width: float, *, step: float) -> Floats:
    """Edges that lie close near the centre, and spread out to cover the range of log σ."""
    reach = math.asinh((abs(centre) + _LOG_SIGMA_RANGE[1]) / width)
    steps = width * np.sinh(np.arange(0, reach + step, step))
    return centre + np.append(-steps, steps)


def _rule(prior: Kernel, *, n: int, origin: float, coarseness: float) -> tuple[Floats, Floats]:
    """Nodes in log σ, and the logarithms of their weights times the prior; both as (node,)."""
    bounds = [origin + prior.lower, origin + prior.upper]
    lowest, highest = np.clip(bounds, *_LOG_SIGMA_RANGE)
    if not lowest < highest:
        raise NoAnswerError("The prior on σ allows no value near the scatter about the line.")
    step = coarseness * _PRIOR_STEP
    grids = [
        np.arange(lowest, highest, coarseness / (2 * math.sqrt(n))),  # the peak is 1/√n wide
        np.array([highest]),
        _graded(origin, prior.width, step=step),
        *(_graded(bound, _BOUND_WIDTH, step=step) for bound in bounds if math.isfinite(bound)),
    ]
    edges = np.unique(np.concatenate(grids).clip(lowest, highest))
    half = np.diff(edges)[:, None] / 2
    nodes = (edges[:-1, None] + half * (_NODES + 1)).ravel()
    with np.errstate(over="ignore", divide="ignore"):
        return nodes, np.log(half * _WEIGHTS).ravel() + prior.log(nodes - origin)


class ScaleMixture:
    """log G, for a prior on log σ in the readings' unit. `coarseness` stretches every step."""

    def __init__(self, prior: Kernel, *, n: int, unit: float, coarseness: float) -> None:
        from scipy.interpolate import CubicSpline  # slow to import

        origin = prior.origin - math.log(unit)
        log_sigma, log_weights = _rule(prior, n=n, origin=origin, coarseness=coarseness)
        if not np.isfinite(log_weights.max()):
            raise NoAnswerError("The prior on σ has no finite density near the readings' scatter.")
        fixed = log_weights - n * log_sigma
        rate = n * np.exp(-log_sigma)

        def log_mixture(total: float) -> float:
            terms = fixed - rate * total
            peak = terms.max()
            return float(peak + np.log(np.exp(terms - peak).sum()))

        reach = math.asinh(_LARGEST_LOG_S * math.sqrt(n))
        count = math.ceil(reach / (coarseness * _TABLE_STEP))
        log_total = np.sinh(np.linspace(0, reach, count)) / math.sqrt(n)
        logs = np.array([log_mixture(total) for total in np.exp(log_total)])
        # log G falls as log S under a broad prior, but as S under a bounded one. The logarithm of
        # its fall is smooth in both cases, so the far end of the spline cannot disturb the near.
        self._n = n
        self._spline = CubicSpline(log_total, np.log1p((logs[0] - logs) / n))

    def log(self, total: Floats) -> Floats:
        """log G(S) − log G(1), in the shape of S."""
        return -self._n * np.expm1(self._spline(np.minimum(np.log(total), _LARGEST_LOG_S)))
