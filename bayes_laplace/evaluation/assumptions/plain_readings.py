"""The figures of one data set's checks: its fit, its lag-1 correlation, far readings and ties."""

import math

import numpy as np
from scipy import special

from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.laplace_shape import NULL_SAMPLES, anderson_darling, fit_p_values
from bayes_laplace.records.assumptions import GoodnessOfFit, SerialOrder, Ties
from bayes_laplace.series.examination import FEWEST_READINGS
from bayes_laplace.series.sorting import hides_order, log_choose
from bayes_laplace.series.sorting import mid_ranks as mid_ranks

_DOMINANT_LEVEL = 0.005  # for one far reading
_LEVEL_POWER = 4.0  # j readings get the level over j⁴: all levels sum to 1.08 times the first
_CLEAR_OF_THE_REST = 10  # times the next deviation, which the steps of a coarse display are not
_FEWEST_TIED = 3  # a pair of equal readings is common


def goodness_of_fit(sample: DataSet, rng: np.random.Generator | None = None) -> GoodnessOfFit:
    """The Anderson-Darling test, with the binomial standard error of its simulated p-value.

    Several rows are versions of one data set, and their mean A² is tested. A mean varies less than
    one A², so the test is then conservative.
    """
    statistic = anderson_darling(sample).mean(keepdims=True)
    p_value = float(fit_p_values(statistic, n=sample.n, rng=rng)[0])
    error = math.sqrt(p_value * (1 - p_value) / NULL_SAMPLES)
    return {"statistic": float(statistic[0]), "p_value": p_value, "p_value_error": error}


def serial_order(sample: DataSet) -> SerialOrder | None:
    """The lag-1 autocorrelation, and Bartels's (1982) rank version of von Neumann's ratio.

    The ratio is Σ(Rₜ₊₁ − Rₜ)²/Σ(Rₜ − R̄)². For independent readings it is nearly normal, with the
    mean 2 and the variance below. The p-value is two-sided. Too few readings give None.
    """
    x = sample.readings[0]
    n = sample.n
    if hides_order(x):
        return {"sorted": True, "lag_1": None, "p_value": None}
    if n < FEWEST_READINGS:
        return None
    ranks = mid_ranks(x)[0]
    ranks -= ranks.mean()
    steps = np.diff(ranks)
    centred = (x - x.mean()) / sample.spread[0]
    variance = 4 * (n - 2) * (5 * n**2 - 2 * n - 9) / (5 * n * (n + 1) * (n - 1) ** 2)
    ratio = float(steps @ steps / (ranks @ ranks))
    score = (ratio - 2) / math.sqrt(variance)
    return {
        "sorted": False,
        "lag_1": float(centred[1:] @ centred[:-1] / (centred @ centred)),
        "rank_lag_1": float(ranks[1:] @ ranks[:-1] / (ranks @ ranks)),
        "rank_ratio": ratio,
        "p_value": float(2 * special.ndtr(-abs(score))),
    }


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
    least_far = ordered[-j]
    largest_of_rest = ordered[-j - 1]
    sum_of_rest = np.cumsum(ordered)[-j - 1]
    share = 1 - sum_of_rest / ordered.sum()
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        log_chance = log_choose(k, j) - (k - j) * np.log1p(j * least_far / sum_of_rest)
    clear = (least_far > _CLEAR_OF_THE_REST * largest_of_rest) & (largest_of_rest > 0)
    unlikely = log_chance < np.log(_DOMINANT_LEVEL / j**_LEVEL_POWER)
    found = np.flatnonzero(((j == 1) | clear) & (share > 0.5) & unlikely)
    if len(found) == 0:
        return 0, 0.0
    best = found[log_chance[found].argmin()]
    return int(j[best]), float(share[best])


def ties(sample: DataSet) -> Ties:
    """Ties are heavy if a quarter of the readings are equal, or the median's steps exceed s/√n."""
    values, counts = np.unique(sample.ordered[0], return_counts=True)
    step = float(np.diff(values).min())
    at_median = int(counts[np.abs(values - sample.median[0]).argmin()])
    coarse = at_median >= _FEWEST_TIED and step > sample.spread[0] / math.sqrt(sample.n)
    heavy = bool(coarse or counts.max() >= max(_FEWEST_TIED, sample.n / 4))
    return {"distinct": len(values), "most_equal": int(counts.max()), "step": step, "heavy": heavy}
