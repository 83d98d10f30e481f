"""Algorithm A of ISO 13528: a robust mean x* and standard deviation s*.

From the median and 1.483·MAD, the results are winsorised at x* ± 1.5·s*. Their mean is the next x*,
and 1.133393 (the standard's 1.134) times their standard deviation is the next s*, until neither
changes.
"""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.robust.medians import usable_mad

_MAD_TO_SIGMA = 1.483  # 1/Φ⁻¹(¾), as the standard rounds it
_CUT = 1.5  # k, from the standard
_INSIDE = math.erf(_CUT / math.sqrt(2))  # P(|Z| < k) for a standard normal Z
_DENSITY = math.exp(-(_CUT**2) / 2) / math.sqrt(2 * math.pi)  # φ(k)
# β, the variance of Z winsorised at ±k. The standard rounds 1/√β = 1.133393 up to 1.134.
_VARIANCE = _INSIDE + (1 - _INSIDE) * _CUT**2 - 2 * _CUT * _DENSITY
_ON_THE_CUT = 1e-12  # of s*: a result this near to a cut, by rounding, may count on either side
_MOST_STEPS = 20_000  # a guard against a loop without end


def algorithm_a(x: Floats) -> tuple[float, float]:
    """x* and s* for a flat array of results; the median and zero where MAD is zero."""
    origin = float(np.median(x))
    unit = _MAD_TO_SIGMA * usable_mad(x)
    if unit == 0:
        return origin, 0.0
    z = np.sort(x - origin) / unit
    centre = 0.0
    scale = 1.0
    for _ in range(_MOST_STEPS):
        if limit := _limit(z, centre, scale):
            centre, scale = limit
            return origin + unit * centre, unit * scale
        clipped = np.clip((z - centre) / scale, -_CUT, _CUT)
        centre += scale * float(clipped.mean())
        scale *= math.sqrt(clipped.var(ddof=1) / _VARIANCE)
    raise NoAnswerError("Algorithm A did not converge.")


def _limit(z: Floats, centre: float, scale: float) -> tuple[float, float] | None:
    """The x* and s* at which the iteration ends, if it already winsorises the right results.

    It can creep, so that small steps would not show that it has arrived. But suppose that of the n
    ordered results z, L are winsorised below and H above, and that the other M have the mean z̄.
    Setting the next x* and s* equal to the present ones gives (derived here)

        x* = z̄ + lean·s*,  where lean = k·(H − L)/M,
        s*² = Σ(z − z̄)²/((n − 1)·β − k²·(L + H) − M·lean²),  summed over those M.

    That is the limit if it winsorises the same results.
    """
    n = len(z)
    low, high = np.searchsorted(z, [centre - _CUT * scale, centre + _CUT * scale]).tolist()
    inner = z[low:high]
    if len(inner) < 2:
        return None
    lean = _CUT * (n - high - low) / len(inner)
    denominator = (n - 1) * _VARIANCE - _CUT**2 * (n - len(inner)) - len(inner) * lean**2
    if denominator <= 0:
        return None
    inner_mean = float(inner.mean())
    # In units of the present scale, so that the squares stay finite.
    scale *= float(np.linalg.norm((inner - inner_mean) / scale)) / math.sqrt(denominator)
    centre = inner_mean + lean * scale
    # How far each result lies on its supposed side of the nearer cut.
    clearance = np.abs(z - centre) - _CUT * scale
    clearance[low:high] *= -1
    if scale > 0 and clearance.min() >= -_ON_THE_CUT * scale:
        return centre, scale
    return None
