"""Quantiles from a tail probability and its density, by Newton's method inside a bracket."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bayes_laplace.arrays import Floats

# Newton's error after a step is about the square of that step, so this leaves 1e-12.
_LAST_STEP = 1e-6
_MOST_STEPS = 300  # a guard against a loop without end

# Of `invert_tail`, in logarithms. The first two end a search that has met the tail's own rounding.
_NARROWEST_BRACKET = 1e-13
_LEAST_EXCESS = 1e-14
_LONGEST_STEP = 32.0  # the limit on a step starts at 1 and doubles up to this
_CUBIC_SHRINK = 10  # the cubic is trusted once a step is so many times shorter than the last

# Of `solve_rising`. Steps that shrink by `_FAST_SHRINK` shrink as squares, so the one after would
# be shorter by its square, and within the tolerance if this one is within `_FAST_SLACK` of it.
_TOLERANCE = 1e-10  # as a share of the distribution's width
_ROUNDING_ULPS = 4
_FAST_SHRINK = 1e-2
_FAST_SLACK = 1e4


class _Point(NamedTuple):
    position: Floats  # log t
    excess: Floats  # ±log(tail/wanted), positive where t is too small
    run: Floats  # −d position/d excess = tail/(t·density)


def invert_tail(
    tail_and_density: Callable[[Floats], tuple[Floats, Floats]],
    wanted: Floats,
    guess: Floats,
    *,
    upper: bool = True,
    smooth: bool = False,
) -> Floats:
    """The t > 0 whose upper (or lower) tail probability is `wanted`, to about 1e-12 of itself.

    `wanted`, `guess`, the result and the arrays of `tail_and_density` all have one shape.

    Newton's method on log tail against log t, where power-law tails are straight; a step that
    leaves the bracket gives way to bisection. SciPy's array root finders take no derivative and
    need four times as many evaluations, each of which may be a contour integral. A `smooth` tail,
    with four derivatives, saves one more: the cubic through the last two points ends the search.
    """
    sign = 1 if upper else -1
    position = np.log(guess)
    below = np.full_like(position, -np.inf)
    above = np.full_like(position, np.inf)
    reach = 1.0
    earlier: _Point | None = None
    for _ in range(_MOST_STEPS):
        t = np.exp(position)
        tail, density = tail_and_density(t)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            excess = sign * np.log(tail / wanted)
            run = tail / (density * t)
            latest = _Point(position, excess, run)
            step = np.minimum(np.maximum(excess * run, -reach), reach)
            if smooth and earlier:
                last = np.abs(position - earlier.position)
                # The cubic's error is about the square of the product of the last two steps.
                if (np.abs(step) < np.minimum(_LAST_STEP / last, last / _CUBIC_SHRINK)).all():
                    return np.exp(_cubic_root(earlier, latest))
            earlier = latest
            below = np.where(excess > 0, position, below)
            above = np.where(excess < 0, position, above)
            # A tail that underflows has no slope, but still gives a direction.
            step = np.where(np.isnan(step), np.sign(excess) * reach, step)

            closed = above - below < _NARROWEST_BRACKET + np.spacing(np.abs(position))
            done = (np.abs(step) < _LAST_STEP) | (np.abs(excess) < _LEAST_EXCESS) | closed
            step = np.where(done & (np.abs(step) >= _LAST_STEP), 0.0, step)
            moved = position + step
            bracketed = done | ((moved > below) & (moved < above))
            position = np.where(bracketed, moved, (below + above) / 2)
        if done.all():
            return np.exp(position)
        reach = min(2 * reach, _LONGEST_STEP)
    raise ArithmeticError("The search for a quantile did not converge.")


def _cubic_root(earlier: _Point, latest: _Point) -> Floats:
    """Hermite's cubic for the position x as a function of the excess g, taken at g = 0.

    In Newton's form on the nodes g₁, g₁, g₀, g₀, where x′ = −run:
    x(g) = x₁ − run₁·(g − g₁) + (g − g₁)²·(second + (g − g₀)·third).
    """
    x0, g0, run0 = earlier
    x1, g1, run1 = latest
    # Divided differences of order one, two and three.
    chord = (x0 - x1) / (g0 - g1)
    second = (chord + run1) / (g0 - g1)
    third = -(run0 + 2 * chord + run1) / (g0 - g1) ** 2
    return x1 + g1 * run1 + g1**2 * (second - g0 * third)


def solve_rising(
    level_and_slope: Callable[[float], tuple[float, float]], wanted: float, x: float, width: float
) -> float:
    """Where a distribution function reaches the level `wanted`, to about 1e-10 of its `width`.

    Newton's method from the guess `x`. Until the root is bracketed, a step is limited to `width`,
    doubled each time. After that, one that leaves the bracket or fails to halve gives way to
    bisection.
    """
    low = -math.inf
    high = math.inf
    reach = width
    last = math.inf  # the length of the step before
    for _ in range(_MOST_STEPS):
        level, slope = level_and_slope(x)
        if level < wanted:
            low = x
        else:
            high = x
        step = (wanted - level) / slope if slope > 0 else math.copysign(math.inf, wanted - level)
        close = _TOLERANCE * width + _ROUNDING_ULPS * math.ulp(x)
        shrinks_fast = abs(step) < _FAST_SHRINK * last < math.inf
        if abs(step) < close or (shrinks_fast and abs(step) < _FAST_SLACK * close):
            return x + step
        if high - low < close or level == wanted:
            return x
        if math.isinf(high - low):
            step = min(max(step, -reach), reach)
            reach = 2 * reach
        elif not (low < x + step < high and abs(step) < last / 2):
            step = (low + high) / 2 - x
        x = x + step
        last = abs(step)
    raise ArithmeticError("The search for a quantile did not converge.")
