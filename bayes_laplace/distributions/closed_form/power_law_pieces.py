"""The function S(μ)^(−N) as power-law pieces, with their integrals in closed form.

It is the posterior of μ, but for a constant: see "The posterior" in docs/mathematics.md. The
integrals are elementary. On a piece, S = S₀ + k·y at the distance y from its start, and

    ∫ S^(−N) dy = (S₀^(1 − N) − S₁^(1 − N))/(k·(N − 1)),

where S₁ is the height at its end. For even n the first piece on each side is flat, with k = 0.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet

Indices = NDArray[np.intp]


class Pieces:
    """S(μ) = Σ|xᵢ − μ| + b and N = n + a, under the prior InverseGamma(a, b) on σ.

    Arrays are (data set, side, piece): side 0 runs down from the median and side 1 up. Each side
    has ⌊n/2⌋ + 1 pieces, and the last has no end. Distances and S are in units of S(m), so no
    power overflows. The queries `row`, `side` and `distance` or `mass` have one shape, which is
    that of their answer.

    Attributes
    ----------
    power : N.
    unit : S(m), as (data set,).
    starts : The distance of each piece from the median.
    widths : Their lengths, without the last.
    slopes : k = |dS/dμ|, as (piece,): the readings behind a piece, less those ahead of it.
    log_heights : log S at each start.
    masses : ∫ S^(−N) over each piece.
    beyond : The mass past each start, and then a zero.
    total : The mass of both sides, as (data set,).
    """

    def __init__(self, samples: DataSet, prior_shape: float, prior_scale: float) -> None:
        n = samples.n
        half = n // 2
        self.power = n + prior_shape
        self.unit = n * samples.spread + prior_scale
        scaled = samples.deviations / self.unit[:, None]
        self.starts = np.zeros((samples.count, 2, half + 1))
        self.starts[:, 0, 1:] = -scaled[:, half - 1 :: -1]
        self.starts[:, 1, 1:] = scaled[:, n - half :]
        self.slopes = np.arange(n % 2, n + 1, 2, dtype=float)
        self.widths = np.diff(self.starts)
        self.log_heights = np.zeros_like(self.starts)
        self.log_heights[..., 1:] = np.log1p(np.cumsum(self.widths * self.slopes[:-1], axis=-1))
        self.masses = self.integral(self.power)
        # Summed from the far end, so that a small tail keeps its digits.
        self.beyond = np.zeros((samples.count, 2, half + 2))
        self.beyond[..., -2::-1] = np.cumsum(self.masses[..., ::-1], axis=-1)
        self.total = self.beyond[:, 0, 0] + self.beyond[:, 1, 0]

    def integral(self, power: float) -> Floats:
        """∫ S^(−power) over each piece, for power > 1: the formula above, with S₀ taken out."""
        rise = np.diff(self.log_heights)
        integrals = np.exp((1 - power) * self.log_heights)
        with np.errstate(divide="ignore", invalid="ignore"):
            integrals[..., :-1] *= -np.expm1((1 - power) * rise)
            integrals /= self.slopes * (power - 1)
        return self._with_flat_piece(integrals, order=0)

    def _with_flat_piece(self, integrals: Floats, order: int) -> Floats:
        """`integrals`, with ∫ yᵒʳᵈᵉʳ dy written in for the flat pieces, on which S = 1."""
        if self.slopes[0] == 0:
            integrals[..., 0] = self.widths[..., 0] ** (order + 1) / (order + 1)
        return integrals

    def _local_moment(self, order: int, power: float) -> Floats:
        """J(j, N) = ∫ yʲ·S^(−N) dy over each piece, for j = `order` and N = `power` > j + 1.

        By parts, J(j, N) = (j·J(j − 1, N − 1) − widthʲ·S₁^(1 − N))/(k·(N − 1)). Expanding yʲ in
        powers of S would cancel.
        """
        if order == 0:
            return self.integral(power)
        moments = order * self._local_moment(order - 1, power - 1)
        moments[..., :-1] -= self.widths**order * np.exp((1 - power) * self.log_heights[..., 1:])
        with np.errstate(divide="ignore", invalid="ignore"):
            moments /= self.slopes * (power - 1)
        return self._with_flat_piece(moments, order)

    @cached_property
    def _first_local_moment(self) -> Floats:
        return self._local_moment(order=1, power=self.power)

    def first_moment(self) -> Floats:
        """E[μ − m] as (data set,), for N > 2. On a piece, |μ − m| = start + y."""
        sides = (self.starts * self.masses + self._first_local_moment).sum(axis=-1)
        return np.asarray((sides[:, 1] - sides[:, 0]) / self.total)

    def second_moment(self) -> Floats:
        """E[(μ − m)²] as (data set,), for N > 3, from (start + y)² on each piece."""
        moments = self.starts * (self.starts * self.masses + 2 * self._first_local_moment)
        moments += self._local_moment(order=2, power=self.power)
        return np.asarray(moments.sum(axis=(1, 2)) / self.total)

    def _last_at_most(self, table: Floats, row: Indices, side: Indices, value: Floats) -> Indices:
        """The last piece whose entry in `table` is at most `value`, or else the first.

        A binary search in each query's own ascending row, which `searchsorted` cannot do at once.
        """
        last = len(self.slopes) - 1
        index = np.zeros(value.shape, dtype=np.intp)
        for bit in reversed(range(last.bit_length())):
            trial = np.minimum(index + (1 << bit), last)
            index = np.where(table[row, side, trial] <= value, trial, index)
        return index

    def locate(self, row: Indices, side: Indices, distance: Floats) -> tuple[Indices, Floats]:
        """The piece that holds a distance from the median, and log S there."""
        index = self._last_at_most(self.starts, row, side, distance)
        log_start = self.log_heights[row, side, index]
        climb = self.slopes[index] * (distance - self.starts[row, side, index])
        return index, log_start + np.log1p(climb * np.exp(-log_start))

    def mass_beyond(self, row: Indices, side: Indices, distance: Floats) -> Floats:
        """∫ S^(−N) outwards from a distance: the rest of its piece, and all the later pieces."""
        index, log_height = self.locate(row, side, distance)
        last = len(self.slopes) - 1
        ahead = self.starts[row, side, np.minimum(index + 1, last)] - distance
        slope = self.slopes[index]
        decay = self.power - 1
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = np.where(index == last, np.inf, np.log1p(slope * ahead * np.exp(-log_height)))
            sloping = -np.expm1(-decay * rise) * np.exp(-decay * log_height) / (slope * decay)
        rest = np.where(slope == 0, ahead, sloping)
        return np.asarray(rest + self.beyond[row, side, index + 1])

    def distance_for(self, row: Indices, side: Indices, mass: Floats) -> Floats:
        """The inverse of `mass_beyond`.

        Where the mass `rest` lies ahead within the piece, S^(1 − N) = S₁^(1 − N) + k·(N − 1)·rest,
        and y = (S − S₀)/k.
        """
        index = self._last_at_most(-self.beyond, row, side, -mass)
        last = len(self.slopes) - 1
        slope = self.slopes[index]
        decay = self.power - 1
        log_start = self.log_heights[row, side, index]
        following = (index + 1).clip(0, last)
        log_end = np.where(index == last, np.inf, self.log_heights[row, side, following])
        rest = np.maximum(mass - self.beyond[row, side, index + 1], 0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            log_height = -np.logaddexp(-decay * log_end, np.log(slope * decay * rest)) / decay
            sloping = np.exp(log_start) * np.expm1(log_height - log_start) / slope
        inside = np.where(slope == 0, self.beyond[row, side, index] - mass, sloping)
        return np.asarray(self.starts[row, side, index] + inside)
