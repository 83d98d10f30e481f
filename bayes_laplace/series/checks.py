"""Tests of independence, on standardised normal scores of shape (series, n).

Each p-value is that of normal theory. Under independence the scores are a random permutation of
nearly normal numbers, whatever the population, so the same values hold closely. Every array
returned has the shape (series,).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from bayes_laplace.arrays import Floats
from bayes_laplace.series.batches import batch_edges

_FEWEST_BLOCKS = 4  # a convention: fewer show only a trend or a bend, which have their own test
_ROUND_COUNTS = (5, 10, 20, 40)  # days are seen best by blocks whose edges are theirs
_SHORTEST_BLOCK = 4  # shorter blocks would only repeat the test of neighbours
_FEWEST_CYCLES = 2.5  # fewer cannot be told from a level that wanders
_PADDING = 2  # a peak midway between Fourier frequencies would lose 60 % of its height
_NEIGHBOURS = np.arange(2, 10)  # Fourier steps to each side of a peak; the first holds its leakage


@dataclass(frozen=True)
class Neighbours:
    lag_1: Floats  # the autocorrelation of the scores
    p_positive: Floats  # one-sided
    p_negative: Floats


def check_neighbours(scores: Floats, *, terms: Floats) -> Neighbours:
    """Von Neumann's ratio d = Σ(zₜ₊₁ − zₜ)²/Σzₜ², with Durbin and Watson's moments for residuals.

    `terms`, shape (m, n), are the orthonormal terms already taken out; m may be 0. With A the
    matrix of the numerator, M the projection on residuals and ν = n − 1 − m,
    E d = tr(MA)/ν and var d = 2(tr (MA)² − tr(MA)·E d)/(ν(ν + 2)). Then d/4 is taken to have the
    beta distribution with those moments.
    """
    n = scores.shape[1]
    freedom = n - 1 - len(terms)
    steps = np.diff(terms, axis=1)
    a_between = steps @ steps.T
    a_times_terms = np.diff(steps, axis=1, prepend=0, append=0)
    trace = 2 * (n - 1) - np.trace(a_between)
    trace_of_square = 2 * (3 * n - 4) - 2 * (a_times_terms**2).sum() + (a_between**2).sum()
    mean = trace / freedom
    variance = 2 * (trace_of_square - trace * mean) / (freedom * (freedom + 2))
    size = mean * (4 - mean) / variance - 1
    alpha = size * mean / 4
    beta = size - alpha

    ratio = (np.diff(scores, axis=1) ** 2).sum(axis=1) / (n - 1)
    return Neighbours(
        lag_1=(scores[:, 1:] * scores[:, :-1]).sum(axis=1) / (n - 1),
        p_positive=special.betainc(alpha, beta, ratio / 4),
        p_negative=special.betainc(beta, alpha, 1 - ratio / 4),
    )


@dataclass(frozen=True)
class Blocks:
    count: NDArray[np.intp]  # the number of blocks at which they differ most clearly
    f_ratio: Floats
    p_value: Floats
    p_beyond_lag_1: Floats  # χ² on k − 1 of the squares between blocks, over (1 + ρ)/(1 − ρ)


def check_blocks(scores: Floats, *, lag_1: Floats) -> Blocks:
    """One-way analysis of variance of 4, 8, 16, … and of 5, 10, 20 and 40 consecutive blocks.

    The smallest p-value is multiplied by the number of scales (Bonferroni). AR(1) multiplies the
    mean square between long blocks by (1 + ρ)/(1 − ρ), which `p_beyond_lag_1` allows for.
    """
    n = scores.shape[1]
    counts = [_FEWEST_BLOCKS]
    while 2 * counts[-1] * _SHORTEST_BLOCK <= n:
        counts.append(2 * counts[-1])
    counts += [count for count in _ROUND_COUNTS if count * _SHORTEST_BLOCK <= n]
    between = np.empty((len(scores), len(counts)))
    for scale, count in enumerate(counts):
        edges = batch_edges(n, batches=count)
        sums = np.add.reduceat(scores, edges[:-1], axis=1)
        between[:, scale] = (sums**2 / np.diff(edges)).sum(axis=1)

    k = np.array(counts)
    within = np.maximum(n - 1 - between, np.finfo(float).eps)
    f_ratio = (between / (k - 1)) / (within / (n - k))
    p_values = special.fdtrc(k - 1, n - k, f_ratio)
    inflation = ((1 + lag_1) / (1 - lag_1))[:, None]
    beyond = special.chdtrc(k - 1, between / inflation)
    # Where p-values underflow to 0, the larger standardised F decides.
    best = np.lexsort(((1 - f_ratio) * np.sqrt(k - 1), p_values), axis=1)[:, 0]
    return Blocks(
        count=k[best],
        f_ratio=f_ratio[np.arange(len(scores)), best],
        p_value=np.minimum(len(k) * p_values.min(axis=1), 1),
        p_beyond_lag_1=np.minimum(len(k) * beyond.min(axis=1), 1),
    )


@dataclass(frozen=True)
class Peak:
    period: Floats  # in readings
    share: Floats  # of the scores' variance
    p_value: Floats
    p_above_neighbours: Floats  # small for a sharp line, and not for the hump of a correlation


def check_peak(scores: Floats) -> Peak:
    """The highest peak of the periodogram I(f) = |Σ zₜ exp(−2πift)|²/n (Fisher's g test).

    At one frequency the share g = 2I/Σz² exceeds x with probability (1 − x)^((n − 3)/2). The ratio
    of I to the mean of m other ordinates exceeds r with probability (1 + r/m)^(−m) where the
    spectrum is flat. Both are multiplied by the number of frequencies searched (Bonferroni).
    """
    n = scores.shape[1]
    size = fft.next_fast_len(_PADDING * n, real=True)
    power = np.abs(fft.rfft(scores, size, axis=1)) ** 2 / n
    fourier_step = size / n
    # Within half a step of f = ½ the sine vanishes; alternation is left to the test of neighbours.
    first = int(np.ceil(_FEWEST_CYCLES * fourier_step))
    last = int((size - fourier_step) / 2)
    searched = last - first + 1
    peak = first + power[:, first : last + 1].argmax(axis=1)
    height = power[np.arange(len(scores)), peak]
    share = np.minimum(2 * height / (n - 1), 1)

    offsets = np.rint(fourier_step * np.concatenate([-_NEIGHBOURS, _NEIGHBOURS])).astype(int)
    around = peak[:, None] + offsets
    inside = (around > 0) & (around <= last)
    others = (np.take_along_axis(power, np.clip(around, 0, last), axis=1) * inside).sum(axis=1)
    total = np.maximum(others + height, np.finfo(float).tiny)
    return Peak(
        period=size / peak,
        share=share,
        p_value=np.minimum(searched * (1 - share) ** ((n - 3) / 2), 1),
        p_above_neighbours=np.minimum(searched * (others / total) ** inside.sum(axis=1), 1),
    )


@dataclass(frozen=True)
class Trend:
    correlation: Floats
    p_value: Floats  # two-sided


def check_trend(scores: Floats, *, terms: Floats) -> Trend:
    """The correlation r of the scores with the last of m orthonormal `terms`, shape (m, n).

    The other terms have been taken out already. Then r² is Beta(½, (n − 1 − m)/2), which is
    Student's test of a coefficient of regression.
    """
    n = scores.shape[1]
    correlation = np.clip(scores @ terms[-1] / np.sqrt(n - 1), -1, 1)
    p_value = special.betainc((n - 1 - len(terms)) / 2, 0.5, 1 - correlation**2)
    return Trend(correlation=correlation, p_value=p_value)
