"""Whether readings were sorted, which hides the order in which they were taken."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.series.examination import FEWEST_READINGS

_LEVEL = 0.01  # the chance of so monotone an order among independent readings
# What counts as "nearly" sorted. These are conventions: the level alone bounds false alarms.
_READINGS_PER_WRONG_STEP = 15
_LEAST_RANK_CORRELATION = 0.99
_READINGS_PER_WRONG_PAIR = 3
_MOST_FOR_PAIRS = 100  # readings whose pairs are all compared


def mid_ranks(x: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Ranks from 1, which ties share, shape (n,); and how many readings have each value."""
    _, group, counts = np.unique(x, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[group], counts


def log_choose(n: int, k: int | NDArray[np.intp]) -> Floats:
    """ln C(n, k) = −ln(n + 1) − ln B(n − k + 1, k + 1)."""
    return np.asarray(-math.log(n + 1) - special.betaln(n - k + 1, k + 1))


def is_sorted(readings: Floats) -> bool:
    """Whether a series, shape (n,), is monotone but for a few slips, as chance seldom makes it."""
    ranks, counts = mid_ranks(readings)
    if len(counts) == 1:
        return False
    n = len(ranks)
    slips = _against_the_trend(np.diff(ranks))
    near = (
        slips <= n // _READINGS_PER_WRONG_STEP
        and abs(np.corrcoef(ranks, np.sort(ranks))[0, 1]) > _LEAST_RANK_CORRELATION
    )
    if not near and n <= _MOST_FOR_PAIRS:
        slips = _against_the_trend(np.triu(ranks[:, None] - ranks))
        near = slips <= n // _READINGS_PER_WRONG_PAIR
    # At most C(n − 1 + k, k) orders have k pairs or fewer the wrong way, rising or falling.
    log_orders = special.gammaln(n + 1) - special.gammaln(counts + 1).sum()
    log_chance = math.log(2) + log_choose(n - 1 + slips, slips) - log_orders
    return bool(near and log_chance < math.log(_LEVEL))


def hides_order(readings: Floats) -> bool:
    """Whether a series is so nearly sorted that sorting explains it as well as a drift does.

    Sorting leaves hardly a step against the trend, while a drift with noise leaves many. In a
    series too short for the checks of order, the two are not told apart.
    """
    n = len(readings)
    allowed = max(1, n // _READINGS_PER_WRONG_STEP)
    few_slips = n < FEWEST_READINGS or _against_the_trend(np.diff(readings)) <= allowed
    return few_slips and is_sorted(readings)


def _against_the_trend(differences: Floats) -> int:
    return int(min((differences > 0).sum(), (differences < 0).sum()))
