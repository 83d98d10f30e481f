"""The likelihood of readings that are known only to lie in intervals: censored or rounded ones."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.factors import LaplaceLikelihood
from bayes_laplace.distributions.pieces import Indices
from bayes_laplace.errors import NoAnswerError

_MOST_SPANNING = 300
_NEGLIGIBLE = 1e-20  # a resolution, in standard units; far finer ones would underflow


class _Excess:
    """Σ count·(μ − end) over the ends below μ, summed upwards so that nothing cancels."""

    def __init__(self, ends: Floats, counts: Floats) -> None:
        self._ends, self._passed = ends, np.r_[0, np.cumsum(counts)]
        finite = np.isfinite(ends).all()
        rises = np.diff(ends) * self._passed[1:-1] if finite else np.zeros(len(ends) - 1)
        self._from = np.r_[0, ends if finite else np.zeros(len(ends))]
        self._sums = np.r_[0, 0, np.cumsum(rises)]

    def __call__(self, mu: Floats) -> tuple[Indices, Floats, Floats]:
        """How many ends lie below, how many readings that is, and the sum."""
        at = np.searchsorted(self._ends, mu)
        return at, self._passed[at], self._sums[at] + self._passed[at] * (mu - self._from[at])


class _Cells:
    """Distinct intervals of one width, in order, with the number of readings in each.

    One that lies a distance d to the side of μ has the probability ½·e^(−d/σ)·(1 − e^(−width/σ)),
    so all of those together cost no more than one. The ½ is left out throughout.
    """

    def __init__(self, low: Floats, high: Floats, counts: Floats, width: float) -> None:
        self._low, self._high, self._counts, self._width = low, high, counts, width
        self._below, self._above = _Excess(high, counts), _Excess(-low[::-1], counts[::-1])

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        rate = np.exp(-log_sigma)
        (first, below, down), (past, above, up) = self._below(mu), self._above(-mu)
        logs = -(down + up) * rate
        if math.isfinite(self._width):
            logs += (below + above) * np.log(-np.expm1(-self._width * rate))
        spanning = len(self._counts) - past - first
        if spanning.max() > _MOST_SPANNING:
            raise NoAnswerError(
                f"More than {_MOST_SPANNING} different limits, or readings within one step of the "
                "resolution, are too many to integrate over."
            )
        for step in range(int(spanning.max())):
            rows = np.flatnonzero(spanning > step)
            at, centre, rates = first[rows] + step, mu[rows], rate[rows]
            under, over = centre - self._low[at], self._high[at] - centre
            if math.isfinite(self._width):  # the rounded ends of a narrow cell misstate its width
                under = under.clip(max=self._width)
                over = self._width - under
            share = -np.expm1(-under * rates) - np.expm1(-over * rates)
            logs[rows] += self._counts[at] * np.log(share)
        return logs


class CoarseLikelihood:
    """Each reading lies below (side −1) or above (1) its value, or within half a step of it."""

    def __init__(self, values: Floats, sides: Floats, resolution: float) -> None:
        self._parts: list[_Cells | LaplaceLikelihood] = []
        self.width, kinks = 1 / math.sqrt(len(values)), []
        half = resolution / 2 if resolution > _NEGLIGIBLE else 0.0
        for side, (down, up) in {-1: (math.inf, 0), 0: (half, half), 1: (0, math.inf)}.items():
            if not (chosen := np.sort(values[sides == side])).size:
                continue
            distinct, counts = np.unique(chosen, return_counts=True)
            low, high = distinct - down, distinct + up
            if down + up:
                self._parts.append(_Cells(low, high, counts.astype(float), down + up))
            else:
                self._parts.append(LaplaceLikelihood(chosen))
            kinks += [low, high]
        ends = np.concatenate(kinks)
        ends = np.unique(ends[np.isfinite(ends)])
        # Neighbouring cells share an end, but for rounding.
        self.kinks = ends[np.r_[True, np.diff(ends) > 1e-9 * self.width]]

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        # A single plain reading makes S(μ) vanish there.
        with np.errstate(divide="ignore"):
            return np.asarray(sum(part.log(mu, log_sigma) for part in self._parts))
