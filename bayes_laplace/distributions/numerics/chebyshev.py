"""Chebyshev interpolation and Clenshaw-Curtis rules on [−1, 1].

A function is given by its values at the d + 1 extrema of the Chebyshev polynomial T_d, where
T_k(cos θ) = cos kθ. They include both ends, and every second one is a node of the degree d/2.
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from bayes_laplace.arrays import Floats


def nodes(degree: int) -> Floats:
    """−cos(πj/d) for j = 0 … d, in rising order. Written as sines, they are symmetric about 0."""
    return np.sin(np.linspace(-np.pi / 2, np.pi / 2, degree + 1))


def spread_over(start: Floats, end: Floats, points: Floats) -> Floats:
    """Points from −1 to 1 moved to each interval, as (interval, point), with both ends exact."""
    moved = start[:, None] + (end - start)[:, None] * ((points + 1) / 2)
    moved[:, -1] = end
    return moved


def coefficients(values: Floats) -> Floats:
    """The c_k of the series Σ c_k·T_k through values at `nodes`; both are (…, d + 1).

    c_k = (2/d)·Σ f(cos(πj/d))·cos(πjk/d), with the first and last of the terms halved, and of the
    c_k too. The sum is a discrete cosine transform of type I.
    """
    series = fft.dct(values[..., ::-1], type=1) / (values.shape[-1] - 1)
    series[..., [0, -1]] /= 2
    return series


@cache
def weights(degree: int) -> Floats:
    """The Clenshaw-Curtis weights at `nodes`, as (d + 1,). They integrate the series exactly.

    ∫ T_k is 2/(1 − k²) for even k, and zero for odd k. The transform in `coefficients` has a
    symmetric matrix, so it also takes those integrals to the weights.
    """
    integrals = np.zeros(degree + 1)
    integrals[::2] = 2 / (1 - np.arange(0, degree + 1, 2) ** 2)
    return coefficients(integrals[::-1])


def antiderivative(values: Floats) -> Floats:
    """The series of the integral from −1, as (…, d + 2), for values at `nodes` as (…, d + 1)."""
    return np.asarray(chebyshev.chebint(coefficients(values), lbnd=-1, axis=-1), dtype=float)


def evaluate(series: Floats, x: Floats) -> Floats:
    """Σ c_k·cos(k·arccos x): each series of (…, k) at its own x of (…), held within ±1."""
    angles = np.arccos(x.clip(-1, 1))[..., None] * np.arange(series.shape[-1])
    return (series * np.cos(angles)).sum(axis=-1)
