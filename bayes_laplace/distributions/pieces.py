"""The function S(μ)^(−N) as power-law pieces, with their integrals in closed form."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.samples import Samples

Indices = NDArray[np.intp]


class Pieces:
    """S(μ) = Σ|xᵢ − μ| + b is linear between readings.

    Arrays are (data set, side, piece): side 0 runs down from the median and side 1 up, and
    the last piece has no end. Distances and S are in units of S(m), so no power overflows.
    """

    def __init__(self, samples: Samples, prior_shape: float, prior_scale: float) -> None:
        n, half = samples.n, samples.n // 2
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
        self.beyond = np.zeros((samples.count, 2, half + 2))  # mass past each start, then zero
        self.beyond[..., -2::-1] = np.cumsum(self.masses[..., ::-1], axis=-1)
        self.total = self.beyond[:, 0, 0] + self.beyond[:, 1, 0]

    def integral(self, power: float) -> Floats:
        """∫ S^(−power) over each piece, for power > 1."""
        rise = np.diff(self.log_heights)
        level = np.exp((1 - power) * self.log_heights)
        with np.errstate(divide="ignore", invalid="ignore"):
            level[..., :-1] *= -np.expm1((1 - power) * rise)
            level /= self.slopes * (power - 1)
        return self._with_flat_piece(level, 0)

    def _with_flat_piece(self, integrals: Floats, order: int) -> Floats:
        if self.slopes[0] == 0:
            integrals[..., 0] = self.widths[..., 0] ** (order + 1) / (order + 1)
        return integrals

    def _local_moment(self, order: int, power: float) -> Floats:
        """∫ yᵒʳᵈᵉʳ·S^(−power) over each piece, y from its start. By parts: expanding y cancels."""
        if order == 0:
            return self.integral(power)
        moments = order * self._local_moment(order - 1, power - 1)
        moments[..., :-1] -= self.widths**order * np.exp((1 - power) * self.log_heights[..., 1:])
        with np.errstate(divide="ignore", invalid="ignore"):
            moments /= self.slopes * (power - 1)
        return self._with_flat_piece(moments, order)

    @cached_property
    def _first_local_moment(self) -> Floats:
        return self._local_moment(1, self.power)

    def first_moment(self) -> Floats:
        """E[μ − m], for power > 2."""
        sides = (self.starts * self.masses + self._first_local_moment).sum(axis=-1)
        return np.asarray((sides[:, 1] - sides[:, 0]) / self.total)

    def second_moment(self) -> Floats:
        """E[(μ − m)²], for power > 3."""
        moments = self.starts * (self.starts * self.masses + 2 * self._first_local_moment)
        moments += self._local_moment(2, self.power)
        return np.asarray(moments.sum(axis=(1, 2)) / self.total)

    def _last_at_most(self, table: Floats, row: Indices, side: Indices, value: Floats) -> Indices:
        """`searchsorted` in each query's own ascending row of the table."""
        last = len(self.slopes) - 1
        index = np.zeros(value.shape, dtype=np.intp)
        for bit in reversed(range(last.bit_length())):
            trial = np.minimum(index + (1 << bit), last)
            index = np.where(table[row, side, trial] <= value, trial, index)
        return index

    def locate(self, row: Indices, side: Indices, distance: Floats) -> tuple[Indices, Floats]:
        """The piece that holds a distance from the median, and log S there."""
        index = self._last_at_most(self.starts, row, side, distance)
        start = self.log_heights[row, side, index]
        climb = self.slopes[index] * (distance - self.starts[row, side, index])
        return index, start + np.log1p(climb * np.exp(-start))

    def mass_beyond(self, row: Indices, side: Indices, distance: Floats) -> Floats:
        index, log_height = self.locate(row, side, distance)
        last = len(self.slopes) - 1
        ahead = self.starts[row, side, np.minimum(index + 1, last)] - distance
        slope, decay = self.slopes[index], self.power - 1
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = np.where(index == last, np.inf, np.log1p(slope * ahead * np.exp(-log_height)))
            rest = -np.expm1(-decay * rise) * np.exp(-decay * log_height) / (slope * decay)
        return np.asarray(np.where(slope == 0, ahead, rest) + self.beyond[row, side, index + 1])

    def distance_for(self, row: Indices, side: Indices, mass: Floats) -> Floats:
        """The inverse of `mass_beyond`."""
        index = self._last_at_most(-self.beyond, row, side, -mass)
        last = len(self.slopes) - 1
        slope, decay = self.slopes[index], self.power - 1
        start = self.log_heights[row, side, index]
        end = np.where(
            index == last, np.inf, self.log_heights[row, side, (index + 1).clip(0, last)]
        )
        rest = np.maximum(mass - self.beyond[row, side, index + 1], 0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            log_height = -np.logaddexp(-decay * end, np.log(slope * decay * rest)) / decay
            sloping = np.exp(start) * np.expm1(log_height - start) / slope
        inside = np.where(slope == 0, self.beyond[row, side, index] - mass, sloping)
        return np.asarray(self.starts[row, side, index] + inside)
