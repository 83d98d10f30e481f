"""What the readers take and return."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from bayes_laplace.arrays import Floats


@dataclass(frozen=True)
class FileOptions:
    """Settles what a file leaves ambiguous. Each field is the command-line option of its name."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None  # --header / --no-header


@dataclass(frozen=True)
class Source:
    """Where numbers came from, for a report's provenance."""

    name: str
    sha256: str
    sheet: str | None = None


@dataclass(frozen=True)
class Readings:
    """Finite readings of one quantity, in the order given; each is `offset + value`.

    The offset is zero unless doubles would lose digits that matter beside the spread.
    """

    values: Floats
    offset: Decimal = Decimal(0)
    column: str | None = None
    unit: str | None = None
    group: str | None = None
    skipped: int = 0  # empty, NA or masked cells
    notes: tuple[str, ...] = ()  # what was left out or assumed, as sentences
    source: Source | None = None

    def as_doubles(self) -> Floats | None:
        """The readings with their offset, or None where a double's step would show beside u."""
        if not self.offset:
            return self.values
        spread = np.abs(self.values - np.median(self.values)).mean()
        if math.ulp(float(self.offset)) > 0.01 * spread / math.sqrt(len(self.values)):
            return None
        return np.array([float(self.offset + Decimal(x)) for x in self.values.tolist()])


@dataclass(frozen=True)
class Columns:
    """Quantities observed together, row by row, under the names that a formula uses."""

    readings: dict[str, Readings]
    uncertainties: dict[str, Floats]  # standard ones, for the quantities that state them
