"""The median regression: the line with the least S = Σ|residual|, which is the posterior's mode.

For a slope β the best level is the median of x − β·t, and then S(β) = Σ sᵢ·(xᵢ − β·tᵢ), where sᵢ is
+1 for the upper half of x − β·t, −1 for the lower half and 0 for a middle one. S(β) is convex and
piecewise linear, and the signs at any β give a tangent to it, of slope −Σ sᵢ·tᵢ. The search holds
one falling and one rising tangent, and replaces one by the tangent where they meet (the method of
cutting planes). It ends at the exact minimum, whatever the ties.
"""

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.line.design import Design, FittedLine, check_points, line_with

_LEVEL = 1e-13  # a tangent's slope below this share of Σ|t − t̄| is rounding
# At a huge β, which an outlier brings, rounding can give a tangent that lies too low. So the search
# goes on until so many steps have found no new slope: one to mend each tangent, and one to confirm.
_IDLE_STEPS = 3
_MOST_STEPS = 500  # a guard against a loop without end; a step about halves the bracket


def median_regression(readings: ArrayLike, covariate: ArrayLike) -> FittedLine:
    """The line of least Σ|residual|, for readings (…, n) and their common covariate (n,).

    Where several lines share the least sum, it has the middle of their slopes, and then the
    middle of the levels.

    >>> line = median_regression([0, 1, 2, 30, 4], [0, 1, 2, 3, 4])
    >>> print(line.slope, line.value(10), line.residuals)
    1.0 10.0 [ 0.  0.  0. 27.  0.]
    """
    return mode_of(*check_points(readings, covariate))


def mode_of(readings: Floats, design: Design) -> FittedLine:
    """`median_regression` of points that are already checked."""
    t = design.centred
    origin = np.median(readings, axis=-1, keepdims=True)
    x = (readings - origin).reshape(-1, design.n)
    # The greatest best slope of x is minus the least best slope of −x.
    least, mirrored = np.split(_least_best_slope(np.vstack([x, -x]), t), 2)
    slope = (least - mirrored) / 2
    level = origin.ravel() + np.median(x - slope[:, None] * t, axis=1)
    shape = readings.shape[:-1]
    return line_with(readings, design, level=level.reshape(shape), slope=slope.reshape(shape))


def _signs(order: np.ndarray) -> Floats:
    """The sᵢ as (data set, n), from indices that put each row's lower half first."""
    n = order.shape[1]
    signs = np.empty(order.shape)
    np.put_along_axis(signs, order, np.sign(np.arange(n) - (n - 1) / 2), axis=1)
    return signs


def _least_best_slope(x: Floats, t: Floats) -> Floats:
    """The least β that minimises S, as (data set,), for x as (data set, n)."""
    common = np.broadcast_to(t, x.shape)
    # The tangents at β = −∞ and +∞.
    falling = _signs(np.lexsort((x, common)))
    rising = _signs(np.lexsort((x, -common)))
    rounding = _LEVEL * np.abs(t).sum()
    least_fall = falling @ t
    least_rise = rising @ t
    idle = 0
    for _ in range(_MOST_STEPS):
        change = falling - rising  # zero for an outlier, which therefore costs no digits
        slope = (change * x).sum(axis=1) / (change @ t)
        signs = _signs(np.argpartition(x - slope[:, None] * t, len(t) // 2, axis=1))
        descent = signs @ t
        is_new = (descent < least_fall - rounding) & (descent > least_rise + rounding)
        idle = 0 if is_new.any() else idle + 1
        if idle == _IDLE_STEPS:
            return slope
        falls = descent > rounding
        falling[falls] = signs[falls]
        rising[~falls] = signs[~falls]
        least_fall = np.minimum(least_fall, falling @ t)
        least_rise = np.maximum(least_rise, rising @ t)
    raise ArithmeticError("The search for the median regression did not converge.")
