"""Simultaneous bands for the ECDF of ranks: Säilynoja, Bürkner and Vehtari (2022).

Ranks are counted in equal bins, so the probability of staying in a band is computed exactly.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Record

Counts = NDArray[np.int64]
BINS = 20
LEVELS = np.arange(1, BINS) / BINS


def _pointwise(total: int, level: float) -> tuple[Counts, Counts]:
    """The cumulative counts whose own two-sided p-value is above `level`."""
    from scipy import stats

    low = stats.binom.ppf(level / 2 * (1 + 1e-9), total, LEVELS).astype(np.int64)
    return low, total - low[::-1]


def _escape_probability(total: int, low: Counts, high: Counts) -> float:
    """Uniform counts are Poisson ones that happen to add up to the total."""
    from scipy import stats

    mean = total / BINS
    least = max(0, int(mean - 12 * math.sqrt(mean) - 30))
    steps = stats.poisson.pmf(np.arange(least, int(mean + 12 * math.sqrt(mean) + 30)), mean)
    inside, first = np.ones(1), 0
    for lowest, highest in zip([*low, total], [*high, total], strict=True):
        inside, first = np.convolve(inside, steps), first + least
        inside, first = (
            inside[max(lowest - first, 0) : max(highest - first + 1, 0)],
            max(lowest, first),
        )
        if not inside.size:
            return 1.0
    return float(np.clip(1 - inside[0] / stats.poisson.pmf(total, total), 0, 1))


def p_value(counts: Counts) -> float:
    """The chance that uniform ranks stray as far, anywhere along the ECDF."""
    from scipy import stats

    total, cumulative = int(counts.sum()), np.cumsum(counts)[:-1]
    lower = stats.binom.cdf(cumulative, total, LEVELS)
    level = 2 * float(np.minimum(lower, stats.binom.sf(cumulative - 1, total, LEVELS)).min())
    if level < 1e-9:  # below the recursion's rounding; Bonferroni's bound is close here
        return level * len(LEVELS)
    return _escape_probability(total, *_pointwise(total, level)) if level < 1 else 1.0


@cache
def band(total: int, false_alarm_rate: float) -> tuple[Counts, Counts]:
    """The narrowest band of cumulative counts that uniform ranks leave at most this often."""
    safe, unsafe = false_alarm_rate / len(LEVELS), min(1.0, 10 * false_alarm_rate)
    for _ in range(25):
        level = math.sqrt(safe * unsafe)
        escapes = _escape_probability(total, *_pointwise(total, level)) > false_alarm_rate
        safe, unsafe = (safe, level) if escapes else (level, unsafe)
    return _pointwise(total, safe)


def against_band(counts: Counts, level: float) -> Record:
    """The ECDF and its band, each less the uniform distribution function."""
    cumulative, total = np.cumsum(counts)[:-1], int(counts.sum())
    low, high = band(total, level)
    ecdf, lower, upper = np.array([cumulative, low, high]) / total - LEVELS
    inside = bool(((low <= cumulative) & (cumulative <= high)).all())
    return {"levels": LEVELS, "ecdf": ecdf, "lower": lower, "upper": upper, "inside": inside}
