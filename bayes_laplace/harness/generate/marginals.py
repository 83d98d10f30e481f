"""The distribution of one reading of a series that is built from skewed parts, for its median.

A distribution is held as point masses. A sum of two independent variables is their convolution,
taken on a lattice by the FFT; the few masses beyond the lattice are kept as they are, so that no
tail is cut off.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats

# Edges of the masses, as normal scores; beyond them lies a chance of 1e-9 on each side.
_EDGES = np.linspace(-6, 6, 48_001)
# The lattice has so many steps on each side of the median, and at least so many in a sum's width.
# Sharing a mass between two of its points adds at most a quarter of a squared step to the variance.
_STEPS_EACH_SIDE = 2**16
_STEPS_IN_WIDTH = 2000
_NEGLIGIBLE = 1e-15  # a mass that is the FFT's rounding
# A smooth density puts under 1e-3 on one point of the lattice, so this much is a tie.
_TIED = 0.01


@dataclass(frozen=True)
class Marginal:
    places: Floats  # ascending
    masses: Floats  # which sum to one

    @classmethod
    def of(cls, distribution: Any) -> "Marginal":
        """From its quantile function: each mass lies at the quantile of its own middle."""
        below = special.ndtr(_EDGES)
        places = np.asarray(distribution.ppf((below[1:] + below[:-1]) / 2), dtype=float)
        return cls._gathered(places, np.diff(below))

    @classmethod
    def normal(cls, deviation: float) -> "Marginal":
        from scipy import stats

        return cls.of(stats.norm()).times(deviation)

    @classmethod
    def _gathered(cls, places: Floats, masses: Floats) -> "Marginal":
        distinct, which = np.unique(places, return_inverse=True)
        return cls(distinct, np.bincount(which, masses) / masses.sum())

    def quantile(self, q: float) -> float:
        """Linear between the middles of the masses."""
        return float(np.interp(q, np.cumsum(self.masses) - self.masses / 2, self.places))

    def median(self) -> float:
        """Raises ValueError if readings tie there: an interval's end could then hit it exactly."""
        if self.masses[np.searchsorted(np.cumsum(self.masses), 0.5)] > _TIED:
            raise ValueError("its readings tie at their median, which cannot be found exactly")
        return self.quantile(0.5)

    def times(self, factor: float) -> "Marginal":
        return self._gathered(factor * self.places, self.masses)

    def mixed_with(self, other: "Marginal", share: float) -> "Marginal":
        """The other with the chance `share`, and else this one."""
        masses = np.r_[(1 - share) * self.masses, share * other.masses]
        return self._gathered(np.r_[self.places, other.places], masses)

    def plus(self, other: "Marginal") -> "Marginal":
        """Of the sum of two independent variables.

        Where one is beyond the lattice, the other is taken to be at its median.
        """
        from scipy import signal

        # A power of two, since masses moved between lattices of nearly equal steps would beat.
        step = 2 ** np.floor(np.log2((self._width + other._width) / _STEPS_IN_WIDTH))
        own, own_far = self._on_lattice(step)
        others, others_far = other._on_lattice(step)
        near = signal.fftconvolve(own, others)
        offsets = step * (np.arange(len(near)) - 2 * _STEPS_EACH_SIDE)
        own_median = self.quantile(0.5)
        others_median = other.quantile(0.5)
        places = np.r_[
            own_median + others_median + offsets,
            self.places[own_far] + others_median,
            other.places[others_far] + own_median,
        ]
        masses = np.r_[near, self.masses[own_far], own.sum() * other.masses[others_far]]
        kept = masses > _NEGLIGIBLE
        return self._gathered(places[kept], masses[kept])

    def filtered(self, rho: float, terms: int) -> "Marginal":
        """Of Σ ρᵏ·eₖ over k < `terms`, for independent e with this distribution.

        A sum of 2m terms is that of m, plus ρᵐ times another such sum.
        """
        if terms == 1:
            return self
        half = self.filtered(rho, terms // 2)
        even = half.plus(half.times(rho ** (terms // 2)))
        return even.plus(self.times(rho ** (terms - 1))) if terms % 2 else even

    @property
    def _width(self) -> float:
        return self.quantile(0.9) - self.quantile(0.1)

    def _on_lattice(self, step: float) -> tuple[Floats, NDArray[np.bool_]]:
        """The masses on the lattice about the median, and a mask of those beyond it.

        Each is shared between its two neighbouring points, so that the mean is kept.
        """
        position = (self.places - self.quantile(0.5)) / step + _STEPS_EACH_SIDE
        far = (position < 0) | (position >= 2 * _STEPS_EACH_SIDE)
        lower = position[~far].astype(int)
        upper_share = position[~far] - lower
        masses = self.masses[~far]
        size = 2 * _STEPS_EACH_SIDE + 1
        on_lower = np.bincount(lower, masses * (1 - upper_share), minlength=size)
        on_upper = np.bincount(lower + 1, masses * upper_share, minlength=size)
        return np.asarray(on_lower + on_upper, dtype=float), far
