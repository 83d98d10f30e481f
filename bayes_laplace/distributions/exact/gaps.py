"""A standard Laplace sample as independent exponential gaps on either side of μ.

Let r of the n observations lie on the fuller side of μ. Those on each side are exponential, so by
lack of memory the gap with c observations beyond it is E/c, where E is a unit exponential. The
median m and the mean absolute deviation s are linear in the gaps:

    gap      c       moves m towards its side by   adds to n·s
    inner    > n/2   E/c                           E·(n − c)/c
    half     = n/2   E/n                           E
    outer    < n/2   0                             E

For even n there is one half gap, or one on each side if the sample is balanced (r = n/2).
Conditioning on r follows Iliopoulos and Balakrishnan (2011): see "The exact distribution" in
docs/mathematics.md.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats

_LARGEST_IN_INTEGERS = 10_000  # of h, for speed: C(2h, h) has 2h bits
# By Hoeffding's inequality P(r > n/2 + 20·√n) < e⁻⁸⁰⁰, which is below the smallest double.
_REACH_IN_ROOTS = 20


def central_binomial(half: int) -> float:
    """C(2h, h)/4ʰ = Γ(h + ½)/(√π·Γ(h + 1)), to full precision.

    Differences of log-gammas would lose up to seven digits.
    """
    if half > _LARGEST_IN_INTEGERS:
        return float(1 / (math.sqrt(math.pi) * special.poch(half + 0.5, 0.5)))
    return float(math.comb(2 * half, half) / 4**half)


@dataclass(frozen=True)
class Gaps:
    """The counts r > n/2 and their probabilities. Every array has one entry for each r.

    The sample with count r has the inner gaps c = ⌊n/2⌋ + 1 … r, so a cumulative sum along an
    array sums over the inner gaps of each r. The counts below n/2 are mirror images.
    """

    n: int
    counts: Floats  # r, and equally c of the inner gaps: from ⌊n/2⌋ + 1 upwards
    log_weights: Floats  # log P(r observations lie above μ)
    balanced_weight: float  # P(r = n/2), zero for odd n

    @property
    def even(self) -> int:
        """The number of half gaps in a sample that is not balanced: 1 for even n, else 0."""
        return 1 - self.n % 2

    @property
    def weights(self) -> Floats:
        """C(n, r)/2ⁿ."""
        return np.exp(self.log_weights)

    @cached_property
    def spread_shares(self) -> Floats:
        """(n − c)/c: what each inner gap adds to n·s, per unit exponential."""
        return (self.n - self.counts) / self.counts

    @cached_property
    def outer_counts(self) -> Floats:
        """The number of outer gaps: ⌊(n − 1)/2⌋ on the fuller side, and n − r on the other."""
        return (self.n - 1) // 2 + self.n - self.counts


@lru_cache(maxsize=64)
def gaps(n: int) -> Gaps:
    """The gaps of a sample of size n, for the O(√n) counts whose weight a double can hold.

    The weights run up from r = ⌊n/2⌋ by C(n, r)/C(n, r − 1) = 1 + (n + 1 − 2r)/r.
    """
    half = n // 2
    largest = min(n, half + _REACH_IN_ROOTS * (math.isqrt(n) + 1))
    counts = np.arange(half + 1, largest + 1, dtype=float)
    central = central_binomial((n + 1) // 2)  # P(r = ⌊n/2⌋), for odd n too
    log_ratios = np.log1p((n + 1 - 2 * counts) / counts)
    return Gaps(
        n=n,
        counts=counts,
        log_weights=math.log(central) + np.cumsum(log_ratios),
        balanced_weight=0.0 if n % 2 else central,
    )


def draw_median_and_spread(n: int, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Draws of m and of s for standard Laplace samples, each of shape (size,).

    The outer gaps add up to one gamma variable, so a draw costs O(√n), for its inner gaps.
    """
    above = rng.binomial(n, 0.5, size)
    fuller = np.maximum(above, n - above)
    balanced = 2 * fuller == n
    outer_count = (n - 1) // 2 + n - fuller - balanced
    total = rng.standard_gamma(outer_count)  # n·s
    median = np.zeros(size)
    if n % 2 == 0:
        near, far = rng.standard_exponential((2, size))  # the half gaps
        median += (near - balanced * far) / n
        total += near + balanced * far
    for count in range(n // 2 + 1, fuller.max(initial=0) + 1):
        gap = rng.standard_exponential(size) * (fuller >= count) / count
        median += gap
        total += (n - count) * gap
    return np.where(2 * above < n, -median, median), total / n
