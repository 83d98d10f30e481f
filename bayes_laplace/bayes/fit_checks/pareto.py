"""The shape k of a generalised Pareto distribution fitted to the largest of some values.

Moments exist below the order 1/k. The estimate is that of Zhang and Stephens (Technometrics 51,
316–325, 2009), with the tail's length and the weak prior that Pareto-smoothed importance sampling
gives it (Vehtari et al., J. Machine Learning Research 25(72), 2024). The constants are those of
ArviZ's `psislw`.
"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats

# The weak prior on k: it counts as ten more values, from a tail with k = ½.
_PRIOR_COUNT = 10
_PRIOR_SHAPE = 0.5
_DWARFED = 1e-9  # a share of the largest value that is as good as nothing


def _tail(ordered: Floats) -> tuple[float, float, int]:
    """The shape, the scale, and how many values they are fitted to, from S values in rising order.

    The tail is the M = min(S/5, 3√S) largest, as excesses x over the next. For a rate θ = −k/scale,
    the likelihood is greatest at k(θ) = mean log(1 − θx), where its logarithm is
    M·(log(−θ/k) − k − 1). θ is averaged with that weight over a grid of 30 + √M quantiles of its
    prior, which is scaled by three times the first quartile of x.
    """
    count = math.ceil(min(ordered.size / 5, 3 * math.sqrt(ordered.size)))
    excess = ordered[-count:] - ordered[-count - 1]
    quartile = excess[int(count / 4 + 0.5) - 1]
    if not quartile > 0:  # ties: a tail that is cut off, or one value that dwarfs the rest
        dwarfed = excess[-1] > 0 and ordered[-count] < _DWARFED * ordered[-1]
        return math.inf if dwarfed else -math.inf, math.nan, count
    grid = 30 + int(math.sqrt(count))
    rates = 1 / excess[-1] + (1 - np.sqrt(grid / (np.arange(grid) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-np.outer(rates, excess)).mean(axis=1)
    rate = rates @ special.softmax(count * (np.log(-rates / shapes) - shapes - 1))
    shape = float(np.log1p(-rate * excess).mean())
    with_prior = (count * shape + _PRIOR_COUNT * _PRIOR_SHAPE) / (count + _PRIOR_COUNT)
    return with_prior, float(-shape / rate), count


def tail_shape(values: Floats) -> float:
    """k of the upper tail of values of any shape; ±∞ where ties leave nothing to fit."""
    return _tail(np.sort(values, axis=None))[0]


def smoothed(logs: Floats) -> tuple[Floats, float]:
    """Normalised log weights, with the largest put at the fitted tail's quantiles; and k.

    `logs` and the result are (draw,). The excess with a share q beyond it is scale·(q⁻ᵏ − 1)/k, and
    no weight is raised above the largest that was given.
    """
    order = np.argsort(logs)
    logs = logs - logs.max()
    ordered = np.exp(logs[order])
    with np.errstate(all="ignore"):
        shape, scale, count = _tail(ordered)
    if math.isfinite(shape):
        beyond = 1 - (np.arange(count) + 0.5) / count
        tail = ordered[-count - 1] + scale * special.boxcox(1 / beyond, shape)
        logs[order[-count:]] = np.log(np.minimum(tail, 1))
    return logs - special.logsumexp(logs), shape
