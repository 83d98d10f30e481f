"""Data for the plots of a series. Each stays small, however long the series is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, special

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.series.batches import batch_edges, medians_of_batches
from bayes_laplace.series.scores import as_batch, normal_scores

_FEWEST_FOR_ALLAN = 4  # batches; fewer give a deviation that is mostly noise
_MOST_LAGS = 200  # about as many as a plot can show apart
_BAND_PROBABILITY = 0.95


@dataclass(frozen=True)
class AllanDeviation:
    lengths: NDArray[np.intp]  # of a batch, in readings: 1, 2, 4, …; shape (scales,)
    batches: NDArray[np.intp]  # how many there are of each length
    deviation: Floats  # in the readings' unit; shape (series, scales)


def allan_deviation(readings: ArrayLike) -> AllanDeviation:
    """√(Σ(mⱼ₊₁ − mⱼ)²/(2(k − 1))) of k consecutive batch medians, against their length.

    This is Allan's two-sample deviation, without overlap, of medians in place of means. Readings
    left over at the end are not used. It falls about as 1/√length while averaging helps, is flat
    for flicker, and rises for a random walk or a drift. It can be 0 for rounded readings.
    """
    batch = as_batch(readings, fewest=_FEWEST_FOR_ALLAN)
    n = batch.shape[1]
    lengths = 2 ** np.arange((n // _FEWEST_FOR_ALLAN).bit_length())
    deviation = np.empty((len(batch), len(lengths)))
    for scale, length in enumerate(lengths):
        k = n // length
        steps = np.diff(medians_of_batches(batch[:, : k * length], batches=k), axis=1)
        deviation[:, scale] = np.hypot.reduce(steps, axis=1) / np.sqrt(2 * (k - 1))
    return AllanDeviation(lengths=lengths, batches=n // lengths, deviation=deviation)


@dataclass(frozen=True)
class Autocorrelation:
    lags: NDArray[np.intp]  # 1, 2, …; shape (lags,)
    correlation: Floats  # shape (series, lags)
    low: Floats  # the band that holds 95 % of independent series, at each lag taken alone
    high: Floats


def autocorrelation(readings: ArrayLike, *, lags: int | None = None) -> Autocorrelation:
    """rₕ = Σzₜzₜ₊ₕ/Σzₜ² of the normal scores; by default to the lag n/4, and at most 200.

    Under independence rₕ has the mean −(n − h)/(n(n − 1)) and about the variance
    (n − h)/(n(n + 2)), which is the one in Ljung and Box's test.
    """
    scores = normal_scores(as_batch(readings))
    n = scores.shape[1]
    if lags is None:
        lags = min(max(n // 4, 1), _MOST_LAGS)
    if not 1 <= lags < n:
        raise InputError(f"The number of lags must be from 1 to {n - 1}, not {lags}.")
    size = fft.next_fast_len(n + lags, real=True)
    products = fft.irfft(np.abs(fft.rfft(scores, size, axis=1)) ** 2, size, axis=1)
    h = np.arange(1, lags + 1)
    mean = -(n - h) / (n * (n - 1))
    half_width = special.ndtri((1 + _BAND_PROBABILITY) / 2) * np.sqrt((n - h) / (n * (n + 2)))
    return Autocorrelation(
        lags=h, correlation=products[:, h] / (n - 1), low=mean - half_width, high=mean + half_width
    )


@dataclass(frozen=True)
class RunOrder:
    edges: NDArray[np.intp]  # bin j holds readings edges[j] to edges[j + 1] − 1, from 0
    minimum: Floats  # each of shape (series, bins)
    median: Floats
    maximum: Floats


def run_order(readings: ArrayLike, *, bins: int = 500) -> RunOrder:
    """The least, median and greatest reading in each of at most `bins` consecutive bins.

    No spike is lost by this thinning. A series of `bins` readings or fewer comes back whole. With
    `bins` = k, the medians are the k batch medians.
    """
    batch = as_batch(readings, fewest=1)
    if bins < 1:
        raise InputError(f"The number of bins must be at least 1, not {bins}.")
    bins = min(bins, batch.shape[1])
    edges = batch_edges(batch.shape[1], batches=bins)
    return RunOrder(
        edges=edges,
        minimum=np.minimum.reduceat(batch, edges[:-1], axis=1),
        median=medians_of_batches(batch, batches=bins),
        maximum=np.maximum.reduceat(batch, edges[:-1], axis=1),
    )
