"""How many readings a new series needs, for the exact U to meet a target."""

from collections.abc import Callable
from functools import lru_cache

from scipy import special

from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.exact.median_over_gamma import MedianOverGamma
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.distributions.exact.sample_median import SampleMedian
from bayes_laplace.distributions.sums.convolution import Scaled, Sum
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.budget.type_b import TypeB

MOST_READINGS = 100_000
_MOST_TABULATED = 100  # readings; beyond them the n − 2 shape, rescaled, stands in within a sum


class OutOfReachError(NoAnswerError):
    """No number of readings, however large, meets the target."""


@lru_cache(4096)
def _shape(n: int) -> float:
    return MedianOverGamma(n).shape


def spread_ratio(new: int, old: int, assurance: float) -> float:
    """The quantile at `assurance` of a new series' s over the old one's, for these two sizes.

    Each n·s/σ is nearly a gamma variable of shape a(n), so the ratio is nearly
    F(2a(new), 2a(old))·(a(new)/new)/(a(old)/old), with F Fisher's.
    """
    quantile = special.fdtri(2 * _shape(new), 2 * _shape(old), assurance)
    return float(quantile * (_shape(new) / new) / (_shape(old) / old))


@lru_cache(4096)
def coefficient(kind: Callable[[int], SymmetricDistribution], n: int, tail: float) -> float:
    return float(kind(n).isf(tail))


def _smallest(enough: Callable[[int], bool], start: int) -> int:
    """From 2 up, by steps that double and then by halving; past the limit if none is enough."""

    def passes(n: int) -> bool:
        return n > MOST_READINGS or (n > 1 and enough(n))

    # A bracket in which `low` fails and `high` passes.
    low = start - 1
    high = start
    step = 1
    while not passes(high):
        low = high
        high += step
        step *= 2
    while passes(low):
        high = low
        low -= step
        step *= 2
    while high - low > 1:
        middle = (low + high) // 2
        if passes(middle):
            high = middle
        else:
            low = middle
    return high


def readings_needed(
    n: int, spread: float, target: float, p: float, assurance: float, type_b: TypeB
) -> int:
    """The size that gives U ≤ target with probability `assurance`, after n readings with this s."""
    tail = (1 - p) / 2
    if type_b and (floor := type_b.about_zero.isf(tail)) >= target:
        raise OutOfReachError(f"The Type B components alone give U = {floor:.3g}.")

    def meets(new: int, kind: Callable[[int], SymmetricDistribution], size: int) -> bool:
        scale = spread * spread_ratio(new, n, assurance)
        if not type_b:
            return scale * coefficient(kind, size, tail) <= target
        if kind is Pivot and size > _MOST_TABULATED:  # the same shape, at a fraction of the cost
            scale *= coefficient(Pivot, size, tail) / coefficient(SampleMedian, size - 2, tail)
            kind = SampleMedian
            size -= 2
        return bool(Sum(Scaled(kind(size), scale), type_b.about_zero).sf(target) <= tail)

    # The n − 2 approximation is cheap, and leaves the exact distribution only a few steps.
    near = _smallest(lambda new: meets(new, SampleMedian, max(new - 2, 1)), n)
    if (found := _smallest(lambda new: meets(new, Pivot, new), near)) > MOST_READINGS:
        raise NoAnswerError(f"It would take more than {MOST_READINGS:,} readings.")
    return found
