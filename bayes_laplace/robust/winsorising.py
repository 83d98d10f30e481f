"""Algorithm A of ISO 13528: a robust mean x* and standard deviation s*."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.robust.medians import usable_mad

_CUT = 1.5
_INSIDE = math.erf(_CUT / math.sqrt(2))
_DENSITY = math.exp(-(_CUT**2) / 2) / math.sqrt(2 * math.pi)
# The variance of a winsorised normal variable; the standard rounds its −½ power up to 1.134.
_VARIANCE = _INSIDE + (1 - _INSIDE) * _CUT**2 - 2 * _CUT * _DENSITY
_MOST_STEPS = 20_000


def algorithm_a(x: Floats) -> tuple[float, float]:
    """x* and s*; the median and zero where MAD is zero."""
    origin, unit = float(np.median(x)), 1.483 * usable_mad(x)
    if unit == 0:
        return origin, 0.0
    z, centre, scale = np.sort(x - origin) / unit, 0.0, 1.0
    for _ in range(_MOST_STEPS):
        if limit := _limit(z, centre, scale):
            return origin + unit * limit[0], unit * limit[1]
        clipped = np.clip((z - centre) / scale, -_CUT, _CUT)
        centre += scale * float(clipped.mean())
        scale *= math.sqrt(clipped.var(ddof=1) / _VARIANCE)
    raise NoAnswerError("Algorithm A did not converge.")


def _limit(z: Floats, centre: float, scale: float) -> tuple[float, float] | None:
    """Where the iteration ends, if it already winsorises the right results.

    It can creep, so that small steps would not show that it has arrived.
    """
    low, high = np.searchsorted(z, [centre - _CUT * scale, centre + _CUT * scale]).tolist()
    inner, n = z[low:high], len(z)
    if len(inner) < 2:
        return None
    lean = _CUT * (n - high - low) / len(inner)
    room = (n - 1) * _VARIANCE - _CUT**2 * (n - len(inner)) - len(inner) * lean**2
    if room <= 0:
        return None
    middle = float(inner.mean())
    scale *= float(np.linalg.norm((inner - middle) / scale)) / math.sqrt(room)
    centre = middle + lean * scale
    beyond = np.abs(z - centre) - _CUT * scale
    beyond[low:high] *= -1
    return (centre, scale) if scale > 0 and beyond.min() >= -1e-12 * scale else None
