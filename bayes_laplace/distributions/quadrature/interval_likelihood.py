"""The likelihood of readings that are known only to lie in intervals: censored or rounded ones.

A reading in (a, b) contributes F((b − μ)/σ) − F((a − μ)/σ), where F is the standard Laplace
distribution function. See "Censored and rounded readings" in docs/mathematics.md. Units and shapes
are those of `factors`.
"""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.closed_form.power_law_pieces import Indices
from bayes_laplace.distributions.quadrature.factors import LaplaceLikelihood
from bayes_laplace.errors import NoAnswerError

_MOST_SPANNING = 300  # a limit on time: each interval that holds μ costs a pass over the arrays
_NEGLIGIBLE = 1e-20  # a resolution, in standard units; far finer ones would underflow
_SAME_KINK = 1e-9  # of the peak's width: neighbouring cells share an end, but for rounding


class _Excess:
    """Σ count·(μ − end) over the ends below μ, summed upwards so that nothing cancels.

    `ends` rise, and `counts` has one for each. If they are +∞, none ever lies below μ.
    """

    def __init__(self, ends: Floats, counts: Floats) -> None:
        self._ends = ends
        finite_ends = ends if np.isfinite(ends).all() else np.zeros(len(ends))
        # Each of these is indexed by the number of ends below μ.
        self._passed = np.r_[0, np.cumsum(counts)]
        self._last_end = np.r_[0, finite_ends]
        rises = np.diff(finite_ends) * self._passed[1:-1]
        self._sum_at_last_end = np.r_[0, 0, np.cumsum(rises)]

    def __call__(self, mu: Floats) -> tuple[Indices, Floats, Floats]:
        """How many ends lie below, how many readings that is, and the sum; each shaped like μ."""
        at = np.searchsorted(self._ends, mu)
        passed = self._passed[at]
        return at, passed, self._sum_at_last_end[at] + passed * (mu - self._last_end[at])


class _Cells:
    """Distinct intervals of one width, in order, with the number of readings in each.

    One that lies a distance d to the side of μ has the probability ½·e^(−d/σ)·(1 − e^(−width/σ)),
    so all of those together cost no more than one. One that holds μ has the probability
    ½·(1 − e^(−(μ − a)/σ)) + ½·(1 − e^(−(b − μ)/σ)). The ½ is left out throughout.
    """

    def __init__(self, low: Floats, high: Floats, counts: Floats, width: float) -> None:
        self._low = low
        self._high = high
        self._counts = counts
        self._width = width
        self._below = _Excess(high, counts)
        self._above = _Excess(-low[::-1], counts[::-1])  # the mirror image

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        """The log-likelihood as (μ, σ), for `mu` as (μ, 1) and `log_sigma` as (μ, σ)."""
        rate = np.exp(-log_sigma)
        cells_below, readings_below, distances_below = self._below(mu)
        cells_above, readings_above, distances_above = self._above(-mu)
        logs = -(distances_below + distances_above) * rate
        if math.isfinite(self._width):
            logs += (readings_below + readings_above) * np.log(-np.expm1(-self._width * rate))

        spanning = len(self._counts) - cells_above - cells_below
        if spanning.max() > _MOST_SPANNING:
            raise NoAnswerError(
                f"More than {_MOST_SPANNING} different limits, or readings within one step of the "
                "resolution, are too many to integrate over."
            )
        for step in range(int(spanning.max())):
            rows = np.flatnonzero(spanning > step)
            cell = cells_below[rows] + step
            under = mu[rows] - self._low[cell]
            if math.isfinite(self._width):  # the rounded ends of a narrow cell misstate its width
                under = under.clip(max=self._width)
                over = self._width - under
            else:
                over = self._high[cell] - mu[rows]
            rates = rate[rows]
            share = -np.expm1(-under * rates) - np.expm1(-over * rates)
            logs[rows] += self._counts[cell] * np.log(share)
        return logs


class CoarseLikelihood:
    """Each reading lies below (side −1) or above (1) its value, or within half a step of it (0).

    `values` and `sides` are (n,). Without a `resolution`, those of side 0 are plain readings.
    """

    def __init__(self, values: Floats, sides: Floats, resolution: float) -> None:
        self.width = 1 / math.sqrt(len(values))  # the median's asymptotic standard deviation
        self._parts: list[_Cells | LaplaceLikelihood] = []
        half = resolution / 2 if resolution > _NEGLIGIBLE else 0.0
        # How far down and up from its value a reading of each side may lie.
        reaches = {-1: (math.inf, 0), 0: (half, half), 1: (0, math.inf)}
        kinks = []
        for side, (down, up) in reaches.items():
            chosen = np.sort(values[sides == side])
            if not chosen.size:
                continue
            distinct, counts = np.unique(chosen, return_counts=True)
            low = distinct - down
            high = distinct + up
            if down + up:
                self._parts.append(_Cells(low, high, counts=counts.astype(float), width=down + up))
            else:
                self._parts.append(LaplaceLikelihood(chosen))
            kinks += [low, high]
        ends = np.concatenate(kinks)
        ends = np.unique(ends[np.isfinite(ends)])
        self.kinks = ends[np.r_[True, np.diff(ends) > _SAME_KINK * self.width]]

    def log(self, mu: Floats, log_sigma: Floats) -> Floats:
        """The log-likelihood as (μ, σ), for `mu` as (μ, 1) and `log_sigma` as (μ, σ)."""
        # A single plain reading makes S(μ) vanish there.
        with np.errstate(divide="ignore"):
            return np.asarray(sum(part.log(mu, log_sigma) for part in self._parts))
