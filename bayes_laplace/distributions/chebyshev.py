"""Clenshaw-Curtis rules on [−1, 1]: nested, with both ends among their nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from bayes_laplace.arrays import Floats


def nodes(degree: int) -> Floats:
    return np.sin(np.linspace(-np.pi / 2, np.pi / 2, degree + 1))


def spread_over(start: Floats, end: Floats, points: Floats) -> Floats:
    """Points from −1 to 1 moved to each interval, one row for each, with both ends exact."""
    moved = start[:, None] + (end - start)[:, None] * ((points + 1) / 2)
    moved[:, -1] = end
    return moved


def coefficients(values: Floats) -> Floats:
    """The Chebyshev series through values at `nodes`, along the last axis."""
    series = fft.dct(values[..., ::-1], type=1) / (values.shape[-1] - 1)
    series[..., [0, -1]] /= 2
    return series


@cache
def weights(degree: int) -> Floats:
    integrals = np.zeros(degree + 1)
    integrals[::2] = 2 / (1 - np.arange(0, degree + 1, 2) ** 2)
    return coefficients(integrals[::-1])


def antiderivative(values: Floats) -> Floats:
    """The series of each row's integral from −1."""
    return np.asarray(chebyshev.chebint(coefficients(values), lbnd=-1, axis=-1), dtype=float)


def evaluate(series: Floats, x: Floats) -> Floats:
    """Each row's series at its own x."""
    angles = np.arccos(x.clip(-1, 1))[..., None] * np.arange(series.shape[-1])
    return (series * np.cos(angles)).sum(axis=-1)
