"""The shape k of a generalised Pareto distribution fitted to the largest of some values.

Moments exist below the order 1/k. The estimate is Zhang and Stephens's, with the tail's length
and the weak prior that Pareto-smoothed importance sampling gives it.
"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats


def tail_shape(values: Floats) -> float:
    ordered = np.sort(values, axis=None)
    count = math.ceil(min(ordered.size / 5, 3 * math.sqrt(ordered.size)))
    excess = ordered[-count:] - ordered[-count - 1]
    quartile = excess[int(count / 4 + 0.5) - 1]
    if not quartile > 0:  # ties: a tail that is cut off, or one value that dwarfs the rest
        return math.inf if excess[-1] > 0 and ordered[-count] < 1e-9 * ordered[-1] else -math.inf
    grid = 30 + int(math.sqrt(count))
    rates = 1 / excess[-1] + (1 - np.sqrt(grid / (np.arange(grid) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-np.outer(rates, excess)).mean(axis=1)
    rate = rates @ special.softmax(count * (np.log(-rates / shapes) - shapes - 1))
    return float((count * np.log1p(-rate * excess).mean() + 5) / (count + 10))
