"""S along parallel lines in the plane of the parameters, and the integral of S⁻ⁿ along each.

Write the residuals as rᵢ − aᵢ·θ − bᵢ·φ, where θ is the parameter of interest. At a fixed θ,

    S(φ) = Σ |bᵢ|·|kᵢ − φ| + constant,   with the knots kᵢ = (rᵢ − aᵢ·θ)/bᵢ.

The constant comes from the points with bᵢ = 0. S is linear between knots, and least at their
weighted median. So ∫ S⁻ⁿ dφ, which is the marginal density of θ, is a sum of power-law pieces.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats

_ELEMENTS_AT_ONCE = 2**15  # so that the arrays stay in the processor's cache
_NEGLIGIBLE_B = 1e-100  # as a share of the largest; a smaller one's knot could overflow
_TINY = 1e-200  # stands for the rise of a level piece, whose formula is then the limit


@dataclass(frozen=True)
class Direction:
    """The r, a and b of the residuals, each as (point,), and the number n of readings.

    There are fewer points than readings where some have been merged.
    """

    r: Floats
    a: Floats
    b: Floats
    n: int

    @property
    def has_knot(self) -> np.ndarray:
        return np.abs(self.b) > _NEGLIGIBLE_B * np.abs(self.b).max()

    @property
    def kinks(self) -> Floats:
        """The θ at which the marginal density has a corner: one for each point with bᵢ = 0."""
        fixed = ~self.has_knot
        return np.unique(self.r[fixed] / self.a[fixed])

    def _in_parts(self, theta: Floats) -> Iterator["Sections"]:
        step = max(_ELEMENTS_AT_ONCE // len(self.r), 1)
        for start in range(0, len(theta), step):
            yield Sections(self, theta[start : start + step])

    def log_marginal(self, theta: Floats) -> Floats:
        """log ∫ S⁻ⁿ dφ, as (θ,)."""
        return np.concatenate([part.log_integral() for part in self._in_parts(theta)])

    def draw_given(self, theta: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """One draw of φ for each θ, and S there; both as (θ,)."""
        phi, total = np.hstack([part.draw(rng) for part in self._in_parts(theta)])
        return phi, total


class Sections:
    """S(φ) at each of some θ.

    `knots` is (θ, knot) and rises. `least` is the least S, as (θ,), and `best` a φ that gives it.
    `excess` is S/least − 1 at the knots. Outside them S has the slope ±`steepest`.
    """

    def __init__(self, direction: Direction, theta: Floats) -> None:
        self._n = direction.n
        has_knot = direction.has_knot
        b = direction.b[has_knot]
        residuals = direction.r - direction.a * theta[:, None]
        knots = residuals[:, has_knot] / b
        order = np.argsort(knots, axis=1)
        self.knots = np.take_along_axis(knots, order, axis=1)
        self.steepest = float(np.abs(b).sum())
        # The slope of S after each knot but the last.
        slopes = 2 * np.cumsum(np.abs(b)[order[:, :-1]], axis=1) - self.steepest
        self.best = self.knots[np.arange(len(theta)), (slopes < 0).sum(axis=1)]
        self.least = np.abs(residuals - direction.b * self.best[:, None]).sum(axis=1)

        # Summed outwards from the least, so that nothing cancels.
        self._gaps = np.diff(self.knots, axis=1)
        self._rises = slopes * self._gaps / self.least[:, None]
        self.excess = np.zeros(self.knots.shape)
        self.excess[:, 1:] = np.cumsum(np.maximum(self._rises, 0), axis=1)
        self.excess[:, :-1] -= np.cumsum(np.minimum(self._rises, 0)[:, ::-1], axis=1)[:, ::-1]

    def total(self, phi: Floats, *, row: int = 0) -> Floats:
        """S at any φ, for the θ of one row."""
        knots = self.knots[row]
        outside = np.abs(phi - phi.clip(knots[0], knots[-1]))
        inside = self.least[row] * (1 + np.interp(phi, knots, self.excess[row]))
        return inside + self.steepest * outside

    def _growth(self) -> tuple[Floats, Floats]:
        """For each gap, the excess at its lower end, and the share g by which S grows over it."""
        lower = np.minimum(self.excess[:, :-1], self.excess[:, 1:])
        return lower, np.maximum(np.abs(self._rises) / (1 + lower), _TINY)

    def _masses(self) -> Floats:
        """∫ (S/least)⁻ⁿ dφ over the lower tail, each gap and the upper tail, as (θ, knot + 1).

        A gap of length L, over which S grows from S₀ to S₀·(1 + g), holds
        L·S₀⁻ⁿ·(1 − (1 + g)¹⁻ⁿ)/((n − 1)·g). A tail from S₀ holds S₀¹⁻ⁿ/((n − 1)·steepest).
        """
        n = self._n
        lower, growth = self._growth()
        share = -np.expm1((1 - n) * np.log1p(growth)) / growth
        gaps = self._gaps * np.exp(-n * np.log1p(lower)) * share
        ends = np.exp((1 - n) * np.log1p(self.excess[:, [0, -1]]))
        tails = ends * (self.least[:, None] / self.steepest)
        return np.hstack([tails[:, :1], gaps, tails[:, 1:]]) / (n - 1)

    def log_integral(self) -> Floats:
        """log ∫ S⁻ⁿ dφ, as (θ,)."""
        return np.log(self._masses().sum(axis=1)) - self._n * np.log(self.least)

    def draw(self, rng: np.random.Generator) -> Floats:
        """A draw of φ ∝ S⁻ⁿ for each θ, and S there, as (2, θ).

        A piece is chosen by its mass. Within it, S¹⁻ⁿ is uniform between its values at the ends.
        """
        n = self._n
        count, knot_count = self.knots.shape
        rows = np.arange(count)
        reached = np.cumsum(self._masses(), axis=1)
        piece = (reached[:, :-1] <= rng.random((count, 1)) * reached[:, -1:]).sum(axis=1)

        def of_piece(of_gaps: Floats, *, tails: tuple[float, float]) -> Floats:
            return np.pad(of_gaps, ((0, 0), (1, 1)), constant_values=((0, 0), tails))[rows, piece]

        rises = of_piece(self._rises, tails=(-1, 1)) >= 0
        growth = of_piece(self._growth()[1], tails=(np.inf, np.inf))
        start = np.where(rises, piece - 1, piece)  # the knot at which S is lower
        at_start = self.least * (1 + self.excess[rows, start])
        fall = np.expm1((1 - n) * np.log1p(growth))
        grown = np.expm1(np.log1p(rng.random(count) * fall) / (1 - n))
        distance = np.where(
            (piece == 0) | (piece == knot_count),
            grown * at_start / self.steepest,
            grown / growth * of_piece(self._gaps, tails=(0, 0)),
        )
        phi = self.knots[rows, start] + np.where(rises, distance, -distance)
        return np.array([phi, at_start * (1 + grown)])
