"""Some of a table's rows: the groups of --by, and their values as readings."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numbers import Numbers, Rows
from bayes_laplace.reading.records import Readings
from bayes_laplace.reading.table.headed_rows import Table


def select(
    table: Table,
    header: Header,
    numbers: Numbers,
    rows: Rows,
    group: str | None = None,
    skipped: int = 0,
) -> Readings:
    """The values in the given rows, whose gaps are counted on top of `skipped`."""
    present = rows[~np.isnan(numbers.values[rows])]
    if len(present) == 0:
        raise InputError(f"There are no values in {header.mention}.")
    skipped += len(rows) - len(present) + table.empty_lines
    readings = numbers.readings(
        present, skipped=skipped, notes=table.notes, group=group, source=table.source
    )
    return replace(readings, unit=table.unit_of_rows(header, present.tolist()) or readings.unit)


def positions_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        found.setdefault(name, []).append(at)
    return found


def group_rows(
    names: Iterable[str], values: Numbers, refusal: Callable[[int], str]
) -> tuple[dict[str, list[int]], list[str]]:
    """The rows of each group that has values, and the names of the groups that have none.

    `refusal` gives the message for a row that has a value and no group.
    """
    groups, present = positions_by_name(names), values.present
    for row in groups.pop("", []):
        if present[row]:
            raise InputError(refusal(row))
    kept = {name: rows for name, rows in groups.items() if present[rows].any()}
    return kept, [name for name in groups if name not in kept]
