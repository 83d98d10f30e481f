"""Simultaneous bands for the ECDF of ranks: Säilynoja, Bürkner and Vehtari (2022).

A band is made of pointwise binomial intervals, all at one level, which is chosen so that uniform
ranks leave it anywhere with a given probability. Ranks are counted in equal bins, so that
probability is computed exactly. Counts are (BINS,); cumulative counts and bands leave out the
last, which is always the total.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Record

Counts = NDArray[np.int64]
BINS = 20  # a convention: the ECDF is judged at every 5 %
LEVELS = np.arange(1, BINS) / BINS

_TIE = 1e-9  # a count whose p-value is the level itself lies outside, however that is rounded
# A Poisson count is followed to 12·√mean + 30 from its mean. Measured for means from 0.05 to 10⁷,
# that leaves out a probability below 1e-32.
_POISSON_DEVIATIONS = 12
_POISSON_MARGIN = 30
_SMALLEST_EXACT = 1e-9  # a level: below it, 1 − P(staying inside) is mostly rounding
# The band's level is sought up to this many times the false alarm rate. It can exceed that rate
# only because counts are discrete, and stopping short errs towards a wider band.
_HIGHEST_LEVEL = 10
_BISECTIONS = 25  # of log(level), to ln(190)/2²⁵ = 2e-7


def _pointwise(total: int, level: float) -> tuple[Counts, Counts]:
    """The least and greatest cumulative counts whose own two-sided p-value is above `level`.

    Each is Binomial(total, its entry of `LEVELS`), so the upper limits mirror the lower ones.
    """
    from scipy import stats

    low = stats.binom.ppf(level / 2 * (1 + _TIE), total, LEVELS).astype(np.int64)
    return low, total - low[::-1]


def _escape_probability(total: int, low: Counts, high: Counts) -> float:
    """The chance that the cumulative counts of uniform ranks leave the band anywhere.

    Uniform counts are independent Poisson ones that happen to add up to the total. So the bins are
    convolved in one by one, dropping what has left the band. What ends at the total is divided by
    the chance of that total.
    """
    from scipy import stats

    mean = total / BINS
    reach = _POISSON_DEVIATIONS * math.sqrt(mean)
    least = max(0, int(mean - reach - _POISSON_MARGIN))
    one_bin = stats.poisson.pmf(np.arange(least, int(mean + reach + _POISSON_MARGIN)), mean)
    # inside[i] is the chance of the cumulative count first + i, with no escape so far.
    inside = np.ones(1)
    first = 0
    for lowest, highest in zip([*low, total], [*high, total], strict=True):
        inside = np.convolve(inside, one_bin)
        first += least
        inside = inside[max(lowest - first, 0) : max(highest - first + 1, 0)]
        first = max(lowest, first)
        if not inside.size:
            return 1.0
    return float(np.clip(1 - inside[0] / stats.poisson.pmf(total, total), 0, 1))


def p_value(counts: Counts) -> float:
    """The chance that uniform ranks stray as far, anywhere along the ECDF.

    That is the chance of leaving the band whose level is the least of the pointwise p-values.
    """
    from scipy import stats

    total = int(counts.sum())
    cumulative = np.cumsum(counts)[:-1]
    as_few = stats.binom.cdf(cumulative, total, LEVELS)
    as_many = stats.binom.sf(cumulative - 1, total, LEVELS)
    level = 2 * float(np.minimum(as_few, as_many).min())
    if level < _SMALLEST_EXACT:
        return level * len(LEVELS)  # Bonferroni's bound
    if level >= 1:
        return 1.0
    low, high = _pointwise(total, level)
    return _escape_probability(total, low, high)


@cache
def band(total: int, false_alarm_rate: float) -> tuple[Counts, Counts]:
    """The narrowest band of cumulative counts that uniform ranks leave at most this often."""
    safe = false_alarm_rate / len(LEVELS)  # by Bonferroni's inequality
    unsafe = min(1.0, _HIGHEST_LEVEL * false_alarm_rate)
    for _ in range(_BISECTIONS):
        level = math.sqrt(safe * unsafe)
        low, high = _pointwise(total, level)
        if _escape_probability(total, low, high) > false_alarm_rate:
            unsafe = level
        else:
            safe = level
    return _pointwise(total, safe)


def against_band(counts: Counts, level: float) -> Record:
    """The ECDF and its band at the false alarm rate `level`, each less the uniform one."""
    total = int(counts.sum())
    cumulative = np.cumsum(counts)[:-1]
    low, high = band(total, level)
    ecdf, lower, upper = np.array([cumulative, low, high]) / total - LEVELS
    inside = bool(((low <= cumulative) & (cumulative <= high)).all())
    return {"levels": LEVELS, "ecdf": ecdf, "lower": lower, "upper": upper, "inside": inside}
