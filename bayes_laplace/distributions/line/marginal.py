"""The distribution of a line's value or slope, from the panels of its density."""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebval

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.line.quadrature import Panels
from bayes_laplace.distributions.numerics import chebyshev

# Halving places a quantile to 2⁻¹² of its panel, and each Newton step then squares that error.
_BISECTIONS = 12
_NEWTON_STEPS = 3


def _sum_series(series: Floats, place: Floats) -> Floats:
    """Each series of (…, coefficient) at its own place of (…)."""
    return np.asarray(chebval(place, np.moveaxis(series, -1, 0), tensor=False))


class Marginal(Distribution):
    """The distribution of origin + unit·θ, where the `panels` hold the density of θ.

    It has the moments up to the order `moments`. `error` is the panels' estimate of their error,
    as a probability. Tails below the square of their tolerance are not resolved.
    """

    def __init__(self, panels: Panels, *, origin: float, unit: float, moments: int) -> None:
        self.origin = origin
        self.moments = moments
        self.error = panels.error
        self._panels = panels
        self._unit = unit
        self._edges = np.append(panels.v[:, 0], panels.v[-1, -1])
        self._half = panels.half
        self._density = chebyshev.coefficients(panels.density)
        # The mass from each panel's start, as a series. At its end every T_k is 1.
        self._gathered = chebyshev.antiderivative(panels.density * self._half[:, None])
        self._masses = self._gathered.sum(axis=1).clip(min=0)
        # The mass on either side of each edge, summed from that side's far end.
        self._below = np.append(0, np.cumsum(self._masses))
        self._above = np.append(np.cumsum(self._masses[::-1])[::-1], 0)

    def __repr__(self) -> str:
        return f"Marginal(mean={self.mean():.10g}, std={self.std():.4g})"

    def centred(self) -> "Marginal":
        """The distribution less its `origin`, whose width keeps its digits beside an offset."""
        return Marginal(self._panels, origin=0.0, unit=self._unit, moments=self.moments)

    def mean(self) -> float:
        """NaN where no mean exists."""
        if self.moments < 1:
            return math.nan
        theta = self._panels.axis.x(self._panels.v)
        return self.origin + self._unit * self._panels.expectation(theta)

    def std(self) -> float:
        """Infinite where no variance exists."""
        if self.moments < 2:
            return math.inf
        theta = self._panels.axis.x(self._panels.v)
        deviation = theta - self._panels.expectation(theta)
        return self._unit * math.sqrt(self._panels.expectation(deviation**2))

    @property
    def kinks(self) -> Floats:
        """The panels' edges. The density is smooth between them."""
        return self.origin + self._unit * self._panels.axis.x(self._edges)

    def _locate(self, x: Floats) -> tuple[Floats, np.ndarray, Floats]:
        """v, its panel, and its place there from −1 to 1; each in the shape of x."""
        with np.errstate(over="ignore"):
            v = self._panels.axis.v((x - self.origin) / self._unit)
        panel = np.asarray(np.searchsorted(self._edges[1:-1], v, side="right"))
        return v, panel, np.clip((v - self._edges[panel]) / self._half[panel] - 1, -1, 1)

    def _pdf(self, x: Floats) -> Floats:
        v, panel, place = self._locate(x)
        within = np.clip(v, self._edges[0], self._edges[-1])
        stretch = self._unit * self._panels.axis.width * np.cosh(within)  # dx/dv
        density = _sum_series(self._density[panel], place).clip(min=0) / stretch
        return np.asarray(density * (v == within))

    def _tail(self, x: Floats, upper: bool) -> Floats:
        v, panel, place = self._locate(x)
        inside = _sum_series(self._gathered[panel], place).clip(0, self._masses[panel])
        tail = self._above[panel] - inside if upper else self._below[panel] + inside
        tail = np.where(v <= self._edges[0], float(upper), tail)
        return np.where(v >= self._edges[-1], float(not upper), tail).clip(0, 1)

    def _quantile(self, q: Floats, upper: bool) -> Floats:
        if upper:
            panel = np.asarray(np.searchsorted(-self._above[1:-1], -q))
            wanted = self._above[panel] - q
        else:
            panel = np.asarray(np.searchsorted(self._below[1:-1], q))
            wanted = q - self._below[panel]
        place = self._place_of(wanted, panel)
        axis = self._panels.axis
        theta = axis.x(self._edges[panel] + self._half[panel] * (place + 1))
        theta = np.where(q == float(upper), axis.lower, theta)
        theta = np.where(q == float(not upper), axis.upper, theta)
        return np.asarray(self.origin + self._unit * theta)

    def _place_of(self, wanted: Floats, panel: np.ndarray) -> Floats:
        """The place in each panel up to which it holds the `wanted` mass."""
        gathered = self._gathered[panel]
        rate = self._density[panel] * self._half[panel][..., None]
        place = np.zeros(np.shape(wanted))
        for step in 0.5 ** np.arange(1, _BISECTIONS + 1):
            place = place + step * np.sign(wanted - _sum_series(gathered, place))
        for _ in range(_NEWTON_STEPS):
            slope = np.maximum(_sum_series(rate, place), np.finfo(float).tiny)
            reach = slope * 0.5**_BISECTIONS
            place = place + np.clip(wanted - _sum_series(gathered, place), -reach, reach) / slope
        return np.clip(place, -1, 1)
