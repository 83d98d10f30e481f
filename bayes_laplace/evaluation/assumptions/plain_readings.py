"""Is a Laplace population plausible for these readings, and are they independent?"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.closed_form.power_law_pieces import Pieces
from bayes_laplace.records.assumptions import GoodnessOfFit, SerialOrder, Ties

FEWEST_FOR_FIT = 5
FEWEST_FOR_ORDER = 8
_NULL_SAMPLES = 1999
# The null distribution has reached its limit by this n, to within the simulation's error.
_LARGEST_NULL_SIZE = 1000
ORDER_LEVEL = 0.01
_DOMINANT_LEVEL = 0.005
_MOST_FOR_PAIRS = 100  # readings whose pairs are all compared


def anderson_darling(samples: DataSet) -> Floats:
    """A² against the Laplace distribution with μ = m and σ = s."""
    z = samples.standardised
    far = -np.abs(z) - math.log(2)
    near = np.log1p(-np.exp(far))
    log_cdf, log_sf = np.where(z < 0, far, near), np.where(z < 0, near, far)
    ranks = 2 * np.arange(samples.n) + 1
    return np.asarray(-samples.n - ((log_cdf + log_sf[:, ::-1]) * ranks).mean(axis=1))


def goodness_of_fit(sample: DataSet, rng: np.random.Generator) -> GoodnessOfFit:
    """A² is free of μ and σ, so simulation gives its exact null distribution.

    Several rows are versions of one data set, and their mean A² is tested. A mean varies less than
    one A², so the test is then conservative. `scipy.stats.goodness_of_fit` does the same for one
    row, but importing it doubles the start-up time.
    """
    statistic = float(anderson_darling(sample).mean())
    null = DataSet(rng.laplace(size=(_NULL_SAMPLES, min(sample.n, _LARGEST_NULL_SIZE))))
    p_value = (1 + int((anderson_darling(null) >= statistic).sum())) / (_NULL_SAMPLES + 1)
    error = math.sqrt(p_value * (1 - p_value) / _NULL_SAMPLES)
    return {"statistic": statistic, "p_value": p_value, "p_value_error": error}


def log_bayes_factor(sample: DataSet) -> float:
    """Laplace against normal. Both have the prior 1/σ, whose arbitrary constant cancels."""
    n, z = sample.n, sample.standardised
    total = float(Pieces(sample, 0.0, 0.0).total[0])
    laplace = math.lgamma(n) - n * math.log(2) + (1 - n) * math.log(n) + math.log(total)
    squares = n * float(z.var())
    normal = math.lgamma((n - 1) / 2) - (n - 1) / 2 * math.log(math.pi * squares)
    return laplace - normal + math.log(2 * math.sqrt(n))


def mid_ranks(x: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """With the number of readings at each distinct value."""
    _, group, counts = np.unique(x, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[group], counts


def serial_order(sample: DataSet) -> SerialOrder | None:
    """Lag-1 autocorrelation, tested by Bartels's rank version of von Neumann's ratio."""
    x, n = sample.readings[0], sample.n
    ranks, counts = mid_ranks(x)
    ranks -= ranks.mean()
    if _is_sorted(ranks, counts):
        return {"sorted": True, "lag_1": None, "p_value": None}
    if n < FEWEST_FOR_ORDER:
        return None
    steps = np.diff(ranks)
    centred = (x - x.mean()) / sample.spread[0]
    variance = 4 * (n - 2) * (5 * n**2 - 2 * n - 9) / (5 * n * (n + 1) * (n - 1) ** 2)
    ratio = float(steps @ steps / (ranks @ ranks))  # 2 on average, for independent readings
    score = (ratio - 2) / math.sqrt(variance)
    return {
        "sorted": False,
        "lag_1": float(centred[1:] @ centred[:-1] / (centred @ centred)),
        "rank_lag_1": float(ranks[1:] @ ranks[:-1] / (ranks @ ranks)),
        "rank_ratio": ratio,
        "p_value": float(2 * special.ndtr(-abs(score))),
    }


def _is_sorted(ranks: Floats, counts: NDArray[np.intp]) -> bool:
    """Whether the order is monotone but for a few slips, and chance would seldom make it so."""
    n, steps = len(ranks), np.diff(ranks)
    slips = int(min((steps > 0).sum(), (steps < 0).sum()))
    near = slips <= n // 15 and abs(np.corrcoef(ranks, np.sort(ranks))[0, 1]) > 0.99
    if not near and n <= _MOST_FOR_PAIRS:
        pairs = np.triu(ranks[:, None] - ranks)
        slips = int(min((pairs > 0).sum(), (pairs < 0).sum()))
        near = slips <= n // 3
    # At most C(n − 1 + k, k) orders have k pairs or fewer the wrong way, rising or falling.
    orders = special.gammaln(n + 1) - special.gammaln(counts + 1).sum()
    chance = math.log(2) + _log_choose(n - 1 + slips, slips) - orders
    return bool(near and chance < math.log(ORDER_LEVEL))


def _log_choose(n: int, k: int | NDArray[np.intp]) -> Floats:
    return np.asarray(-math.log(n + 1) - special.betaln(n - k + 1, k + 1))


def dominant(sample: DataSet) -> tuple[int, float]:
    """How many far readings make most of s, beyond what chance allows, and their share of it.

    The deviations are nearly k = n − 1 exponential variables, of which j each exceed t times the
    sum of the rest with probability C(k, j)(1 + jt)^(j − k). For j = 1 this is Fisher's g test.
    Readings rounded to the median's own step count as a quarter of a step away, as they are on
    average.
    """
    k = sample.n - 1
    ordered = np.sort(np.abs(sample.standardised[0])).clip(min=sample.resolution / 4 / sample.unit)
    j = np.arange(1, k // 2 + 1)
    least, next_least, rest = ordered[-j], ordered[-j - 1], np.cumsum(ordered)[-j - 1]
    share = 1 - rest / ordered.sum()
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        chance = _log_choose(k, j) - (k - j) * np.log1p(j * least / rest)
    # Several must stand well clear of the rest, which the steps of a coarse display do not.
    clear = (j == 1) | ((least > 10 * next_least) & (next_least > 0))
    found = np.flatnonzero(clear & (share > 0.5) & (chance < np.log(_DOMINANT_LEVEL / j**4.0)))
    if len(found) == 0:
        return 0, 0.0
    best = found[chance[found].argmin()]
    return int(j[best]), float(share[best])


def ties(sample: DataSet) -> Ties:
    values, counts = np.unique(sample.ordered[0], return_counts=True)
    step, n = float(np.diff(values).min()), sample.n
    at_median = int(counts[np.abs(values - sample.median[0]).argmin()])
    # A step above u matters even when most values are distinct: the median moves by steps.
    coarse = at_median >= 3 and step > sample.spread[0] / math.sqrt(n)
    heavy = bool(coarse or counts.max() >= max(3, n / 4))
    return {"distinct": len(values), "most_equal": int(counts.max()), "step": step, "heavy": heavy}
