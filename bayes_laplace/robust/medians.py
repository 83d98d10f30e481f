"""The median, weighted or not, with its MAD and Müller's uncertainty.

J. W. Müller, J. Res. NIST 105, 551 (2000), and "Weighted medians", BIPM (2000). Values and weights
are flat arrays of one length, and weights are positive.
"""

import bisect
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError

# Müller's C, as he rounds it. For normal values the median's standard deviation is √(π/2)·σ/√n
# and MAD is 0.6745·σ, which gives 1.858.
DEFAULT_CONSTANT = 1.9
ZERO_MAD = (
    "MAD is zero, since most of the values (or most of the weight) lie at the median, so "
    "Müller's u is unavailable."
)
_ROUNDING = 4 * np.finfo(float).eps  # of a weight that was 1/u², then rescaled
# A MAD below both of these shares is taken for rounding. They are conventions: the first is the
# rounding of operands about 10⁵ times the values, and the second spares values that are all close.
_SHARE_OF_MAGNITUDE = 1e-10
_SHARE_OF_MEAN_DEVIATION = 1e-9


def check_constant(constant: float | str) -> float:
    """Müller's C: a positive number, or `sqrt3.5` for that of his covariance paper."""
    text = str(constant).lower().replace("√", "sqrt")
    text = text.translate(str.maketrans("", "", "() "))
    try:
        number = float(text.removeprefix("sqrt"))
        value = math.sqrt(number) if text.startswith("sqrt") else number
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(
            f"Müller's constant must be a positive number such as 1.9, 1.858 or sqrt3.5, "
            f"not {constant!r}."
        )
    return value


def weights_from(uncertainties: Floats) -> Floats:
    """1/u² in the shape of `uncertainties`, scaled so that the largest along the last axis is 1."""
    return np.asarray((uncertainties.min(axis=-1, keepdims=True) / uncertainties) ** 2)


def median(x: Floats, weights: Floats | None = None) -> float:
    """The t that minimises Σ w·|x − t|; the midpoint where a whole interval does.

    The slope of that sum is the weight below t less the weight above it. So t is the first value
    past which the slope is not negative. If it is zero there, the sum is flat up to the next.
    """
    if weights is None:
        return float(np.median(x))
    order = np.argsort(x, kind="stable")
    values = x[order]
    # Scaling by a power of two is exact, and keeps the sums finite.
    _, exponent = math.frexp(weights.max())
    scaled = np.ldexp(weights[order], -exponent)
    positive = scaled.tolist()
    negative = (-scaled).tolist()
    # Halves that differ by rounding alone are tied, but a real weight, however small, counts.
    tolerance = min(_ROUNDING * math.fsum(positive), scaled.min() / 2)

    def slope_past(index: int) -> float:
        return math.fsum(positive[: index + 1] + negative[index + 1 :])

    middle = bisect.bisect_left(range(len(values)), -tolerance, key=slope_past)
    if slope_past(middle) > tolerance:
        return float(values[middle])
    return float(values[middle] / 2 + values[middle + 1] / 2)


def mad(x: Floats, weights: Floats | None = None) -> float:
    """The median of |x − m|, with no factor of consistency. Both medians take the same weights."""
    return median(np.abs(x - median(x, weights)), weights)


def is_zero_mad(
    found: ArrayLike, mean_deviation: ArrayLike, magnitude: ArrayLike
) -> NDArray[np.bool_]:
    """Whether each MAD `found` is zero, or only rounding. The arguments broadcast together.

    Values that were computed, as 12.3 − 2.2 and 15.7 − 5.6 are, may differ by rounding alone. The
    operands may have been far larger than the values, so a MAD that is negligible beside both the
    values' `magnitude` and their `mean_deviation` counts too.
    """
    rounding = _ROUNDING * np.abs(magnitude)
    negligible = np.minimum(
        _SHARE_OF_MAGNITUDE * np.abs(magnitude),
        _SHARE_OF_MEAN_DEVIATION * np.asarray(mean_deviation),
    )
    return np.asarray(np.less_equal(found, np.maximum(rounding, negligible)))


def usable_mad(x: Floats, weights: Floats | None = None, operands: float = 0.0) -> float:
    """MAD, or zero where it is only rounding; `operands` is the size of what x was made from."""
    centre = median(x, weights)
    found = mad(x, weights)
    mean_deviation = np.abs(x - centre).mean()
    if is_zero_mad(found, mean_deviation, magnitude=max(abs(centre), operands)):
        return 0.0
    return found


def muller_factor(n: int, constant: float) -> float:
    """u/MAD = C/√(n − 1), for the median of n values."""
    return constant / math.sqrt(n - 1)
