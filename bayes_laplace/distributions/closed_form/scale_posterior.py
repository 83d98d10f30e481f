"""The marginal posterior of the scale σ, in closed form.

The joint posterior is proportional to σ^(−N − 1)·exp(−S(μ)/σ). Over a piece on which S has the
slope k, exp(−S/σ) integrates to (σ/k)·(exp(−S₀/σ) − exp(−S₁/σ)). Gathering the terms at each start
gives a signed mixture of inverse gamma distributions. With Z = ∫ S^(−N) dμ:

    where                    component                weight
    the start of a piece     InverseGamma(N − 1, S₀)  S₀^(1 − N)·Δ(1/k)/((N − 1)·Z)
    the flat piece, if any   InverseGamma(N, S(m))    its width/Z

Δ(1/k) is the change from the piece before, taking 1/k as zero at the median and on the flat piece.
This is derived here. The notation is that of `power_law_pieces`.
"""

import math
from typing import Any

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices, Pieces
from bayes_laplace.distributions.numerics.roots import invert_tail

_ELEMENTS_AT_ONCE = 1_000_000  # bounds the memory of a work array, to 8 MB
# Lighter components are dropped, which leaves O(√n). Tails of this order are thus not resolved.
_LEAST_WEIGHT = 1e-30
_SMALLEST_SIGMA = 1e-100  # over S(m); it stands for σ ≤ 0, and keeps S/σ finite


class ScalePosterior(Distribution):
    """The posterior of σ, with the methods of a frozen SciPy distribution.

    It is the `sigma` of a posterior of μ.

    Parameters
    ----------
    pieces : Pieces
        S(μ) for each data set.
    rows : array of int
        The data sets' indices, in the batch's shape.

    Examples
    --------
    For the readings 0 and 1 it is half InverseGamma(1, 1) and half InverseGamma(2, 1), so
    P(σ ≤ 1) = 3/(2e).

    >>> import bayes_laplace as bl
    >>> print(f"{bl.posterior([0, 1]).sigma.cdf(1):.4f}")
    0.5518
    """

    def __init__(self, pieces: Pieces, rows: Indices) -> None:
        self.batch_shape = rows.shape
        self._pieces = pieces
        self._rows = rows
        count = len(pieces.total)
        power = pieces.power

        slopes = pieces.slopes
        reciprocal = np.divide(1, slopes, where=slopes > 0, out=np.zeros_like(slopes))
        at_starts = np.exp((1 - power) * pieces.log_heights) * np.diff(reciprocal, prepend=0)
        kept = np.abs(at_starts).max(axis=(0, 1)) > _LEAST_WEIGHT
        sloping = at_starts[..., kept].reshape(count, -1) / (power - 1)
        flat = pieces.widths[..., 0].sum(axis=1) * (slopes[0] == 0)
        heights = np.exp(pieces.log_heights[..., kept]).reshape(count, -1)

        # As (data set, component), or (component,). The flat piece comes first.
        self._weights = np.column_stack([flat, sloping]) / pieces.total[:, None]
        self._scales = np.column_stack([np.ones(count), heights]) * pieces.unit[:, None]
        self._shapes = np.r_[power, np.full(heights.shape[1], power - 1)]

    def __repr__(self) -> str:
        return f"ScalePosterior(batch_shape={self.batch_shape})"

    def _moment(self, order: int) -> Floats:
        """E[σʲ] = E[S(μ)ʲ]/((N − 1)…(N − j)) for j = `order`, as (data set,) in units of S(m)."""
        pieces = self._pieces
        if pieces.power - order <= 1:
            return np.full(len(pieces.total), math.inf)
        falling = math.prod(pieces.power - j for j in range(1, order + 1))
        integral = pieces.integral(pieces.power - order).sum(axis=(1, 2))
        return np.asarray(integral / pieces.total / falling)

    def mean(self) -> Any:
        """E[σ | x] in the batch's shape; infinite for N ≤ 2."""
        return (self._pieces.unit * self._moment(1))[self._rows]

    def std(self) -> Any:
        """The standard deviation of σ, in the batch's shape; infinite for N ≤ 3."""
        second = self._moment(2)
        variance = second if np.isinf(second).all() else second - self._moment(1) ** 2
        return (self._pieces.unit * np.sqrt(variance))[self._rows]

    def _tail_and_density(self, row: Indices, x: Floats, upper: bool) -> tuple[Floats, Floats]:
        """A tail and the density at each x, for the data set `row`. All four arrays are flat.

        InverseGamma(α, β) has the upper tail P(α, β/x), the regularised lower incomplete gamma
        function, and the density (β/x)^α·exp(−β/x)/(x·Γ(α)).
        """
        incomplete = special.gammainc if upper else special.gammaincc
        tail = np.empty(x.shape)
        density = np.empty(x.shape)
        chunk = max(1, _ELEMENTS_AT_ONCE // len(self._shapes))
        for start in range(0, len(x), chunk):
            part = slice(start, start + chunk)
            positive = np.maximum(x[part], _SMALLEST_SIGMA * self._scales[row[part], 0])
            ratio = self._scales[row[part]] / positive[:, None]
            weights = self._weights[row[part]]
            tail[part] = (weights * incomplete(self._shapes, ratio)).sum(axis=1)
            logs = special.xlogy(self._shapes, ratio) - ratio - special.gammaln(self._shapes)
            density[part] = (weights * np.exp(logs)).sum(axis=1) / positive
        return tail.clip(0, 1), density.clip(min=0)

    def _broadcast(self, x: Floats, upper: bool) -> tuple[Floats, Floats]:
        """`_tail_and_density` for any x that broadcasts against the batch."""
        row, x = np.broadcast_arrays(self._rows, x)
        tail, density = self._tail_and_density(row.ravel(), x.ravel(), upper)
        return tail.reshape(x.shape), density.reshape(x.shape)

    def _pdf(self, x: Floats) -> Floats:
        return self._broadcast(x, upper=True)[1]

    def _tail(self, x: Floats, upper: bool) -> Floats:
        return self._broadcast(x, upper)[0]

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        """Each is sought in its smaller tail, which keeps its digits."""
        row, q = np.broadcast_arrays(self._rows, q)
        tail = np.minimum(q, 1 - q)
        from_above = (q < 0.5) == upper
        quantile = np.where(from_above, np.inf, 0.0)  # stays where the tail is zero
        for above in (True, False):
            chosen = (from_above == above) & (tail > 0)
            quantile[chosen] = self._solve(row[chosen], tail[chosen], upper=above)
        return quantile

    def _solve(self, row: Indices, tail: Floats, upper: bool) -> Floats:
        """The σ with each tail, starting from InverseGamma(N − 1, S(m)). The arrays are flat."""
        inverse = special.gammaincinv if upper else special.gammainccinv
        guess = self._pieces.unit[row] / inverse(self._pieces.power - 1, tail)
        return invert_tail(
            lambda x: self._tail_and_density(row, x, upper), wanted=tail, guess=guess, upper=upper
        )

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self.draw_with_median(shape, rng)[1]

    def draw_with_median(
        self, shape: tuple[int, ...], rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Joint draws of μ − m and of σ, each in `shape`, which ends with the batch's.

        The side of μ is drawn, then its distance by inversion, then σ = S(μ)/Gamma(N).
        """
        pieces = self._pieces
        row = np.broadcast_to(self._rows, shape)
        upper = rng.random(shape) * pieces.total[row] < pieces.beyond[row, 1, 0]
        side = np.asarray(upper, dtype=np.intp)
        mass = np.asarray((1 - rng.random(shape)) * pieces.beyond[row, side, 0])
        distance = pieces.distance_for(row, side, mass)
        _, log_height = pieces.locate(row, side, distance)
        sigma = pieces.unit[row] * np.exp(log_height) / rng.standard_gamma(pieces.power, shape)
        sign = 2 * side - 1
        return np.asarray(sign * distance * pieces.unit[row]), np.asarray(sigma)
