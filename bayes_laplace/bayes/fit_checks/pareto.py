"""The shape k of a generalised Pareto distribution fitted to the largest of some values.

Moments exist below the order 1/k. The estimate is Zhang and Stephens's, with the tail's length
and the weak prior that Pareto-smoothed importance sampling gives it.
"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats


def _tail(ordered: Floats) -> tuple[float, float, int]:
    """The shape, the scale, and how many values they are fitted to."""
    count = math.ceil(min(ordered.size / 5, 3 * math.sqrt(ordered.size)))
    excess = ordered[-count:] - ordered[-count - 1]
    quartile = excess[int(count / 4 + 0.5) - 1]
    if not quartile > 0:  # ties: a tail that is cut off, or one value that dwarfs the rest
        dwarfed = excess[-1] > 0 and ordered[-count] < 1e-9 * ordered[-1]
        return math.inf if dwarfed else -math.inf, math.nan, count
    grid = 30 + int(math.sqrt(count))
    rates = 1 / excess[-1] + (1 - np.sqrt(grid / (np.arange(grid) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-np.outer(rates, excess)).mean(axis=1)
    rate = rates @ special.softmax(count * (np.log(-rates / shapes) - shapes - 1))
    shape = float(np.log1p(-rate * excess).mean())
    return (count * shape + 5) / (count + 10), float(-shape / rate), count


def tail_shape(values: Floats) -> float:
    return _tail(np.sort(values, axis=None))[0]


def smoothed(logs: Floats) -> tuple[Floats, float]:
    """Normalised log weights, with the largest put at the fitted tail's quantiles; and k."""
    logs, order = logs - logs.max(), np.argsort(logs)
    ordered = np.exp(logs[order])
    with np.errstate(all="ignore"):
        shape, scale, count = _tail(ordered)
    if math.isfinite(shape):
        beyond = 1 - (np.arange(count) + 0.5) / count
        tail = ordered[-count - 1] + scale * special.boxcox(1 / beyond, shape)
        logs[order[-count:]] = np.log(np.minimum(tail, 1))
    return logs - special.logsumexp(logs), shape
