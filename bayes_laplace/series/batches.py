"""Batch medians (sectioning; Asmussen and Glynn 2007, Nakayama 2014), and how many to take."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.series.scores import as_batch, normal_scores
from bayes_laplace.series.spectrum import SpectrumFit, fit_spectra

# Two batches would cost a coverage factor of 12.7; more than 20 would save under 7 % of it.
BATCH_COUNTS = (3, 4, 5, 6, 8, 10, 12, 16, 20)
_SHORTEST_BATCH = 2
# In fewer readings three batches are not offered: their factor of 4.3, after a false alarm, would
# make `auto` 4 % longer than `exact` for independent Laplace readings.
_FEWEST_FOR_THREE = 50
# Fitted so that AR(1), moving averages and day effects keep their coverage at n = 100 to 2000.
_COVERAGE_GIVEN_UP = 0.005
_FLOAT_NOISE = 8 * np.finfo(float).eps  # relative; readings that differ by less are equal


@dataclass(frozen=True)
class BatchMedians:
    """The result for each series; every array has the shape (series,)."""

    value: Floats  # the median of all readings
    scatter: Floats  # the part of u that the batch medians show
    rounding: Floats  # the part that they cannot show, where readings tie; else 0
    batches: NDArray[np.intp]

    @property
    def u(self) -> Floats:
        """The standard uncertainty. It is never 0, and is NaN if all readings are equal."""
        return np.hypot(self.scatter, self.rounding)

    @property
    def freedom(self) -> NDArray[np.intp]:
        return self.batches - 1

    def expanded(self, p: float) -> Floats:
        """U = t·u, with Student's (1 + p)/2 quantile on k − 1 degrees of freedom."""
        if not 0 < p < 1:
            raise InputError(f"The coverage probability must lie between 0 and 1, not {p}.")
        return special.stdtrit(self.freedom, (1 + p) / 2) * self.u


def batch_medians(readings: ArrayLike, *, batches: ArrayLike | None = None) -> BatchMedians:
    """The median m of each series, with u² = Σ(mⱼ − m)²/(k(k − 1)) from k batch medians mⱼ.

    `batches` is k: one number, one for each series, or None for `choose_batches`.

    A median of rounded readings moves by whole steps h, so batch medians can agree although each
    is off by up to h/2. Where a middle reading is tied, or all mⱼ equal m, h²/12 is added to u²
    (a rectangular distribution one step wide). A Type B term for resolution counts the same thing,
    and may replace `rounding`.
    """
    batch = as_batch(readings)
    counts = choose_batches(batch) if batches is None else _checked_counts(batches, batch.shape)
    value = np.median(batch, axis=1)
    scatter = np.empty(len(batch))
    for k in np.unique(counts):
        rows = counts == k
        deviations = medians_of_batches(batch[rows], batches=k) - value[rows, None]
        # hypot, because squares overflow or vanish in extreme units.
        scatter[rows] = np.hypot.reduce(deviations, axis=1) / np.sqrt(k * (k - 1))
    step, tied = _step_at_median(batch)
    hidden = tied | (scatter <= _FLOAT_NOISE * np.abs(value))
    rounding = np.where(hidden, step / np.sqrt(12), 0.0)
    return BatchMedians(value=value, scatter=scatter, rounding=rounding, batches=counts)


def batch_edges(n: int, *, batches: int) -> NDArray[np.intp]:
    """Batch j holds the readings ⌊jn/k⌋ to ⌊(j + 1)n/k⌋ − 1, from 0; shape (k + 1,)."""
    return np.arange(batches + 1) * n // batches


def medians_of_batches(batch: Floats, *, batches: int) -> Floats:
    """The medians of k consecutive batches of each row of (series, n); shape (series, k)."""
    edges = batch_edges(batch.shape[1], batches=batches)
    lengths = np.diff(edges)
    medians = np.empty((len(batch), batches))
    for length in np.unique(lengths):  # there are two at most
        alike = lengths == length
        positions = edges[:-1][alike, None] + np.arange(length)
        medians[:, alike] = np.median(batch[:, positions], axis=2)
    return medians


def choose_batches(readings: ArrayLike) -> NDArray[np.intp]:
    """The number of batches for each series, by `batches_for`; shape (series,)."""
    batch = as_batch(readings)
    return batches_for(fit_spectra(normal_scores(batch)), n=batch.shape[1])


def batches_for(fit: SpectrumFit, *, n: int) -> NDArray[np.intp]:
    """The largest k that is expected to cover nearly as well as the smallest; shape (series,).

    More batches give a shorter interval, but cover less once neighbouring batches are correlated.
    The expectation is over every spectrum that the series leaves plausible, so a short series,
    which cannot rule out a long memory, gets few batches.
    """
    offered = BATCH_COUNTS if n >= _FEWEST_FOR_THREE else BATCH_COUNTS[1:]
    allowed = tuple(k for k in offered if k * _SHORTEST_BATCH <= n)
    if not allowed:
        return np.full(len(fit.weights), min(n, BATCH_COUNTS[0]))
    expected = fit.expected_coverage(allowed)
    good = expected >= (1 - _COVERAGE_GIVEN_UP) * expected[:, :1]
    return np.where(good, allowed, allowed[0]).max(axis=1)


def _checked_counts(batches: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.intp]:
    series, n = shape
    counts = np.asarray(batches)
    if counts.shape not in ((), (series,)):
        raise InputError("Give one number of batches, or one for each series.")
    for k in counts.ravel().tolist():
        if not isinstance(k, Integral) or not 2 <= int(k) <= n:
            raise InputError(
                f"The number of batches must be a whole number from 2 to {n}, not {k!r}."
            )
    return np.full(series, counts, dtype=np.intp)


def _step_at_median(batch: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The distance from a middle reading to the nearest other value, and whether one is tied.

    Both have the shape (series,). The step is NaN where there is no other value.
    """
    n = batch.shape[1]
    middle = [(n - 1) // 2, n // 2]
    step = np.full(len(batch), np.inf)
    tied = np.zeros(len(batch), dtype=bool)
    for reading in np.partition(batch, middle, axis=1)[:, middle].T:
        distance = np.abs(batch - reading[:, None])
        equal = distance <= _FLOAT_NOISE * np.abs(reading[:, None])
        tied |= equal.sum(axis=1) > 1
        step = np.minimum(step, np.where(equal, np.inf, distance).min(axis=1))
    return np.where(np.isfinite(step), step, np.nan), tied
