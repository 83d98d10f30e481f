"""Put laboratories' results together, whether they come from a file or from Python."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_LABORATORIES
from bayes_laplace.reading.inputs import Laboratories, Readings
from bayes_laplace.reading.parsing.numbers import (
    Numbers,
    Rows,
    check_positive,
    too_many_laboratories,
)
from bayes_laplace.reading.parsing.quoting import named
from bayes_laplace.reading.quantities.laboratories.labels import made_distinct, repeated
from bayes_laplace.reading.quantities.spelling import lookalikes


def with_gaps(known: NDArray[np.bool_], uncertainties: Floats) -> Floats | None:
    """The known uncertainties among NaN for the rest; None if there are none."""
    spread = np.full(len(known), np.nan)
    spread[known] = uncertainties
    return spread if known.any() else None


def stated_freedom(numbers: Numbers, rows: Rows) -> Floats:
    """Degrees of freedom, infinite where none are stated."""
    stated = replace(numbers, values=np.where(numbers.present, numbers.values, np.inf))
    return check_positive(stated, rows, "number of degrees of freedom")


def assemble(
    readings: Readings,
    names: Sequence[str],
    included: Sequence[bool],
    uncertainties: Floats | None,
    degrees_of_freedom: Floats | None,
    labels: Iterable[str],
) -> Laboratories:
    """Put a comparison together. `names` go with the readings; `labels` are all that were given."""
    if len(names) > MAX_LABORATORIES:
        raise too_many_laboratories()
    notes = list(readings.notes)
    with_value = set(names)
    absent = [label for label in dict.fromkeys(labels) if label and label not in with_value]
    if absent:
        notes.append(f"There is no value for {named(absent)}.")
    if shared := repeated(names):
        notes.append(
            f"Results that share a label ({named(shared)}) were numbered, and count as independent."
        )
    if not any(included) and readings.group is None:  # one group must not stop the others
        raise InputError("No laboratory is included in the reference value.")
    similar = {each.text: each for each in lookalikes(names, "laboratories").values()}
    return Laboratories(
        readings=replace(readings, notes=tuple(notes)),
        labels=made_distinct(names),
        included=np.array(included, dtype=bool),
        uncertainties=uncertainties,
        degrees_of_freedom=degrees_of_freedom,
        absent=tuple(absent),
        caveats=tuple(similar.values()),
        written=tuple(names),
    )
