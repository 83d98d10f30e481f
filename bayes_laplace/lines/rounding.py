"""Whether readings are rounded so coarsely that the rounding bends a line through them."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.caveats import Caveat

# Rounding to a step q biases a reading with normal scatter σ by about (q/π)·exp(−2π²σ²/q²), which
# fades near σ = q/2. There nine residuals in ten, rounding included, lie within about 0.9·q.
_MOST_RESIDUALS = 0.9
_WITHIN_STEPS = 0.9
_FEW_VALUES = 3  # a level and its two neighbours
_FEWEST_REPEATS = 4  # of each, on average, so that few points alone do not count
_SURE_STEP = 1e-3  # the largest relative error at which a step is more than the doubles' own


def common_step(levels: Floats, *, above: float) -> float | None:
    """The longest step of which all gaps between rising `levels` (k,) are multiples.

    By Euclid's algorithm, with a bound on the doubles' error. None unless it exceeds `above`.
    """
    gaps = np.diff(levels)
    error_of_gap = 2 * math.ulp(float(np.abs(levels).max()))
    step = float(gaps.min())
    error = error_of_gap
    while step > above and error < _SURE_STEP * step:
        multiples = np.round(gaps / step)
        remainders = np.abs(gaps - multiples * step)
        errors = error_of_gap + multiples * error
        off_grid = np.flatnonzero(remainders > errors)
        if not len(off_grid):
            return step
        surest = off_grid[errors[off_grid].argmin()]
        step = float(remainders[surest])
        error = float(errors[surest])
    return None


def coarse_rounding(readings: Floats, residuals: Floats) -> list[Caveat]:
    """A warning for every method, if one is due. Both arrays are (n,)."""
    levels = np.unique(readings)
    scatter = float(np.quantile(np.abs(residuals), _MOST_RESIDUALS, method="higher"))
    step = common_step(levels, above=scatter / _WITHIN_STEPS)
    if step is not None:
        seen = f"move in steps of {step:.3g}, which is large beside their scatter about the line"
    elif len(levels) <= min(_FEW_VALUES, len(readings) / _FEWEST_REPEATS):
        seen = f"take only {len(levels)} distinct values"
    else:
        return []
    text = (
        f"The readings {seen}. Such coarse rounding does not average out, so by every method the "
        "value and the slope may be off by more than their U. Read with more digits; or else give "
        "the resolution as a Type B component, which adds to the value but not to the slope."
    )
    return [Caveat("coarse-rounding", text, figures={"step": step, "distinct": len(levels)})]
