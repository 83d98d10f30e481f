"""A line for correlated residuals, by batches: the analogue of batch medians."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arguments import check_count
from bayes_laplace.distributions.line.design import (
    FEWEST_POINTS,
    check_points,
    line_with,
    rounding_in,
)
from bayes_laplace.distributions.line.mode import mode_of
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.robust.lines.estimates import LineEstimates, ParameterEstimate
from bayes_laplace.robust.lines.ordinary import level_and_slope, level_uncertainty

# Where the batches' mean covariates spread by less than this share of the covariate's own spread,
# the slope within the batches, which this method does not judge, would bear on the result.
_LEAST_SPREAD = 0.5


def line_by_batches(
    readings: ArrayLike, covariate: ArrayLike, *, batches: int, p: float = 0.95
) -> LineEstimates:
    """The line through k batches' medians, for readings (…, n) in the order they were taken.

    Batch j holds the points ⌊jn/k⌋ to ⌊(j + 1)n/k⌋ − 1. It gives one point: its mean covariate,
    and the median of its residuals about the median regression of all. The least-squares line
    through those k points is added to the median regression, and gives u on k − 2 degrees of
    freedom. The medians of batches much longer than the correlation are nearly independent and
    normal, so this needs no shape of the errors and no model of their correlation.
    """
    x, design = check_points(readings, covariate)
    k = check_count(batches, "The number of batches of a line", FEWEST_POINTS, design.n)
    mode = mode_of(x, design)
    cuts = np.arange(1, k) * design.n // k
    offsets = np.array([part.mean() for part in np.split(design.centred, cuts)])
    if offsets.std() < _LEAST_SPREAD * design.spread:
        raise NoAnswerError(
            "The covariate varies mainly within the batches, so a line through them shows no slope."
        )
    parts = np.split(mode.residuals, cuts, axis=-1)
    medians = np.stack([np.median(part, axis=-1) for part in parts], axis=-1)

    medians, of_batches = check_points(medians, offsets)
    lift, tilt = level_and_slope(medians, of_batches)
    u_level = level_uncertainty(medians - lift[..., None] - tilt[..., None] * of_batches.centred)
    is_tied = u_level * math.sqrt(k) <= rounding_in(x, design, slope=mode.slope)
    u_level = np.where(is_tied, np.nan, u_level)

    # Unequal batches put their centre a little off that of the points.
    shifted = replace(design, centre=design.centre + of_batches.centre)
    slope = mode.slope + tilt
    line = line_with(x, shifted, level=mode.value(shifted.centre) + lift, slope=slope)
    of_slope = ParameterEstimate.by_student(
        slope, u=u_level / of_batches.spread, freedom=k - 2, p=p
    )
    return LineEstimates(line, of_slope, u_level, k - 2, p)
