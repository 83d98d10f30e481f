"""Any distribution function as polynomial pieces, which makes means over it cheap and exact.

See "Convolution" in docs/mathematics.md.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval
from numpy.polynomial.legendre import leggauss

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices
from bayes_laplace.distributions.numerics import chebyshev
from bayes_laplace.errors import NoAnswerError

_DEGREE = 12
# d Gauss-Legendre nodes are exact to the degree 2d − 1: one piece times the slope of another.
_NODES, _WEIGHTS = leggauss(_DEGREE)
# As probabilities. Of the smallest tail that a convolution answers, 1e-8, they are 2e-3 and 1e-5.
_TOLERANCE = 2e-11  # of a piece's last two coefficients
_NEGLIGIBLE = 1e-13  # what may lie past the last edge
_NARROWEST = 1e-9  # of the quartiles' distance: an error inside such a piece moves no quantile
_NARROWEST_RELATIVE = 1e-12  # of |x|, so that a piece's nodes stay distinct doubles

# These set the cost and the range, not the accuracy.
_STEPS = np.r_[0.5, 2.0 ** np.arange(120)]  # of the first edges, in the quartiles' distance
_STEPS_AT_ONCE = 8
_MOST_KINKS = 400  # among the first edges; halving finds the others
_MOST_PIECES = 100_000

# Measured on 10⁴ and 10⁶ Laplace draws: straight lines between so many knots move the quantiles
# from 0.005 to 0.995 by less than a fifth of their Monte Carlo error.
_KNOTS = 601
_TIE_SPACING = 1e-13  # of the largest draw: some hundreds of units in the last place


class Tabulation:
    """P(X ≤ x), as one Chebyshev series a piece.

    `edges` is (piece + 1,) and rises. `series` is (piece, coefficient), in the place within the
    piece from −1 to 1.
    """

    def __init__(self, edges: Floats, series: Floats) -> None:
        self.edges = edges
        self._series = series
        self._half = np.diff(edges) / 2

    @classmethod
    def of(cls, distribution: Distribution, symmetric: bool = False) -> "Tabulation":
        """The table of a distribution. Of one `symmetric` about zero, only half is computed."""
        low, centre, high = distribution.ppf([0.25, 0.5, 0.75])
        width = high - low
        down = np.zeros(1) if symmetric else _outwards(distribution.cdf, centre, -width)
        up = _outwards(distribution.sf, centre, width)
        kinks = distribution.kinks
        kinks = kinks[(kinks > down[-1]) & (kinks < up[-1])]
        stride = 1 + len(kinks) // _MOST_KINKS
        first_edges = np.unique(np.r_[down, centre, up, kinks[::stride]])
        edges, series = _fit(distribution.cdf, first_edges, narrowest=_NARROWEST * width)
        table = cls(edges, series)
        if not symmetric:
            return table
        left = table.scaled(factor=-1, shift=0)
        return cls(np.r_[left.edges[:-1], table.edges], np.vstack([left._series, table._series]))

    @classmethod
    def of_draws(cls, draws: Floats) -> "Tabulation":
        """Straight lines between the quantiles of M draws.

        The levels are evenly spaced in their logit, out to about 1/2M from each end. That is the
        level of the outermost draw, since Hazen's rule gives the i-th the level (i − ½)/M.
        """
        reach = math.log(2 * draws.size)
        levels = 1 / (1 + np.exp(-np.linspace(-reach, reach, _KNOTS)))
        edges = np.quantile(draws, levels, method="hazen")
        # Tied draws become a steep rise.
        edges += np.arange(_KNOTS) * _TIE_SPACING * np.abs(edges).max()
        levels[[0, -1]] = 0, 1
        # A line from a to b is (a + b)/2·T₀ + (b − a)/2·T₁.
        return cls(edges, np.column_stack([levels[1:] + levels[:-1], np.diff(levels)]) / 2)

    def scaled(self, factor: float, shift: float) -> "Tabulation":
        """The table of shift + factor·X."""
        edges = shift + factor * self.edges
        series = self._series
        if factor < 0:
            # P(−X ≤ x) = 1 − P(X ≤ −x), and T_k(−x) = (−1)ᵏ·T_k(x).
            edges = edges[::-1]
            series = -series[::-1] * (-1.0) ** np.arange(series.shape[1])
            series[:, 0] += 1
        kept = np.diff(edges) > 0  # a shift can round a narrow piece away
        return Tabulation(np.r_[edges[:-1][kept], edges[-1]], series[kept])

    @cached_property
    def _slopes(self) -> Floats:
        """The series of the density."""
        return np.asarray(chebder(self._series, axis=1) / self._half[:, None])

    @cached_property
    def _levels(self) -> Floats:
        """P(X ≤ x) at the edges, never falling. At a piece's end every T_k is 1."""
        return np.maximum.accumulate(np.r_[0, self._series[:-1].sum(axis=1), 1])

    def rough_quantile(self, q: Floats) -> Floats:
        """Quantiles by straight lines between the edges, to start a search from."""
        return np.asarray(np.interp(q, self._levels, self.edges))

    @cached_property
    def width(self) -> float:
        """Roughly the distance between the quartiles."""
        return float(np.ptp(self.rough_quantile(np.array([0.25, 0.75]))))

    def _at(self, series: Floats, x: Floats) -> Floats:
        """The series at x, as (row, point). Each row of x must lie within one piece."""
        middle = (x[:, 0] + x[:, -1]) / 2
        piece: Indices = np.searchsorted(self.edges[1:-1], middle)
        place = ((x - self.edges[piece, None]) / self._half[piece, None] - 1).clip(-1, 1)
        return np.asarray(chebval(place, series[piece].T[..., None], tensor=False))

    def cdf(self, x: Floats) -> Floats:
        """P(X ≤ x) as (row, point), where no row of x straddles an edge."""
        return self._at(self._series, x)

    def pdf(self, x: Floats) -> Floats:
        """The density as (row, point), where no row of x straddles an edge."""
        return self._at(self._slopes, x) * ((x >= self.edges[0]) & (x <= self.edges[-1]))

    def rule(self, cuts: Floats) -> tuple[Floats, Floats]:
        """Nodes x and weights w, each as (part, node), such that E[g(X)] = Σ w·g(x).

        The pieces are parted at the `cuts`, between which g must be smooth. Each part gets a
        Gauss-Legendre rule, times the density.
        """
        inside = cuts[(cuts > self.edges[0]) & (cuts < self.edges[-1])]
        edges = np.union1d(self.edges, inside)
        half = np.diff(edges)[:, None] / 2
        steps = half * (_NODES + 1)
        # From the piece's own start, so that a narrow piece keeps all of its mass.
        piece = np.searchsorted(self.edges[1:-1], edges[:-1], side="right")
        into_piece = (edges[:-1] - self.edges[piece])[:, None] + steps
        place = into_piece / self._half[piece, None] - 1
        density = chebval(place, self._slopes[piece].T[..., None], tensor=False)
        return edges[:-1, None] + steps, density * half * _WEIGHTS


def _fit(cdf: Callable[[Floats], Floats], edges: Floats, narrowest: float) -> tuple[Floats, Floats]:
    """The edges and series of a `Tabulation`, from halving the pieces between `edges` to fit.

    A piece fits when its last two coefficients are small. The function only rises, so no mode can
    hide between the nodes.
    """
    start = edges[:-1]
    end = edges[1:]
    fitted_starts = []
    fitted_series = []
    while start.size:
        if start.size > _MOST_PIECES:
            raise NoAnswerError("The distribution is too rough to be integrated over.")
        x = chebyshev.spread_over(start, end, chebyshev.nodes(_DEGREE))
        series = chebyshev.coefficients(cdf(x))
        done = np.abs(series[:, -2:]).sum(axis=1) < _TOLERANCE
        done |= end - start < narrowest + _NARROWEST_RELATIVE * np.abs(end)
        fitted_starts.append(start[done])
        fitted_series.append(series[done])
        middle = (start + end)[~done] / 2
        start = np.r_[start[~done], middle]
        end = np.r_[middle, end[~done]]
    starts = np.concatenate(fitted_starts)
    order = np.argsort(starts)
    return np.r_[starts[order], edges[-1]], np.concatenate(fitted_series)[order]


def _outwards(tail: Callable[[Floats], Floats], centre: float, width: float) -> Floats:
    """Edges at doubling multiples of the signed `width`, up to the first with nothing beyond it."""
    edges = centre + width * _STEPS
    for start in range(0, len(edges), _STEPS_AT_ONCE):
        past = np.flatnonzero(tail(edges[start : start + _STEPS_AT_ONCE]) < _NEGLIGIBLE)
        if past.size:
            return np.asarray(edges[: start + past[0] + 1])
    raise NoAnswerError("The distribution's tails reach too far to be integrated over.")
