"""A log density of two variables, interpolated and integrated on rectangles.

The logarithm is costly and smooth, and the density itself is cheap and peaked. So the logarithm is
computed at a few Chebyshev points, and the exponential of its interpolant is integrated by a much
finer Gauss-Legendre rule. Axis 0 is the location's coordinate, and axis 1 is log τ.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats

# Both were chosen for speed on simulated comparisons; the accuracy does not rest on them.
_DEGREE = 10
_FINE_POINTS = 32
# A peak hidden between the points has flanks like 2·log|x − a| or steeper, whose last Chebyshev
# coefficients are several times this.
_RESOLVED = 0.03
# Mass that falls on a single fine point gives the rule an estimated error of 0.1 or more.
_RULE_RESOLVED = 0.01

COARSE = chebyshev.chebpts2(_DEGREE + 1)
FINE, WEIGHTS = legendre.leggauss(_FINE_POINTS)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(COARSE, _DEGREE))
_TO_FINE = chebyshev.chebvander(FINE, _DEGREE) @ _TO_CHEBYSHEV
# From the masses at the fine points to the Legendre series of their density on [−1, 1].
TO_LEGENDRE = legendre.legvander(FINE, _FINE_POINTS - 1) * (np.arange(_FINE_POINTS) + 0.5)


def points(bounds: Floats, nodes: Floats) -> Floats:
    """`nodes` of [−1, 1] on each interval: from (…, 2) to (…, node)."""
    low = bounds[..., :1]
    high = bounds[..., 1:]
    return low + (high - low) * (nodes + 1) / 2


def interpolate(coarse: Floats) -> Floats:
    """From (cell, coarse, coarse) to (cell, fine, fine)."""
    return _TO_FINE @ coarse @ _TO_FINE.T


@dataclass(frozen=True)
class Cells:
    """Rectangles that tile the plane. The first axis of each array is the cell."""

    bounds: Floats  # (cell, axis, 2)
    log_mass: Floats
    shares: Floats  # of the cell's mass, as (cell, fine, fine)
    roughness: Floats  # the relative error due to each axis, as (cell, axis)
    log_error: Floats  # of the mass
    resolved: NDArray[np.bool_]  # if not, the error is all the mass that the cell could hold

    @classmethod
    def of(cls, bounds: Floats, logs: Floats, ceiling: Floats) -> "Cells":
        """From the log density as (cell, coarse, coarse), and a bound on it for each cell."""
        # The size of the last two coefficients, on the worst line along each axis.
        last = _TO_CHEBYSHEV[-2:]
        along = [np.abs(last @ lines).sum(axis=1).max(axis=1) for lines in (logs, logs.mT)]
        of_logs = np.stack(along, axis=1)
        is_smooth = of_logs.sum(axis=1) < _RESOLVED

        fine = interpolate(logs)
        # The interpolant of a rough logarithm may swing far above the density.
        highest = np.where(is_smooth, np.inf, logs.max(axis=(1, 2)))
        fine = np.minimum(fine, highest[:, None, None])
        peak = fine.max(axis=(1, 2))
        masses = np.exp(np.maximum(fine - peak[:, None, None], -300)) * np.outer(WEIGHTS, WEIGHTS)
        total = masses.sum(axis=(1, 2))
        shares = masses / total[:, None, None]
        log_area = np.log(bounds[..., 1] - bounds[..., 0]).sum(axis=1)
        log_mass = peak + np.log(total / 4) + log_area  # the weights sum to 2 on each axis

        # The integral of the Legendre polynomial of degree k stays within about k^(−3/2).
        margins = np.stack([shares.sum(axis=2), shares.sum(axis=1)], axis=1)
        of_rule = np.abs(margins @ TO_LEGENDRE[:, -2:]).sum(axis=2) / _FINE_POINTS
        # A smooth logarithm can still be so steep that the mass lies between two fine points.
        resolved = is_smooth & (of_rule.sum(axis=1) < _RULE_RESOLVED)
        roughness = of_logs + of_rule + np.finfo(float).eps
        log_error = np.where(resolved, log_mass + np.log(roughness.sum(axis=1)), ceiling + log_area)
        return cls(
            bounds=bounds,
            log_mass=log_mass,
            shares=shares,
            roughness=roughness,
            log_error=log_error,
            resolved=resolved,
        )

    def __len__(self) -> int:
        return len(self.bounds)

    def replacing(self, dropped: NDArray[np.bool_], new: "Cells") -> "Cells":
        """Those not `dropped`, and then the `new`."""
        names = [field.name for field in fields(self)]
        return Cells(
            *(np.concatenate([getattr(self, k)[~dropped], getattr(new, k)]) for k in names)
        )

    @property
    def log_total(self) -> float:
        return float(np.logaddexp.reduce(self.log_mass))

    @property
    def probabilities(self) -> Floats:
        return np.exp(self.log_mass - self.log_total)

    def margin(self, axis: int) -> tuple[Floats, Floats]:
        """The fine points along an axis and their shares of the cell, both as (cell, fine)."""
        return points(self.bounds[:, axis], FINE), self.shares.sum(axis=2 - axis)

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Fine points, each with the probability that the rule gives it."""
        masses = self.probabilities[:, None, None] * self.shares
        drawn = rng.choice(masses.size, count, p=masses.ravel())
        cell, first, second = np.unravel_index(drawn, masses.shape)
        fine = points(self.bounds, FINE)
        return fine[cell, 0, first], fine[cell, 1, second]
