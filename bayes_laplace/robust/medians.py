"""The median, weighted or not, with its MAD and Müller's uncertainty.

J. W. Müller, J. Res. NIST 105, 551 (2000), and "Weighted medians", BIPM (2000).
"""

import bisect
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError

DEFAULT_CONSTANT = 1.9
ZERO_MAD = (
    "MAD is zero, since most of the values (or most of the weight) lie at the median, so "
    "Müller's u is unavailable."
)
_ROUNDING = 4 * np.finfo(float).eps  # of a weight that was 1/u², then rescaled


def check_constant(constant: float | str) -> float:
    """Müller's C: a positive number, or `sqrt3.5` for that of his covariance paper."""
    text = str(constant).lower().replace("√", "sqrt").translate(str.maketrans("", "", "() "))
    try:
        value = math.sqrt(float(text[4:])) if text.startswith("sqrt") else float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(
            f"Müller's constant must be a positive number such as 1.9, 1.858 or sqrt3.5, "
            f"not {constant!r}."
        )
    return value


def weights_from(uncertainties: Floats) -> Floats:
    """1/u², scaled so that the largest is one."""
    return np.asarray((uncertainties.min(axis=-1, keepdims=True) / uncertainties) ** 2)


def median(x: Floats, weights: Floats | None = None) -> float:
    """The t that minimises Σ w·|x − t|; the midpoint where a whole interval does."""
    if weights is None:
        return float(np.median(x))
    order = np.argsort(x, kind="stable")
    values = x[order]
    scaled = np.ldexp(weights[order], -math.frexp(weights.max())[1])  # exact
    positive, negative = scaled.tolist(), (-scaled).tolist()
    # Halves that differ by rounding alone are tied, but a real weight, however small, counts.
    tolerance = min(_ROUNDING * math.fsum(positive), scaled.min() / 2)

    def lead(last: int) -> float:
        return math.fsum(positive[: last + 1] + negative[last + 1 :])

    middle = bisect.bisect_left(range(len(values)), -tolerance, key=lead)
    if lead(middle) > tolerance:
        return float(values[middle])
    return float(values[middle] / 2 + values[middle + 1] / 2)


def mad(x: Floats, weights: Floats | None = None) -> float:
    """The median of |x − m|, with no factor of consistency."""
    return median(np.abs(x - median(x, weights)), weights)


def is_zero_mad(
    found: ArrayLike, mean_deviation: ArrayLike, magnitude: ArrayLike
) -> NDArray[np.bool_]:
    """Zero, or only the rounding of values that were computed, as 12.3 − 2.2 and 15.7 − 5.6 are.

    The operands may have been far larger than the values, so a MAD that is negligible beside both
    the values and their mean deviation counts too.
    """
    negligible = np.minimum(1e-10 * np.abs(magnitude), 1e-9 * np.asarray(mean_deviation))
    return np.asarray(np.less_equal(found, np.maximum(_ROUNDING * np.abs(magnitude), negligible)))


def usable_mad(x: Floats, weights: Floats | None = None, operands: float = 0.0) -> float:
    """MAD, or zero where it is only rounding; `operands` is the size of what x was made from."""
    centre, found = median(x, weights), mad(x, weights)
    return (
        0.0 if is_zero_mad(found, np.abs(x - centre).mean(), max(abs(centre), operands)) else found
    )


def muller_factor(n: int, constant: float) -> float:
    """u/MAD."""
    return constant / math.sqrt(n - 1)
