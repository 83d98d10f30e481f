"""The posterior of the population median μ, in closed form."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.pieces import Indices, Pieces
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.distributions.scale_posterior import ScalePosterior


class Posterior(Distribution):
    """p(μ | x) ∝ (Σ|xᵢ − μ| + b)^(−(n + a)): flat in μ, with InverseGamma(a, b) on σ.

    a = b = 0 is the prior 1/σ. For a batch, arguments broadcast against its shape.
    """

    def __init__(
        self,
        samples: Samples,
        prior_shape: float = 0.0,
        prior_scale: float = 0.0,
        *,
        batch_shape: tuple[int, ...] | None = None,
        offset: float = 0.0,
    ) -> None:
        self.n = samples.n
        self.batch_shape = (samples.count,) if batch_shape is None else batch_shape
        self._pieces = Pieces(samples, prior_shape, prior_scale)
        self._median = samples.median + offset
        self._rows = np.arange(samples.count).reshape(self.batch_shape)

    def __repr__(self) -> str:
        if self.batch_shape:
            return f"Posterior(n={self.n}, batch_shape={self.batch_shape})"
        return f"Posterior(n={self.n}, mean={self.mean():.10g}, std={self.std():.4g})"

    @cached_property
    def sigma(self) -> ScalePosterior:
        """The marginal posterior of σ."""
        return ScalePosterior(self._pieces, self._rows)

    def mean(self) -> Any:
        if self._pieces.power <= 2:
            return np.full(self.batch_shape, math.nan)[()]
        return (self._median + self._pieces.unit * self._pieces.first_moment())[self._rows]

    def std(self) -> Any:
        pieces = self._pieces
        if pieces.power <= 3:
            return np.full(self.batch_shape, math.inf)[()]
        variance = pieces.second_moment() - pieces.first_moment() ** 2
        return (pieces.unit * np.sqrt(variance))[self._rows]

    def _place(self, x: Floats) -> tuple[Indices, Indices, Floats]:
        row, x = np.broadcast_arrays(self._rows, x)
        with np.errstate(over="ignore"):
            signed = (x - self._median[row]) / self._pieces.unit[row]
        return row, np.asarray(signed > 0, dtype=np.intp), np.asarray(np.abs(signed))

    def _pdf(self, x: Floats) -> Floats:
        pieces, (row, side, distance) = self._pieces, self._place(x)
        log_height = pieces.locate(row, side, distance)[1]
        return np.asarray(np.exp(-pieces.power * log_height) / (pieces.total * pieces.unit)[row])

    def _tail(self, x: Floats, upper: bool) -> Floats:
        row, side, distance = self._place(x)
        tail = self._pieces.mass_beyond(row, side, distance) / self._pieces.total[row]
        return np.where(side == upper, tail, 1 - tail)

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        pieces = self._pieces
        row, q = np.broadcast_arrays(self._rows, q)
        total = pieces.total[row]
        near = q * total <= pieces.beyond[row, int(upper), 0]
        side = np.asarray(near == upper, dtype=np.intp)
        distance = pieces.distance_for(row, side, np.asarray(np.where(near, q, 1 - q) * total))
        return np.asarray(self._median[row] + (2 * side - 1) * distance * pieces.unit[row])

    def _draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._quantile(np.asarray(rng.random(shape)), upper=False)
