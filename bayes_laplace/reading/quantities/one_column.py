"""The readings of one quantity from a file, whole or in groups."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.reading.inputs import FileOptions, Readings
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.choosing import (
    candidates,
    find_column,
    only_candidate,
    without_settings,
)
from bayes_laplace.reading.quantities.last_rows import check_foot
from bayes_laplace.reading.quantities.selection import group_rows, select
from bayes_laplace.reading.table.building import open_table


def read_readings(
    path: str | Path,
    options: FileOptions = FileOptions(),  # noqa: B008
    *,
    column: str | None = None,
    by: str | None = None,
) -> list[Readings]:
    """Read one column: as one item, or as one for each group of the column `by`."""
    table = open_table(path, options, allow_across=column is None and by is None)
    grouping = None if by is None else find_column(table, by, "--by")
    if column is None:
        header = only_candidate(table, without_settings(table, candidates(table, [grouping])))
    else:
        header = find_column(table, column, "--column")
    if header == grouping:
        raise InputError(f"--by and --column both name {header.mention}.")
    numbers = table.numbers(header)
    check_foot(table, header, numbers)
    if numbers.stated is not None:
        table.notes.append("The uncertainties written beside the values were not used.")
    for unused in table.with_role(Role.INCLUDE, Role.EXCLUDE):
        table.notes.append(f"All rows were read, whatever {unused.mention} says.")
    if grouping is None:
        return [select(table, header, numbers, np.arange(len(table.rows)))]
    groups = group_rows(
        table.cells(grouping),
        numbers,
        lambda row: f"{table.place(grouping, row)} is empty, so --by has no group for its value.",
    )
    if not groups.rows:
        raise InputError(f"There are no values in {header.mention}.")
    if groups.empty:
        empty = ", ".join(map(quoted, groups.empty))
        table.notes.append(f"Groups with no values were left out: {empty}.")
    return [
        replace(
            select(table, header, numbers, np.array(rows), name), warnings=groups.warnings_of(name)
        )
        for name, rows in groups.rows.items()
    ]
