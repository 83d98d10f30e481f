"""The posterior of a line under the default priors: μ and β flat, and 1/σ.

S grows linearly in every direction of the plane, as soon as the covariate has two values. So the
marginal density of any value, and of the slope, falls as |θ|¹⁻ⁿ, whatever the design: it is proper
for n ≥ 3, has a mean for n ≥ 4 and a variance for n ≥ 5. A point of high leverage changes the size
of the moments, but not which exist.

The model is one of location and scale, so each interval covers with exactly its probability.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arguments import check_count, check_rng
from bayes_laplace.arrays import Floats, Seed
from bayes_laplace.distributions.base import as_floats
from bayes_laplace.distributions.line.design import FittedLine, check_points
from bayes_laplace.distributions.line.marginal import Marginal
from bayes_laplace.distributions.line.mode import mode_of
from bayes_laplace.distributions.line.plane import Plane
from bayes_laplace.distributions.line.quadrature import Axis, fit_panels
from bayes_laplace.distributions.line.sections import Direction
from bayes_laplace.errors import InputError

# Tolerances of the panels. Against exact integration, the first gives quantiles and moments to
# better than 1e-6 of u, and the second probabilities to 1e-4.
FINE = 3e-8
ROUGH = 1e-4
_MOST_DRAWS = 10**8  # 2.4 GB


class LineDraws(NamedTuple):
    """Joint draws, each as (draw,)."""

    value: Floats
    slope: Floats
    sigma: Floats


class Band(NamedTuple):
    """The posterior median and interval of the value at each point. They hold point by point."""

    at: Floats
    low: Floats
    median: Floats
    high: Floats


def _marginal(
    plane: Plane, direction: Direction, *, origin: float, unit: float, tolerance: float
) -> Marginal:
    moments = min(plane.design.n - 3, 2)
    axis = Axis(centre=0.0, width=plane.width, kinks=direction.kinks)
    panels = fit_panels(direction.log_marginal, axis, tolerance=tolerance, order=moments)
    return Marginal(panels, origin=origin, unit=unit, moments=moments)


def _slope(plane: Plane, *, tolerance: float) -> Marginal:
    origin = float(plane.mode.slope)
    unit = plane.unit / plane.design.spread
    return _marginal(plane, plane.of_slope(), origin=origin, unit=unit, tolerance=tolerance)


def _value(plane: Plane, at: float | None, *, tolerance: float) -> Marginal:
    offset = plane.design.offset_of(at)
    z0 = offset / plane.design.spread
    origin = float(plane.mode.level + plane.mode.slope * offset)
    unit = plane.unit * math.hypot(1, z0)
    return _marginal(plane, plane.of_value(z0), origin=origin, unit=unit, tolerance=tolerance)


class LinePosterior:
    """p(μ, β | x) ∝ (Σ|xᵢ − μ − β·(tᵢ − t₀)|)⁻ⁿ, for readings and a covariate, both (n,).

    `mode` is the median regression, with its residuals.

    >>> line = LinePosterior([1.02, 0.97, 1.11, 1.52, 1.16, 1.19], [0, 0, 1, 3, 3, 7])
    >>> print(f"{line.value(2).mean():.5f} {line.value(2).std():.5f} {line.slope.mean():.5f}")
    1.12330 0.07876 0.03804
    """

    def __init__(self, readings: ArrayLike, covariate: ArrayLike) -> None:
        self._plane = Plane.of(readings, covariate).merged()
        self.n = self._plane.design.n
        self.mode = self._plane.mode

    @cached_property
    def slope(self) -> Marginal:
        """The posterior of β."""
        return _slope(self._plane, tolerance=FINE)

    def value(self, at: float | None = None) -> Marginal:
        """The posterior of the line's value at t₀ = `at`, by default the covariate's mean."""
        return _value(self._plane, at, tolerance=FINE)

    def band(self, at: ArrayLike, *, p: float = 0.95) -> Band:
        """The intervals of probability p at the points (point,), to about 1e-3 of u: for plots."""
        points = as_floats(at).ravel()
        rows = []
        for point in points:
            value = _value(self._plane, point, tolerance=ROUGH)
            low, high = value.interval(p)
            rows.append([low, value.median(), high])
        low, median, high = np.reshape(rows, (-1, 3)).T
        return Band(points, low, median, high)

    def draws(self, count: int, *, at: float | None = None, rng: Seed = None) -> LineDraws:
        """Independent draws of the value at `at`, the slope and σ.

        β is drawn by inverting its marginal, the level given β in closed form, and
        σ | μ, β ~ InverseGamma(n, S). Each draw costs one sorting of the points.
        """
        count = check_count(count, "The number of draws", 1, _MOST_DRAWS)
        generator = check_rng(rng)
        plane = self._plane
        offset = plane.design.offset_of(at)
        tilt = self.slope.centred().rvs(count, rng=generator)
        s = tilt * plane.design.spread / plane.unit
        m, total = plane.of_slope().draw_given(s, generator)
        return LineDraws(
            value=self.mode.level + self.mode.slope * offset + (plane.unit * m + tilt * offset),
            slope=self.mode.slope + tilt,
            sigma=self.n * plane.unit * total / generator.gamma(self.n, size=count),
        )


def probability_below(
    readings: ArrayLike,
    covariate: ArrayLike,
    *,
    value: ArrayLike | None = None,
    slope: ArrayLike | None = None,
    at: float | None = None,
) -> Floats:
    """The posterior probability below either a `value` at `at`, or a `slope`, to about 1e-4.

    It is for studies: readings are (…, n) with one covariate (n,), and the result is (…). The
    interval of probability p covers a truth if this lies within p/2 of ½.
    """
    if (value is None) == (slope is None):
        raise InputError("Give either a value or a slope, to find the probability below it.")
    x, design = check_points(readings, covariate)
    modes = mode_of(x, design)
    truth = np.broadcast_to(np.asarray(slope if value is None else value), x.shape[:-1])
    below = np.empty(truth.shape)
    for row in np.ndindex(truth.shape):
        mode = FittedLine(design.centre, modes.level[row], modes.slope[row], modes.residuals[row])
        plane = Plane.about(mode, design).merged()
        if value is None:
            below[row] = _slope(plane, tolerance=ROUGH).cdf(truth[row])
        else:
            below[row] = _value(plane, at, tolerance=ROUGH).cdf(truth[row])
    return below
