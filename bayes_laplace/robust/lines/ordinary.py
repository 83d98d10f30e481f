"""Least squares, as in JCGM 100, H.3."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.line.design import Design, check_points, line_with
from bayes_laplace.robust.lines.estimates import LineEstimates, ParameterEstimate


def least_squares(readings: ArrayLike, covariate: ArrayLike, *, p: float = 0.95) -> LineEstimates:
    """The line of least Σ residual², for readings (…, n) and their common covariate (n,).

    With s² = Σ residual²/(n − 2), the level at t̄ has u = s/√n and the slope u = s/√Σ(tᵢ − t̄)².
    Both have n − 2 degrees of freedom. The intervals are exact for independent normal errors.
    """
    x, design = check_points(readings, covariate)
    level, slope = level_and_slope(x, design)
    line = line_with(x, design, level=level, slope=slope)
    freedom = design.n - 2
    u_level = level_uncertainty(line.residuals)
    of_slope = ParameterEstimate.by_student(slope, u=u_level / design.spread, freedom=freedom, p=p)
    return LineEstimates(line, of_slope, u_level, freedom, p)


def level_and_slope(x: Floats, design: Design) -> tuple[Floats, Floats]:
    """The least-squares level at the design's centre, and the slope; both (…), for x as (…, n)."""
    # The centre is rounded, by more than a far covariate's residuals can ignore.
    remainder = design.centred.mean()
    z = (design.centred - remainder) / design.spread
    rise = x - x[..., :1]
    mean_rise = rise.mean(axis=-1)
    slope = (rise - mean_rise[..., None]) @ z / (z @ z * design.spread)
    return np.asarray(x[..., 0] + (mean_rise - slope * remainder)), np.asarray(slope)


def level_uncertainty(residuals: Floats) -> Floats:
    """s/√n as (…), for residuals (…, n) about a least-squares line."""
    n = residuals.shape[-1]
    return np.hypot.reduce(residuals, axis=-1) / math.sqrt(n * (n - 2))
