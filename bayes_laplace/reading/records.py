"""What the readers take and return."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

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


@dataclass(frozen=True)
class Laboratories:
    """The results of a comparison. Uncertainties are standard ones, positive and finite."""

    readings: Readings
    labels: tuple[str, ...]
    included: NDArray[np.bool_]
    uncertainties: Floats | None = None
    degrees_of_freedom: Floats | None = None  # inf where none is stated


@dataclass(frozen=True)
class Columns:
    """Quantities observed together, row by row, under the names that a formula uses."""

    readings: dict[str, Readings]
    uncertainties: dict[str, Floats]  # standard ones, for the quantities that state them
