"""The weighted sign test, and the interval that inverts it.

If results err independently, each as often above as below, the weight that lies below the true
value is T = Σ wᵢBᵢ with fair coins Bᵢ, whatever their spreads.
"""

import bisect
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayes_laplace.arrays import Floats

LARGEST_EXACT = 30
_LARGEST_LISTED = 14
_STEPS = 1 << 16  # of the grid, over the whole weight
_TIE = 1e-12  # sums that differ by rounding alone are equal


class SignInterval(NamedTuple):
    low: float  # infinite where there are too few results
    high: float
    coverage: float  # attained; a lower bound beyond LARGEST_EXACT results


def sign_interval(x: Floats, weights: Floats, tail: float) -> SignInterval:
    """The values with so much weight on each side that P(T ≤ that weight) > `tail`."""
    least, missed = _critical(np.sort(weights).tobytes(), tail * (1 + _TIE))
    if least <= 0:
        return SignInterval(-math.inf, math.inf, 1.0)
    rising = np.argsort(x, kind="stable")
    low, high = (
        float(x[order[np.searchsorted(np.cumsum(weights[order]), least * (1 - _TIE))]])
        for order in (rising, rising[::-1])
    )
    return SignInterval(low, high, 1 - 2 * missed)


@lru_cache(maxsize=16)  # simulations ask again and again with the same weights
def _critical(packed: bytes, tail: float) -> tuple[float, float]:
    """The least c with P(T ≤ c) > tail, and P(T < c)."""
    weights = np.frombuffer(packed)
    return (_exact if len(weights) <= LARGEST_EXACT else _bounded)(weights, tail)


def _sums(weights: Floats) -> Floats:
    sums = np.zeros(1)
    for weight in weights:
        sums = np.concatenate([sums, sums + weight])
    return np.sort(sums)


def _exact(weights: Floats, tail: float) -> tuple[float, float]:
    patterns = 2 ** len(weights)
    allowed = int(tail * patterns)
    if len(weights) <= _LARGEST_LISTED:
        sums = _sums(weights)
        return float(sums[allowed]), int((sums < sums[allowed] * (1 - _TIE)).sum()) / patterns
    first, second = _sums(weights[::2])[::-1], _sums(weights[1::2])

    def count(limit: float) -> int:
        return int(np.searchsorted(second, limit - first, side="right").sum())

    def as_double(bits: int) -> float:
        return float(np.int64(bits).view(np.float64))

    # Doubles are ordered as their bits are, so this finds c however small it is.
    every = range(int(weights.sum().view(np.int64)))
    least = as_double(bisect.bisect_right(every, allowed, key=lambda bits: count(as_double(bits))))
    return least, count(least * (1 - _TIE)) / patterns


def _bounded(weights: Floats, tail: float) -> tuple[float, float]:
    """A c that is never too large: T is its part on a grid, plus remainders that are bounded."""
    step = weights.max() / round(_STEPS * weights.max() / weights.sum())  # equal weights stay exact
    steps = np.rint(weights / step).astype(int)
    remainders = weights - step * steps
    chances, reach = np.zeros(steps.sum() // 2 + 1), 1
    chances[0] = 1
    for size in steps[steps > 0].tolist():
        reach = min(reach + size, len(chances))
        chances[size:reach] += chances[: max(reach - size, 0)]
        chances[:reach] /= 2
    below = np.r_[0, np.cumsum(chances)]
    # The remainders add at least `least`, save with the chance `risk` (Hoeffding 1963).
    risk = tail / 1000
    likely = remainders.sum() / 2 - math.sqrt(remainders @ remainders * math.log(1 / risk) / 2)
    found = []
    for least, spent in ((np.minimum(remainders, 0).sum(), 0.0), (likely, risk)):
        at = int(np.searchsorted(below[1:], tail - spent, side="right"))
        found.append((float(at * step + least), float(below[at]) + spent))
    # The whole range needs no grid.
    whole = (float(weights.min()), 0.5 ** len(weights))
    best = max(found[0], found[1], key=lambda each: each[0] - _TIE * each[1])
    return whole if best[0] < whole[0] and whole[1] <= tail else best
