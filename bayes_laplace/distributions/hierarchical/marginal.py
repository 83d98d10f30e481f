"""The distribution of one of two variables, from the rectangles on which they were integrated."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.hierarchical.cells import FINE, TO_LEGENDRE, WEIGHTS, Cells, points

_MOST_STEPS = 60  # as many halvings exhaust a double
_SETTLED = 1e-10  # the relative error of a tail at which its quantile is taken as found


@dataclass(frozen=True)
class Coordinate:
    """A variable as a rising function of the coordinate in which it is integrated."""

    variable: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of the variable, at a coordinate


SINH = Coordinate(np.sinh, np.arcsinh, np.cosh)
EXP = Coordinate(np.exp, np.log, np.exp)


class Marginal(Distribution):
    """The sum of the cells' Legendre series along one axis. It has moments below `moments_below`.

    Between two neighbouring edges of any cells, that sum is one polynomial: a piece.
    """

    def __init__(
        self, cells: Cells, axis: int, coordinate: Coordinate, moments_below: float
    ) -> None:
        self._bounds = cells.bounds[:, axis]
        self._coordinate = coordinate
        self._moments_below = moments_below
        nodes, shares = cells.margin(axis)
        self._values = coordinate.variable(nodes)
        self._masses = cells.probabilities[:, None] * shares

    def mean(self) -> float:
        return float((self._masses * self._values).sum())

    def std(self) -> float:
        if self._moments_below <= 2:
            return math.inf
        return math.sqrt((self._masses * (self._values - self.mean()) ** 2).sum())

    @cached_property
    def _pieces(self) -> "_Pieces":
        return _Pieces.of(self._bounds, self._masses @ TO_LEGENDRE)

    def _coordinates(self, x: Floats) -> Floats:
        edges = self._pieces.edges
        return self._coordinate.inverse(np.clip(x, *self._coordinate.variable(edges[[0, -1]])))

    def _pdf(self, x: Floats) -> Floats:
        at = self._coordinates(x)
        return np.maximum(self._pieces.at(at, upper=False)[1], 0) / self._coordinate.slope(at)

    def _tail(self, x: Floats, upper: bool) -> Floats:
        return np.clip(self._pieces.at(self._coordinates(x), upper)[0], 0, 1)

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        found = np.empty(q.shape)
        from_above = (q < 0.5) == upper  # each from its own end, so that a small tail keeps digits
        tails = np.minimum(q, 1 - q)
        for side in (False, True):
            found[from_above == side] = self._pieces.invert(tails[from_above == side], side)
        found[tails == 0] = np.where(from_above, np.inf, -np.inf)[tails == 0]
        return self._coordinate.variable(found)


@dataclass(frozen=True)
class _Pieces:
    """A density between rising edges, as a Legendre series on each piece."""

    edges: Floats
    series: Floats  # (piece, degree), of the mass per unit of [−1, 1]
    integrals: Floats  # the same for the mass from the piece's lower edge

    @classmethod
    def of(cls, bounds: Floats, series: Floats) -> "_Pieces":
        """From series on overlapping intervals, as (interval, 2) and (interval, degree)."""
        edges = np.unique(bounds)
        pieces = np.stack([edges[:-1], edges[1:]], axis=1)
        distinct, which = np.unique(bounds, axis=0, return_inverse=True)
        summed = np.zeros((len(distinct), series.shape[1]))
        np.add.at(summed, which.ravel(), series)
        low, high = distinct.T
        interval, piece = np.nonzero((low[:, None] <= edges[:-1]) & (edges[1:] <= high[:, None]))
        ends = 2 * (pieces[piece] - low[interval, None]) / (high - low)[interval, None] - 1
        densities = legendre.legval(points(ends, FINE).T, summed[interval].T, tensor=False).T
        masses = np.zeros((len(pieces), len(FINE)))
        np.add.at(masses, piece, densities * WEIGHTS * np.diff(ends) / 2)
        own = masses @ TO_LEGENDRE
        return cls(edges, own, np.asarray(legendre.legint(own, lbnd=-1, axis=1), dtype=float))

    def _beyond(self, upper: bool) -> Floats:
        """The mass above each edge, or below it."""
        masses = 2 * self.series[:, 0]
        return np.r_[masses[::-1].cumsum()[::-1], 0] if upper else np.r_[0, masses.cumsum()]

    def at(self, x: Floats, upper: bool) -> tuple[Floats, Floats]:
        """A tail and the density, in the shape of x, which lies within the edges."""
        piece = np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.series) - 1)
        low = self.edges[piece]
        half = np.diff(self.edges)[piece] / 2
        degrees = np.arange(self.integrals.shape[1])
        basis = special.eval_legendre(degrees, np.asarray((x - low) / half - 1)[..., None])
        within = np.vecdot(basis, self.integrals[piece])
        density = np.vecdot(basis[..., :-1], self.series[piece]) / half
        return self._beyond(upper)[piece] + (-within if upper else within), density

    def invert(self, tails: Floats, upper: bool) -> Floats:
        """Where a tail has each size of a flat array: Newton's method, kept within a bracket."""
        sign = -1 if upper else 1
        piece = np.searchsorted(sign * self._beyond(upper), sign * tails) - 1
        piece = np.clip(piece, 0, len(self.series) - 1)
        low = self.edges[piece]
        high = self.edges[piece + 1]
        x = (low + high) / 2
        for _ in range(_MOST_STEPS):
            tail, density = self.at(x, upper)
            excess = sign * (tail - tails)
            settled = np.abs(excess) <= _SETTLED * tails
            if settled.all():
                break
            low = np.where(excess < 0, x, low)
            high = np.where(excess < 0, high, x)
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                newton = x - excess / density
            step = np.where((low < newton) & (newton < high), newton, (low + high) / 2)
            x = np.where(settled, x, step)
        return x
