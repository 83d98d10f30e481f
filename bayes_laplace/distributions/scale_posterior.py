"""The marginal posterior of the scale σ, in closed form."""

import math
from typing import Any

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.pieces import Indices, Pieces
from bayes_laplace.distributions.roots import invert_tail

_ELEMENTS_AT_ONCE = 1_000_000


class ScalePosterior(Distribution):
    """σ | μ, x is InverseGamma(N, S(μ)).

    Integrated over μ by parts, that is a signed mixture: InverseGamma(N − 1, S) at each
    reading where the slope of S changes, and InverseGamma(N, S(m)) for the flat piece.
    """

    def __init__(self, pieces: Pieces, rows: Indices) -> None:
        self.batch_shape = rows.shape
        self._pieces, self._rows = pieces, rows
        count, power = len(pieces.total), pieces.power
        reciprocal = np.divide(1, pieces.slopes, where=pieces.slopes > 0, out=0 * pieces.slopes)
        weights = np.exp((1 - power) * pieces.log_heights) * np.diff(reciprocal, prepend=0)
        kept = np.abs(weights).max(axis=(0, 1)) > 1e-30
        flat = pieces.widths[..., 0].sum(axis=1) * (pieces.slopes[0] == 0)
        weights = np.column_stack([flat, weights[..., kept].reshape(count, -1) / (power - 1)])
        self._weights = weights / pieces.total[:, None]
        heights = np.exp(pieces.log_heights[..., kept]).reshape(count, -1)
        self._scales = np.column_stack([np.ones(count), heights]) * pieces.unit[:, None]
        self._shapes = np.r_[power, np.full(heights.shape[1], power - 1)]

    def __repr__(self) -> str:
        return f"ScalePosterior(batch_shape={self.batch_shape})"

    def _moment(self, order: int) -> Floats:
        """E[σᵒʳᵈᵉʳ] in units of S(m)."""
        pieces = self._pieces
        if pieces.power - order <= 1:
            return np.full(len(pieces.total), math.inf)
        falling = math.prod(pieces.power - j for j in range(1, order + 1))
        integral = pieces.integral(pieces.power - order).sum(axis=(1, 2))
        return np.asarray(integral / pieces.total / falling)

    def mean(self) -> Any:
        return (self._pieces.unit * self._moment(1))[self._rows]

    def std(self) -> Any:
        second = self._moment(2)
        variance = second if np.isinf(second).all() else second - self._moment(1) ** 2
        return (self._pieces.unit * np.sqrt(variance))[self._rows]

    def _tail_and_density(self, row: Indices, x: Floats, upper: bool) -> tuple[Floats, Floats]:
        incomplete = special.gammainc if upper else special.gammaincc
        tail, density = np.empty(x.shape), np.empty(x.shape)
        chunk = max(1, _ELEMENTS_AT_ONCE // len(self._shapes))
        for start in range(0, len(x), chunk):
            part = slice(start, start + chunk)
            positive = np.maximum(x[part], 1e-100 * self._scales[row[part], 0])
            ratio, weights = self._scales[row[part]] / positive[:, None], self._weights[row[part]]
            tail[part] = (weights * incomplete(self._shapes, ratio)).sum(axis=1)
            logs = special.xlogy(self._shapes, ratio) - ratio - special.gammaln(self._shapes)
            density[part] = (weights * np.exp(logs)).sum(axis=1) / positive
        return tail.clip(0, 1), density.clip(min=0)

    def _broadcast(self, x: Floats, upper: bool) -> tuple[Floats, Floats]:
        row, x = np.broadcast_arrays(self._rows, x)
        tail, density = self._tail_and_density(row.ravel(), x.ravel(), upper)
        return tail.reshape(x.shape), density.reshape(x.shape)

    def _pdf(self, x: Floats) -> Floats:
        return self._broadcast(x, upper=True)[1]

    def _tail(self, x: Floats, upper: bool) -> Floats:
        return self._broadcast(x, upper)[0]

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        row, q = np.broadcast_arrays(self._rows, q)
        tail, from_above = np.minimum(q, 1 - q), (q < 0.5) == upper
        quantile = np.where(from_above, np.inf, 0.0)
        for above in (True, False):
            chosen = (from_above == above) & (tail > 0)
            quantile[chosen] = self._solve(row[chosen], tail[chosen], above)
        return quantile

    def _solve(self, row: Indices, tail: Floats, upper: bool) -> Floats:
        inverse = special.gammaincinv if upper else special.gammainccinv
        guess = self._pieces.unit[row] / inverse(self._pieces.power - 1, tail)
        return invert_tail(
            lambda x: self._tail_and_density(row, x, upper), tail, guess, upper=upper
        )

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self.draw_with_median(shape, rng)[1]

    def draw_with_median(
        self, shape: tuple[int, ...], rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Joint draws of μ − m and σ."""
        pieces, row = self._pieces, np.broadcast_to(self._rows, shape)
        upper = rng.random(shape) * pieces.total[row] < pieces.beyond[row, 1, 0]
        side = np.asarray(upper, dtype=np.intp)
        mass = np.asarray((1 - rng.random(shape)) * pieces.beyond[row, side, 0])
        distance = pieces.distance_for(row, side, mass)
        height = np.exp(pieces.locate(row, side, distance)[1])
        sigma = pieces.unit[row] * height / rng.standard_gamma(pieces.power, shape)
        return np.asarray((2 * side - 1) * distance * pieces.unit[row]), np.asarray(sigma)
