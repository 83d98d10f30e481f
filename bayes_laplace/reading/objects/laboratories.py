"""A comparison from Python objects."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.reading.inputs import Laboratories, Readings
from bayes_laplace.reading.objects.aligned import (
    aligned_numbers,
    aligned_readings,
    aligned_uncertainties,
    check_indexes,
    check_length,
)
from bayes_laplace.reading.objects.vectors import is_gap, to_numbers, to_vector
from bayes_laplace.reading.parsing.numbers import check_positive
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.quantities.laboratories.assembling import (
    assemble,
    stated_freedom,
    with_gaps,
)
from bayes_laplace.reading.quantities.laboratories.exclusions import is_text
from bayes_laplace.reading.quantities.laboratories.labels import names_of
from bayes_laplace.reading.quantities.laboratories.replicates import combine, uncombined


def as_laboratories(
    values: object,
    uncertainties: object = None,
    *,
    labels: object = None,
    degrees_of_freedom: object = None,
    coverage_factors: object = None,
    included: object = None,
    exclude: Collection[str] = (),
    replicates: bool = False,
) -> Laboratories:
    """Check and copy a comparison. A laboratory without a value is skipped in every array."""
    others = {
        "uncertainties": uncertainties,
        "labels": labels,
        "degrees of freedom": degrees_of_freedom,
        "coverage factors": coverage_factors,
        "included": included,
    }
    if isinstance(values, Laboratories) and all(each is None for each in others.values()):
        return values
    check_indexes({"values": values} | others)
    names = None
    if labels is not None:
        entries = to_vector(labels, "the labels").tolist()
        names = ["" if is_gap(entry) else str(entry).strip() for entry in entries]
    values, censored = _without_text(values, names, exclude)
    numbers = aligned_numbers(values, "the values")
    count = len(numbers.values)
    rows = np.flatnonzero(numbers.present)
    if len(rows) == 0:
        raise InputError("There are no values.")
    names = [""] * count if names is None else names
    check_length(len(names), "the labels", count)
    flags = [True] * count if included is None else _entries(included, "'included'", count)
    mask = [_flag(flags[row], row) for row in rows.tolist()]
    readings = aligned_readings(values, numbers, rows)
    own = names_of(names, rows.tolist())
    if replicates:
        if not all(names[row] for row in rows.tolist()):
            raise InputError("With replicates=True, every value needs its laboratory in labels.")
        mask = [used and name not in exclude for used, name in zip(mask, own, strict=True)]
        stated = uncertainties is not None or degrees_of_freedom is not None
        return combine(readings, own, mask, names, censored=censored, stated=stated)
    standard = degrees = None
    if uncertainties is not None:
        given = to_numbers(_without_text(uncertainties, names, exclude)[0], "the uncertainties")
        check_length(len(given.values), "the uncertainties", count)
        known = given.present[rows]
        standard = aligned_uncertainties(given, "the uncertainties", numbers, rows[known])
        standard = with_gaps(known, standard)
    if degrees_of_freedom is not None:
        given = to_numbers(degrees_of_freedom, "the degrees of freedom", allow_infinity=True)
        check_length(len(given.values), "the degrees of freedom", count)
        degrees = stated_freedom(given, rows)
    found = assemble(
        readings,
        own,
        included=mask,
        uncertainties=standard,
        degrees_of_freedom=degrees,
        labels=names + censored,
    )
    if coverage_factors is not None:
        given = to_numbers(coverage_factors, "the coverage factors")
        check_length(len(given.values), "the coverage factors", count)
        known = given.present[rows]
        factors = with_gaps(known, check_positive(given, rows[known], "coverage factor"))
        found = replace(found, coverage_factors=factors)
    return found.warned(*uncombined(own, "replicates=True"))


def _without_text(
    given: Any, labels: list[str] | None, exclude: Collection[str]
) -> tuple[Any, list[str]]:
    """Gaps for the text, such as <0.10, of excluded laboratories; and whose text that was."""
    if not exclude or isinstance(given, Readings) or hasattr(given, "columns"):
        return given, []
    vector = to_vector(given, "the values")
    entries = vector.tolist()
    if labels is not None and len(labels) != len(entries):
        return vector, []  # the caller says which is too short
    names = names_of(labels or [""] * len(entries), range(len(entries)))
    rows = [at for at, entry in enumerate(entries) if names[at] in exclude and is_text(entry)]
    for at in rows:
        entries[at] = None
    untouched = given if hasattr(given, "__len__") else vector  # a generator is used up
    return (entries if rows else untouched), [names[at] for at in rows]


def _entries(given: object, what: str, count: int) -> list[Any]:
    entries: list[Any] = to_vector(given, what).tolist()
    check_length(len(entries), what, count)
    return entries


def _flag(entry: object, row: int) -> bool:
    if isinstance(entry, int | float | np.bool_ | np.integer) and entry in (0, 1):
        return bool(entry)
    raise InputError(
        f"Position {row} (counting from 0) of 'included' holds {quoted(entry)}, not True or False."
    )
