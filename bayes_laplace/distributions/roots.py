"""Quantiles from a tail probability and its density."""

import math
from collections.abc import Callable

import numpy as np

from bayes_laplace.arrays import Floats

# Newton's error after a step is about the square of that step.
_LAST_STEP = 1e-6
_MOST_STEPS = 300


def invert_tail(
    tail_and_density: Callable[[Floats], tuple[Floats, Floats]],
    wanted: Floats,
    guess: Floats,
    *,
    upper: bool = True,
) -> Floats:
    """The t > 0 whose upper (or lower) tail probability is `wanted`.

    Newton's method on log tail against log t, where power-law tails are straight, kept
    inside a bracket. SciPy's array root finders take no derivative and need four times as
    many evaluations, each of which may be a contour integral.
    """
    sign = 1 if upper else -1
    position = np.log(guess)
    below, above = np.full_like(position, -np.inf), np.full_like(position, np.inf)
    reach = 1.0
    for _ in range(_MOST_STEPS):
        t = np.exp(position)
        tail, density = tail_and_density(t)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            excess = sign * np.log(tail / wanted)
            step = np.clip(excess * tail / (density * t), -reach, reach)
            below = np.where(excess > 0, position, below)
            above = np.where(excess < 0, position, above)
            step = np.where(np.isnan(step), np.sign(excess) * reach, step)
            done = (np.abs(step) < _LAST_STEP) | (np.abs(excess) < 1e-14) | (above - below < 1e-13)
            step = np.where(done & (np.abs(step) >= _LAST_STEP), 0.0, step)
            moved = position + step
            bracketed = done | ((moved > below) & (moved < above))
            position = np.where(bracketed, moved, (below + above) / 2)
        if done.all():
            return np.exp(position)
        reach = min(2 * reach, 32.0)
    raise ArithmeticError("The search for a quantile did not converge.")


def solve_rising(
    level_and_slope: Callable[[float], tuple[float, float]], wanted: float, x: float, width: float
) -> float:
    """Where a distribution function reaches a level: Newton's method inside a bracket."""
    low, high, reach, last = -math.inf, math.inf, width, math.inf
    for _ in range(_MOST_STEPS):
        level, slope = level_and_slope(x)
        low, high = (x, high) if level < wanted else (low, x)
        step = (wanted - level) / slope if slope > 0 else math.copysign(math.inf, wanted - level)
        close = 1e-10 * width + 4 * math.ulp(x)
        # Once the steps shrink this fast, they shrink as squares and the next would not count.
        if abs(step) < close or (abs(step) < 1e-2 * last < math.inf and abs(step) < 1e4 * close):
            return x + step
        if high - low < close or level == wanted:
            return x
        if math.isinf(high - low):
            step, reach = min(max(step, -reach), reach), 2 * reach
        elif not (low < x + step < high and abs(step) < last / 2):
            step = (low + high) / 2 - x
        x, last = x + step, abs(step)
    raise ArithmeticError("The search for a quantile did not converge.")
