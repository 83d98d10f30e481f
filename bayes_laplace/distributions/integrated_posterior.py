"""The posterior of μ under any priors, by quadrature over μ and log σ."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions import chebyshev
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.factors import Factors
from bayes_laplace.distributions.panels import FURTHEST, Panels, not_converged
from bayes_laplace.distributions.pieces import Indices
from bayes_laplace.distributions.scale_integral import draw_log_scale

_BISECTIONS = 48


class IntegratedPosterior(Distribution):
    """The distribution of μ − `origin`, where μ is `unit` times the factors' own.

    The origin is that of the readings or of the prior, whichever is nearer, so that a narrow
    posterior far from the readings keeps its digits. Probabilities below 1e-16 are not resolved.
    """

    def __init__(self, factors: Factors, unit: float = 1.0) -> None:
        self._factors, self._unit, self.moments_below = factors, unit, factors.moments_below
        self._panels = panels = Panels(factors)
        self._base, self.error = panels.base, panels.error
        self.origin = unit * self._base
        self._half = (panels.end - panels.start) / 2
        self._series = chebyshev.antiderivative(np.exp(panels.logs) * self._half[:, None])
        self._masses = self._series.sum(axis=1).clip(min=0)
        self._below = np.r_[0, np.cumsum(self._masses)]
        self._above = np.r_[np.cumsum(self._masses[::-1])[::-1], 0]
        self._moment(0, 0.0)  # refuses a posterior that reaches past the panels

    def _moment(self, order: int, centre: float) -> float:
        """E[(μ − centre)ᵒʳᵈᵉʳ] in standard units, with the tails past the last panels."""
        panels, prior = self._panels, self._factors.mu
        distance = panels.axis.mu(panels.v, self._base) - centre
        logs = panels.logs + order * np.log(np.abs(distance).clip(min=1e-300))
        with np.errstate(over="ignore"):
            terms, ends = np.exp(logs + panels.log_weights), np.exp(logs)
        moment, signs = float((terms * np.sign(distance) ** order).sum()), (-1) ** order
        for end, inner, bound, sign in ((0, 1, prior.lower, signs), (-1, -2, prior.upper, 1)):
            if abs(bound) <= FURTHEST or ends[end, end] < 1e-12 * terms.sum():
                continue
            # What is left must be the power law that the priors imply, and is added as such.
            decay, step = self.moments_below - order, panels.v[end, end] - panels.v[end, inner]
            if not abs((logs[end, inner] - logs[end, end]) / abs(step) - decay) < 1e-8:
                raise not_converged("the posterior's tails reach too far to compute with")
            moment += sign * ends[end, end] / decay
        return moment

    @cached_property
    def _mean(self) -> float:
        return self._moment(1, 0.0) if self.moments_below > 1 else math.nan

    @cached_property
    def _deviation(self) -> float:
        return math.sqrt(self._moment(2, self._mean)) if self.moments_below > 2 else math.inf

    def mean(self) -> float:
        return self._unit * self._mean

    def std(self) -> float:
        return self._unit * self._deviation

    @property
    def kinks(self) -> Floats:
        return self._unit * self._panels.axis.mu(
            self._panels.start[self._masses > 1e-9], self._base
        )

    def _place(self, x: Floats) -> tuple[Floats, Indices, Floats]:
        """v, its panel, and its place there from −1 to 1."""
        panels = self._panels
        with np.errstate(over="ignore"):
            v = panels.axis.locate(x / self._unit, self._base)
            row = np.searchsorted(panels.start[1:], v, side="right")
            return v, np.asarray(row), np.asarray((v - panels.start[row]) / self._half[row] - 1)

    def _pdf(self, x: Floats) -> Floats:
        panels, (v, row, place) = self._panels, self._place(x)
        density = chebyshev.evaluate(chebyshev.coefficients(np.exp(panels.logs[row])), place)
        within = v.clip(panels.start[0], panels.end[-1])
        density = density.clip(min=0) * np.exp(-panels.axis.log_slope(within)) / self._unit
        return np.asarray(density * (v == within))

    def _mass(self, row: Indices, place: Floats, upper: bool) -> Floats:
        inside = chebyshev.evaluate(self._series[row], place).clip(0, self._masses[row])
        return self._above[row] - inside if upper else self._below[row] + inside

    def _tail(self, x: Floats, upper: bool) -> Floats:
        _, row, place = self._place(x)
        return np.asarray(self._mass(row, place, upper).clip(0, 1))

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        panels, prior, sign = self._panels, self._factors.mu, -1 if upper else 1
        passed = -self._above if upper else self._below
        row, place = np.asarray(np.searchsorted(passed[1:-1], sign * q)), np.zeros(q.shape)
        for step in 0.5 ** np.arange(1, _BISECTIONS):
            place = np.asarray(place + step * sign * np.sign(q - self._mass(row, place, upper)))
        mu = panels.axis.mu(panels.start[row] + self._half[row] * (place + 1), self._base)
        lowest, highest = (prior.origin - self._base + end for end in (prior.lower, prior.upper))
        mu = np.where(q == upper, lowest, np.where(q == (not upper), highest, mu))
        return np.asarray(self._unit * mu)

    def draw_joint(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Joint draws of μ itself and σ."""
        mu = self.origin + self._draw((count,), rng)
        return mu, self._unit * np.exp(draw_log_scale(self._factors, mu / self._unit, rng))


class IntegratedPosteriors:
    """One for each data set of a batch, as distributions of μ itself."""

    def __init__(self, members: Sequence[IntegratedPosterior]) -> None:
        self._members = members

    def mean(self) -> Floats:
        return np.array([one.origin + one.mean() for one in self._members])

    def std(self) -> Floats:
        return np.array([one.std() for one in self._members])

    def _tails(self, x: ArrayLike, upper: bool) -> Floats:
        x = np.asarray(x, dtype=float) + np.zeros(len(self._members))
        pairs = zip(self._members, np.moveaxis(x, -1, 0), strict=True)
        return np.stack([(one.sf if upper else one.cdf)(at - one.origin) for one, at in pairs], -1)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._tails(x, upper=False)

    def sf(self, x: ArrayLike) -> Floats:
        return self._tails(x, upper=True)
