"""A batch of data sets of one size, with the statistics that every method starts from."""

from functools import cached_property

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError, ReadingsError

NO_SPREAD = (
    "The readings have no spread (all are equal), so they say nothing of their uncertainty: "
    "evaluate it from the instrument's resolution instead."
)


class DataSet:
    """Finite readings as (data sets, n).

    Where `sides` is −1 or 1, the reading lies below or above the number given, and the statistics
    here serve only to set a scale. The others lie within half a `resolution` of theirs.
    """

    def __init__(
        self, readings: Floats, sides: Floats | None = None, resolution: float = 0.0
    ) -> None:
        self.readings, self.resolution = np.atleast_2d(readings), resolution
        self.count, self.n = self.readings.shape
        self.censored = sides is not None and bool(sides.any())
        self.sides = np.broadcast_to(0.0 if sides is None else sides, self.readings.shape)

    def row(self, index: int) -> "DataSet":
        return DataSet(self.readings[index], self.sides[index], self.resolution)

    @property
    def plain(self) -> bool:
        return not (self.censored or self.resolution)

    @property
    def measured(self) -> int:
        """How many readings of the first data set are not censored."""
        return self.n - int(np.count_nonzero(self.sides[0]))

    @property
    def unit(self) -> float:
        """A scale for the first data set, even if its rounded readings are all equal."""
        return float(self.spread[0]) or self.resolution

    def bounds(self) -> tuple[Floats, Floats]:
        """Between which each reading of the first data set lies, less m and in that unit."""
        values, sides = (self.readings[0] - self.median[0]) / self.unit, self.sides[0]
        half = np.where(sides == 0, self.resolution / 2 / self.unit, 0)
        return np.where(sides < 0, -np.inf, values - half), np.where(
            sides > 0, np.inf, values + half
        )

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.readings, axis=1)

    @cached_property
    def median(self) -> Floats:
        return self.ordered[:, (self.n - 1) // 2] / 2 + self.ordered[:, self.n // 2] / 2

    @cached_property
    def deviations(self) -> Floats:
        """The ordered readings less their median."""
        return self.ordered - self.median[:, None]

    @cached_property
    def spread(self) -> Floats:
        """s, the mean absolute deviation from the median."""
        return np.asarray(np.abs(self.deviations).mean(axis=1))

    @cached_property
    def standardised(self) -> Floats:
        """(x − m)/s in order: free of units, and safe to square."""
        return self.deviations / self.spread[:, None]

    def answerable(self) -> "DataSet":
        """For one simulated data set, whose lack of spread is no fault of the input."""
        if not self.unit:
            raise NoAnswerError(NO_SPREAD)
        return self

    def check(self) -> "DataSet":
        if self.n < 2:
            raise ReadingsError("One value has no spread: at least two readings are needed.")
        if np.abs(self.ordered[:, [0, -1]]).max() > 1e290:
            raise ReadingsError("The readings are too large to compute with: use a larger unit.")
        if not self.measured:
            raise NoAnswerError("Every reading is censored: at least two must be measured.")
        if self.resolution and not self.spread.any():
            return self  # a proper prior on σ gives them a posterior
        flat = np.flatnonzero(self.ordered[:, 0] == self.ordered[:, -1])
        if flat.size:
            raise ReadingsError(
                NO_SPREAD if self.count == 1 else f"Data set {flat[0]}: {NO_SPREAD}"
            )
        lowest, highest = self.ordered[:, [0, -1]].T
        if (highest - lowest <= 8 * np.spacing(np.abs(highest))).any():
            raise ReadingsError(
                "The readings differ only in the last bits of a double: either they are equal but "
                "for rounding, or they have more digits than a double holds and must be given as "
                "text or Decimal."
            )
        if self.spread.min() < 1e-290:
            raise ReadingsError("The readings are too close to compute with: use a smaller unit.")
        return self
