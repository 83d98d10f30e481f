"""Some of a table's rows: the groups of --by, and their values as readings."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayes_laplace.caveats import Caveat
from bayes_laplace.errors import InputError
from bayes_laplace.reading.columns.unit_columns import unit_of_rows
from bayes_laplace.reading.inputs import Readings
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numbers import Numbers, Rows
from bayes_laplace.reading.quantities.spelling import lookalikes, tidy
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
    return replace(readings, unit=unit_of_rows(table, header, present.tolist()) or readings.unit)


def positions_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        found.setdefault(name, []).append(at)
    return found


@dataclass(frozen=True)
class Groups:
    rows: dict[str, list[int]]  # of each group that has values
    empty: list[str]  # the names of the others

    @cached_property
    def _lookalikes(self) -> dict[str, Caveat]:
        return lookalikes(self.rows, "groups")

    def caveats_of(self, name: str) -> tuple[Caveat, ...]:
        return (self._lookalikes[name],) if name in self._lookalikes else ()


def group_rows(names: Iterable[str], values: Numbers, refusal: Callable[[int], str]) -> Groups:
    """Rows by their tidied names. `refusal` is the message for a value that has no group."""
    groups = positions_by_name(map(tidy, names))
    present = values.present
    for row in groups.pop("", []):
        if present[row]:
            raise InputError(refusal(row))
    kept = {name: rows for name, rows in groups.items() if present[rows].any()}
    return Groups(kept, [name for name in groups if name not in kept])
