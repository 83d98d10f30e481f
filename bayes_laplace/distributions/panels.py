"""The outer integral of a posterior: panels in μ, split until each one that matters is resolved."""

import math

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions import chebyshev
from bayes_laplace.distributions.axis import Axis
from bayes_laplace.distributions.factors import Factors
from bayes_laplace.distributions.scale_integral import EPSILON, integrate_scale
from bayes_laplace.errors import NoAnswerError

DEGREE = 16
_EXTREME = 1e100  # for a prior's distance and narrowness, in standard units
FURTHEST = 1e130  # its square is still a double
_FIRST_EDGES = np.array([0, 1.5, 3, 6, 12, 40, 130])
_NEGLIGIBLE = 38.0  # as a logarithm: 3e-17 of the whole
_TOLERANCE = 1e-9  # for each panel
_LARGEST_ERROR = 5e-8  # for the whole, rounding included
_MOST_ROUNDS, _MOST_PANELS, _KINKS_AT_ONCE = 200, 200_000, 16


def not_converged(why: str) -> NoAnswerError:
    return NoAnswerError(f"The quadrature did not converge: {why}.")


def log_sum(logs: Floats) -> float:
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))


class Panels:
    """The posterior of μ, as `logs` of its density in the axis's v at each panel's nodes.

    Raises `NoAnswerError` unless its own estimate of its error is small enough.
    """

    def __init__(self, factors: Factors) -> None:
        self._factors, prior = factors, factors.mu
        width = min(prior.width, factors.likelihood.width)
        if not (abs(prior.origin) < _EXTREME and width > 1 / _EXTREME):
            raise not_converged("the prior on μ is too narrow or too distant to compute with")
        self.axis = Axis((0.0, prior.origin), width)
        self._kinks = np.unique(self.axis.locate(factors.likelihood.kinks))
        self._order = sum(order < factors.moments_below for order in (1, 2))
        self.start, self.end = self._first_panels()
        self.v, self.logs, self._noise = self._evaluate(self.start, self.end)
        for _ in range(_MOST_ROUNDS):
            rough, self.error = self._assess()
            if not rough.any() or len(rough) > _MOST_PANELS:
                break
            self._split(rough)
        if rough.any() or not self.error < _LARGEST_ERROR:
            raise not_converged("the priors are too extreme for these readings")
        self.logs -= log_sum(self.logs + self.log_weights)

    @property
    def log_weights(self) -> Floats:
        return np.log((self.end - self.start) / 2)[:, None] + np.log(chebyshev.weights(DEGREE))

    @property
    def base(self) -> float:
        """The anchor nearest to the bulk of the posterior."""
        return float(self.axis.anchor(self.v.flat[self.logs.argmax()]))

    def _first_panels(self) -> tuple[Floats, Floats]:
        prior, joints = self._factors.mu, self.axis.joints
        bounds = np.clip([prior.lower, prior.upper], -FURTHEST, FURTHEST)
        first, last = self.axis.locate(bounds, prior.origin)
        inwards = _FIRST_EDGES[joints[1] > _FIRST_EDGES]
        edges = np.r_[-_FIRST_EDGES, inwards, joints, joints[2] - inwards, joints[2] + _FIRST_EDGES]
        edges = np.unique(np.r_[first, edges, last].clip(first, last))
        return edges[:-1], edges[1:]

    def _evaluate(self, start: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
        """The nodes, the log density there, and its error from the inner integral and rounding."""
        v, prior = chebyshev.spread_over(start, end, chebyshev.nodes(DEGREE)), self._factors.mu
        inner, errors = integrate_scale(self._factors, self.axis.mu(v))
        with np.errstate(over="ignore"):
            outer = prior.log(self.axis.mu(v, prior.origin)).clip(min=-1e300)
        rounding = EPSILON * (np.abs(inner) + np.abs(outer))
        return v, inner + outer + self.axis.log_slope(v), errors + rounding

    def _integrands(self) -> list[Floats]:
        """The density, and it times the highest power of the distance that is wanted."""
        if not self._order:
            return [self.logs]
        mu = self.axis.mu(self.v, self.base)
        peak = np.unravel_index(self.logs.argmax(), self.logs.shape)
        # The length of the peak's panel keeps the distance smooth, and away from zero.
        distance = np.hypot(mu - mu[peak], np.ptp(mu[peak[0]]) + 1e-300)
        return [self.logs, self.logs + self._order * np.log(distance)]

    def _assess(self) -> tuple[NDArray[np.bool_], float]:
        """Which panels must be split, and the relative error of the whole."""
        inside = np.searchsorted(self._kinks, self.end) - np.searchsorted(
            self._kinks, self.start, side="right"
        )
        rows, log_weights = np.arange(len(inside))[:, None], self.log_weights
        rough, error = np.zeros(len(inside), dtype=bool), 0.0
        for logs in self._integrands():
            highest = logs.argmax(axis=1)[:, None]
            top, total = logs[rows, highest], log_sum(logs + log_weights)
            values = np.exp(logs - top)
            # A peak between two nodes is no further above them than their neighbours are below.
            beside = logs[rows, (highest + np.arange(-2, 3)).clip(0, DEGREE)]
            ceiling = top[:, 0] + np.log(self.end - self.start)
            turns = (np.diff(logs) > 0).any(axis=1) & (np.diff(logs) < 0).any(axis=1)
            ceiling += np.where(turns, np.ptp(beside, axis=1), 0)
            unresolved = np.abs(chebyshev.coefficients(values)[:, -2:]).sum(axis=1)
            noise = (self._noise * values).max(axis=1)
            floor = _TOLERANCE + noise * (4 + np.abs(self.end))
            matters = ceiling > total - _NEGLIGIBLE
            rough |= matters & ((inside > 0) | (unresolved > floor))
            shares = np.exp(np.minimum(logs + log_weights - total, 0)).sum(axis=1)
            error = max(error, float(shares @ (unresolved + noise)))
        return rough, error if math.isfinite(total) else math.inf

    def _cuts(self, start: float, end: float) -> Floats:
        kinks = self._kinks
        inside = kinks[np.searchsorted(kinks, start, "right") : np.searchsorted(kinks, end)]
        if not inside.size:
            return np.array([start, (start + end) / 2, end])
        stride = -(-inside.size // _KINKS_AT_ONCE)
        return np.concatenate([[start], inside[stride // 2 :: stride], [end]])

    def _split(self, rough: NDArray[np.bool_]) -> None:
        cuts = list(map(self._cuts, self.start[rough], self.end[rough]))
        start, end = np.concatenate([c[:-1] for c in cuts]), np.concatenate([c[1:] for c in cuts])
        if (start >= end).any():
            raise not_converged("the posterior is too narrow to compute with")
        old = self.start, self.end, self.v, self.logs, self._noise
        new = start, end, *self._evaluate(start, end)
        order = np.argsort(np.r_[self.start[~rough], start])
        self.start, self.end, self.v, self.logs, self._noise = (
            np.concatenate([kept[~rough], added])[order]
            for kept, added in zip(old, new, strict=True)
        )
