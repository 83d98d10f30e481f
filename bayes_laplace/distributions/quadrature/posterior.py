"""The posterior of μ under any priors, by quadrature over μ and log σ.

`Panels` give its density at their nodes. Moments come from their rules, and probabilities and
quantiles from the integrals of their Chebyshev series. See "Any priors" in docs/mathematics.md.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices
from bayes_laplace.distributions.numerics import chebyshev
from bayes_laplace.distributions.quadrature.factors import Factors
from bayes_laplace.distributions.quadrature.mu_panels import FURTHEST, TINY, Panels, not_converged
from bayes_laplace.distributions.quadrature.sigma_integral import draw_log_scale

_BISECTIONS = 48  # they place a quantile to 2⁻⁴⁸ = 4e-15 of its panel
# Both lie below the error that `Panels` allow. The first is the integrand at the last node, as a
# share of the moment; the second is how closely its rate of decay must be that of the power law.
_NEGLIGIBLE_END = 1e-12
_DECAY_TOLERANCE = 1e-8
_LEAST_MASS_OF_KINK = 1e-9  # of a panel whose start is offered as a kink; it bears on speed alone


class IntegratedPosterior(Distribution):
    """The distribution of μ − `origin`, where μ is `unit` times the factors' own.

    The origin is that of the readings or of the prior, whichever is nearer, so that a narrow
    posterior far from the readings keeps its digits. Probabilities below 1e-16 are not resolved.
    It is for one data set; arguments may have any shape. `error` is that of its `Panels`.
    """

    def __init__(self, factors: Factors, unit: float = 1.0) -> None:
        panels = Panels(factors)
        self._factors = factors
        self._unit = unit
        self._panels = panels
        self._base = panels.base
        self.moments_below = factors.moments_below
        self.error = panels.error
        self.origin = unit * self._base

        self._half = (panels.end - panels.start) / 2
        # The mass from each panel's start, as a series. At the end every T_k is 1.
        self._series = chebyshev.antiderivative(np.exp(panels.logs) * self._half[:, None])
        self._masses = self._series.sum(axis=1).clip(min=0)
        # The mass on either side of each edge, summed from that side's far end.
        self._below = np.r_[0, np.cumsum(self._masses)]
        self._above = np.r_[np.cumsum(self._masses[::-1])[::-1], 0]
        self._moment(order=0, centre=0.0)  # refuses a posterior that reaches past the panels

    def _moment(self, order: int, centre: float) -> float:
        """E[(μ − centre)ᵒʳᵈᵉʳ] in standard units, with the tails past the last panels.

        Far out the integrand is exp(−decay·|v|), with decay = `moments_below` − order. So what lies
        past a last node is the integrand there, over the decay.
        """
        panels = self._panels
        prior = self._factors.mu
        distance = panels.axis.mu(panels.v, base=self._base) - centre
        logs = panels.logs + order * np.log(np.abs(distance).clip(min=TINY))
        with np.errstate(over="ignore"):
            terms = np.exp(logs + panels.log_weights)
            integrand = np.exp(logs)
        moment = float((terms * np.sign(distance) ** order).sum())

        # The outermost (panel, node), its neighbour, the prior's bound, and the tail's sign.
        lower_tail = (0, 0), (0, 1), prior.lower, (-1) ** order
        upper_tail = (-1, -1), (-1, -2), prior.upper, 1
        decay = self.moments_below - order
        for last, neighbour, bound, sign in (lower_tail, upper_tail):
            if abs(bound) <= FURTHEST or integrand[last] < _NEGLIGIBLE_END * terms.sum():
                continue
            seen_decay = (logs[neighbour] - logs[last]) / abs(panels.v[last] - panels.v[neighbour])
            if not abs(seen_decay - decay) < _DECAY_TOLERANCE:
                raise not_converged("the posterior's tails reach too far to compute with")
            moment += sign * integrand[last] / decay
        return moment

    @cached_property
    def _mean(self) -> float:
        return self._moment(order=1, centre=0.0) if self.moments_below > 1 else math.nan

    @cached_property
    def _deviation(self) -> float:
        if self.moments_below <= 2:
            return math.inf
        return math.sqrt(self._moment(order=2, centre=self._mean))

    def mean(self) -> float:
        """E[μ] − `origin`; NaN where no mean exists."""
        return self._unit * self._mean

    def std(self) -> float:
        """The standard deviation of μ; infinite where no variance exists."""
        return self._unit * self._deviation

    @property
    def kinks(self) -> Floats:
        """The starts of the panels that hold some mass. The density is smooth between them."""
        starts = self._panels.start[self._masses > _LEAST_MASS_OF_KINK]
        return self._unit * self._panels.axis.mu(starts, base=self._base)

    def _place(self, x: Floats) -> tuple[Floats, Indices, Floats]:
        """v, its panel, and its place there from −1 to 1; each in the shape of x."""
        panels = self._panels
        with np.errstate(over="ignore"):
            v = panels.axis.locate(x / self._unit, base=self._base)
            row = np.searchsorted(panels.start[1:], v, side="right")
            place = (v - panels.start[row]) / self._half[row] - 1
        return v, np.asarray(row), np.asarray(place)

    def _pdf(self, x: Floats) -> Floats:
        """The interpolated density of v, over dμ/dv; zero outside the panels."""
        panels = self._panels
        v, row, place = self._place(x)
        series = chebyshev.coefficients(np.exp(panels.logs[row]))
        density_of_v = chebyshev.evaluate(series, place).clip(min=0)
        within = v.clip(panels.start[0], panels.end[-1])
        density = density_of_v * np.exp(-panels.axis.log_slope(within)) / self._unit
        return np.asarray(density * (v == within))

    def _mass(self, row: Indices, place: Floats, upper: bool) -> Floats:
        """The mass above, or below, a place in a panel."""
        inside = chebyshev.evaluate(self._series[row], place).clip(0, self._masses[row])
        return self._above[row] - inside if upper else self._below[row] + inside

    def _tail(self, x: Floats, upper: bool) -> Floats:
        _, row, place = self._place(x)
        return np.asarray(self._mass(row, place, upper).clip(0, 1))

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        """By bisection within the panel that holds it. q = 0 and 1 give the prior's bounds."""
        panels = self._panels
        prior = self._factors.mu
        sign = -1 if upper else 1
        rising = -self._above if upper else self._below
        row = np.asarray(np.searchsorted(rising[1:-1], sign * q))
        place = np.zeros(q.shape)
        for step in 0.5 ** np.arange(1, _BISECTIONS):
            direction = sign * np.sign(q - self._mass(row, place, upper))
            place = np.asarray(place + step * direction)
        mu = panels.axis.mu(panels.start[row] + self._half[row] * (place + 1), base=self._base)

        lowest = prior.origin - self._base + prior.lower
        highest = prior.origin - self._base + prior.upper
        mu = np.where(q == 0, highest if upper else lowest, mu)
        mu = np.where(q == 1, lowest if upper else highest, mu)
        return np.asarray(self._unit * mu)

    def draw_joint(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Joint draws of μ itself and of σ, each as (count,): μ by inversion, then σ given μ."""
        mu = self.origin + self._draw((count,), rng)
        return mu, self._unit * np.exp(draw_log_scale(self._factors, mu / self._unit, rng))


class IntegratedPosteriors:
    """One for each data set of a batch, as distributions of μ itself.

    Moments are (data set,). An argument broadcasts against that, as its last axis.
    """

    def __init__(self, members: Sequence[IntegratedPosterior]) -> None:
        self._members = members

    def mean(self) -> Floats:
        return np.array([one.origin + one.mean() for one in self._members])

    def std(self) -> Floats:
        return np.array([one.std() for one in self._members])

    def _tails(self, x: ArrayLike, upper: bool) -> Floats:
        x = np.asarray(x, dtype=float) + np.zeros(len(self._members))
        tails = []
        for one, at in zip(self._members, np.moveaxis(x, -1, 0), strict=True):
            tail = one.sf if upper else one.cdf
            tails.append(tail(at - one.origin))
        return np.stack(tails, axis=-1)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._tails(x, upper=False)

    def sf(self, x: ArrayLike) -> Floats:
        return self._tails(x, upper=True)
