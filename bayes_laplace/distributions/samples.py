"""A batch of data sets of one size, with the statistics that every method starts from."""

from functools import cached_property

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError

NO_SPREAD = (
    "The readings have no spread (all are equal), so they say nothing of their uncertainty: "
    "evaluate it from the instrument's resolution instead."
)


class Samples:
    """Finite readings as (data sets, n)."""

    def __init__(self, readings: Floats) -> None:
        self.readings = np.atleast_2d(readings)
        self.count, self.n = self.readings.shape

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

    def check(self) -> "Samples":
        if self.n < 2:
            raise InputError("One value has no spread: at least two readings are needed.")
        if np.abs(self.ordered[:, [0, -1]]).max() > 1e290:
            raise InputError("The readings are too large to compute with: use a larger unit.")
        flat = np.flatnonzero(self.ordered[:, 0] == self.ordered[:, -1])
        if flat.size:
            raise InputError(NO_SPREAD if self.count == 1 else f"Data set {flat[0]}: {NO_SPREAD}")
        lowest, highest = self.ordered[:, [0, -1]].T
        if (highest - lowest <= 8 * np.spacing(np.abs(highest))).any():
            raise InputError(
                "The readings differ only in the last bits of a double: either they are equal but "
                "for rounding, or they have more digits than a double holds and must be given as "
                "text or Decimal."
            )
        if self.spread.min() < 1e-290:
            raise InputError("The readings are too close to compute with: use a smaller unit.")
        return self
