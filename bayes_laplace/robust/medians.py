"""The median, weighted or not, with its MAD and Müller's uncertainty.

J. W. Müller, J. Res. NIST 105, 551 (2000), and "Weighted medians", BIPM (2000).
"""

import bisect
import math

import numpy as np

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


def muller_factor(n: int, constant: float) -> float:
    """u/MAD."""
    return constant / math.sqrt(n - 1)
