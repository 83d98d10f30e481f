"""The weighted sign test, and the interval that inverts it.

If results err independently, each as often above as below, the weight that lies below the true
value is T = Σ wᵢBᵢ with fair coins Bᵢ, whatever their spreads. So is the weight above it. A value
is rejected if either weight is less than the critical c, the least with P(T ≤ c) > tail. The values
that are kept then cover the true one with the probability 1 − 2·P(T < c).

This is derived here. With equal weights it is the interval between two order statistics.
"""

import bisect
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats

# These three are limits on time and memory.
LARGEST_EXACT = 30  # results: two halves with 2¹⁵ sums each
_LARGEST_LISTED = 14  # results: all 2¹⁴ sums at once
_STEPS = 1 << 16  # of the grid, over the whole weight
_TIE = 1e-12  # sums that differ by rounding alone are equal
# Hoeffding's bound may fail with one part in so many of the tail. Any share would be valid.
_TAIL_OVER_RISK = 1000


class SignInterval(NamedTuple):
    low: float  # infinite where there are too few results
    high: float
    coverage: float  # attained; a lower bound beyond LARGEST_EXACT results


class _Critical(NamedTuple):
    weight: float  # c
    missed: float  # P(T < c), or an upper bound on it


def sign_interval(x: Floats, weights: Floats, tail: float) -> SignInterval:
    """The values with so much weight on each side that P(T ≤ that weight) > `tail`.

    `x` and `weights` are (n,), and `tail` is (1 − p)/2. Each end is the result at which the weight
    summed from that side reaches c.
    """
    critical = _critical(np.sort(weights).tobytes(), tail * (1 + _TIE))
    if critical.weight <= 0:
        return SignInterval(low=-math.inf, high=math.inf, coverage=1.0)

    def end(order: NDArray[np.intp]) -> float:
        reached = np.searchsorted(np.cumsum(weights[order]), critical.weight * (1 - _TIE))
        return float(x[order[reached]])

    rising = np.argsort(x, kind="stable")
    return SignInterval(low=end(rising), high=end(rising[::-1]), coverage=1 - 2 * critical.missed)


@lru_cache(maxsize=16)  # simulations ask again and again with the same weights
def _critical(packed: bytes, tail: float) -> _Critical:
    """The least c with P(T ≤ c) > tail, for weights in order, as bytes so that they hash."""
    weights = np.frombuffer(packed)
    if len(weights) <= LARGEST_EXACT:
        return _exact(weights, tail)
    return _bounded(weights, tail)


def _sums(weights: Floats) -> Floats:
    """The sums of all 2ⁿ subsets, in order."""
    sums = np.zeros(1)
    for weight in weights:
        sums = np.concatenate([sums, sums + weight])
    return np.sort(sums)


def _exact(weights: Floats, tail: float) -> _Critical:
    """c is the sum that follows the ⌊tail·2ⁿ⌋ smallest of all the subsets' sums.

    Where those are too many to list, each is a sum from one half of the weights plus a sum from
    the other. Such pairs are counted up to a limit, and the limit is found by bisection.
    """
    patterns = 2 ** len(weights)
    allowed = int(tail * patterns)
    if len(weights) <= _LARGEST_LISTED:
        sums = _sums(weights)
        least = float(sums[allowed])
        return _Critical(least, missed=int((sums < least * (1 - _TIE)).sum()) / patterns)
    first = _sums(weights[::2])[::-1]  # falling, so that the searches below come in order
    second = _sums(weights[1::2])

    def count_up_to(limit: float) -> int:
        return int(np.searchsorted(second, limit - first, side="right").sum())

    def as_double(bits: int) -> float:
        return float(np.int64(bits).view(np.float64))

    # Positive doubles are ordered as their bits are, so this finds c however small it is.
    every_double = range(int(weights.sum().view(np.int64)))
    bits = bisect.bisect_right(every_double, allowed, key=lambda bits: count_up_to(as_double(bits)))
    least = as_double(bits)
    return _Critical(least, missed=count_up_to(least * (1 - _TIE)) / patterns)


def _grid_below(steps: NDArray[np.int_]) -> Floats:
    """P(Σ stepsᵢ·Bᵢ < k) for k = 0 … ⌊Σ steps/2⌋ + 1, by convolving in one coin at a time."""
    chances = np.zeros(steps.sum() // 2 + 1)
    chances[0] = 1
    reach = 1  # the chances from here on are still zero
    for size in steps[steps > 0].tolist():
        reach = min(reach + size, len(chances))
        chances[size:reach] += chances[: max(reach - size, 0)]
        chances[:reach] /= 2
    return np.r_[0, np.cumsum(chances)]


def _bounded(weights: Floats, tail: float) -> _Critical:
    """A c that is never too large, so that the interval covers at least as often as it says.

    T is its part on a grid, whose distribution is exact, plus the remainders R = Σ rᵢBᵢ. R is
    surely at least the sum of the negative rᵢ. Save with the chance `risk`, it is also at least
    Σrᵢ/2 − √(Σrᵢ²·ln(1/risk)/2) (Hoeffding 1963). The bound that gives the larger c is used.
    """
    step = weights.max() / round(_STEPS * weights.max() / weights.sum())  # equal weights stay exact
    steps = np.rint(weights / step).astype(int)
    remainders = weights - step * steps
    below = _grid_below(steps)

    def given(least_remainder: float, risk: float) -> _Critical:
        at = int(np.searchsorted(below[1:], tail - risk, side="right"))
        return _Critical(float(at * step + least_remainder), missed=float(below[at]) + risk)

    risk = tail / _TAIL_OVER_RISK
    shortfall = math.sqrt(remainders @ remainders * math.log(1 / risk) / 2)
    sure = given(np.minimum(remainders, 0).sum(), risk=0.0)
    likely = given(remainders.sum() / 2 - shortfall, risk=risk)
    # Of two with the same c, that which misses less.
    best = max(sure, likely, key=lambda each: each.weight - _TIE * each.missed)
    # The whole range of the results needs no grid: it misses only if all lie on one side.
    whole = _Critical(float(weights.min()), missed=0.5 ** len(weights))
    return whole if best.weight < whole.weight and whole.missed <= tail else best
