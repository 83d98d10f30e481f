"""What laboratories' results need, whether they come from a file or from Python."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_LABORATORIES
from bayes_laplace.reading.cells import quoted
from bayes_laplace.reading.numbers import Numbers, Rows, check_positive
from bayes_laplace.reading.records import Readings


@dataclass(frozen=True)
class Laboratories:
    """The results of a comparison. Uncertainties are standard ones, positive and finite."""

    readings: Readings
    labels: tuple[str, ...]
    included: NDArray[np.bool_]
    uncertainties: Floats | None = None
    degrees_of_freedom: Floats | None = None  # inf where none is stated


def too_many_laboratories() -> InputError:
    return InputError(f"There are more than {MAX_LABORATORIES:,} laboratories, which is the limit.")


def rows_with_values(values: Numbers) -> Rows:
    rows = np.flatnonzero(values.present)
    if len(rows) > MAX_LABORATORIES:
        raise too_many_laboratories()
    return rows


def degrees(numbers: Numbers, rows: Rows) -> Floats:
    """Degrees of freedom, infinite where none are stated."""
    stated = replace(numbers, values=np.where(numbers.present, numbers.values, np.inf))
    return check_positive(stated, rows, "number of degrees of freedom")


def assemble(
    readings: Readings,
    rows: Rows,
    labels: Sequence[str] | None,
    included: Sequence[bool] | None,
    uncertainties: Floats | None,
    degrees_of_freedom: Floats | None,
) -> Laboratories:
    """Put a comparison together. `labels` covers all rows; the others only those in `rows`."""
    notes = list(readings.notes)
    kept = rows.tolist()
    names = [(labels and labels[row]) or str(row + 1) for row in kept]
    if labels:
        with_value = set(kept)
        absent = [label for row, label in enumerate(labels) if label and row not in with_value]
        if absent:
            notes.append(f"There is no value for {', '.join(map(quoted, absent[:20]))}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        notes.append(
            f"Results that share a label ({', '.join(map(quoted, repeated))}) were numbered, "
            "and count as independent."
        )
    mask = np.ones(len(kept), dtype=bool) if included is None else np.array(included, dtype=bool)
    if not mask.any():
        raise InputError("No laboratory is included in the reference value.")
    readings = replace(readings, notes=tuple(notes))
    return Laboratories(readings, _distinct(names), mask, uncertainties, degrees_of_freedom)


def _distinct(names: list[str]) -> tuple[str, ...]:
    written = set(names)
    distinct: dict[str, None] = {}
    for name in names:
        label, copy = name, 1
        while label in distinct or (copy > 1 and label in written):
            copy += 1
            label = f"{name} ({copy})"
        distinct[label] = None
    return tuple(distinct)
