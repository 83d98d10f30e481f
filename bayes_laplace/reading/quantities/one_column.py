"""The readings of one quantity from a file, whole or in groups."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np

from bayes_laplace.errors import InputError
from bayes_laplace.reading.bytes.loading import load
from bayes_laplace.reading.grid.blocks import is_word
from bayes_laplace.reading.grid.grid import cell
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numbers import Numbers, Rows
from bayes_laplace.reading.parsing.numerals import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.choosing import (
    candidates,
    find_column,
    is_index,
    only_candidate,
    without_settings,
)
from bayes_laplace.reading.records import FileOptions, Readings
from bayes_laplace.reading.table.building import read_table
from bayes_laplace.reading.table.ncb import is_ncb, read_ncb
from bayes_laplace.reading.table.table import Table


def read_readings(
    path: str | Path,
    options: FileOptions = FileOptions(),  # noqa: B008
    *,
    column: str | None = None,
    by: str | None = None,
) -> list[Readings]:
    """Read one column: as one item, or as one for each group of the column `by`."""
    data, source = load(path)
    if is_ncb(data):
        table = read_ncb(data, source, options)
    else:
        table = read_table(data, source, options, allow_across=column is None and by is None)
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
    groups = _groups(table, grouping, numbers)
    present = numbers.present
    empty = dict.fromkeys(name for name, rows in groups.items() if not present[rows].any())
    if len(empty) == len(groups):
        raise InputError(f"There are no values in {header.mention}.")
    if empty:
        table.notes.append(f"Groups with no values were left out: {', '.join(map(quoted, empty))}.")
    return [
        select(table, header, numbers, rows, name)
        for name, rows in groups.items()
        if name not in empty
    ]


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


def check_foot(table: Table, header: Header, numbers: Numbers) -> None:
    """Refuse rows at the foot that may be no readings, though no known label says so."""
    _check_for_unlabelled_mean(table, header, numbers)
    first = table.headers[0]
    if first == header or first.role is Role.TIME or not is_index(table, first):
        return
    labels = table.cells(first)
    numbered = next((row for row, label in enumerate(labels) if not label.isdigit()), len(labels))
    rest = labels[numbered:]
    if numbered > 2 and all(is_word(label) or not label for label in rest):
        for row in numbered + np.flatnonzero(numbers.present[numbered:])[:1]:
            raise InputError(
                f"{numbers.place(row)} follows the last numbered row of {first.mention}; number "
                "it if it is a reading, or start it with # if not."
            )


def _check_for_unlabelled_mean(table: Table, header: Header, numbers: Numbers) -> None:
    """Refuse a row near the foot that stands apart and equals the mean of those above."""
    assert numbers.exact is not None
    first = table.headers[0]
    for row in range(max(3, len(table.rows) - 4), len(table.rows)):
        gap = table.lines[row] - table.lines[row - 1] > 1 >= table.lines[2] - table.lines[1]
        unlabelled = first != header and _lacks_usual_label(table, first, row)
        above = numbers.values[:row][numbers.present[:row]]
        if not (gap or unlabelled) or not numbers.exact[row] or len(above) < 3:
            continue
        with np.errstate(over="ignore", invalid="ignore"):
            mean, spread = above.mean(), above.std()
        last_digit = 10.0 ** min(int(Decimal(numbers.exact[row]).as_tuple().exponent), 300)
        # A reading in a coarse last digit equals the rounded mean too often to tell.
        tolerance = max(last_digit / 2, 1e-9 * spread)
        if abs(numbers.values[row] - mean) <= tolerance and (unlabelled or last_digit < spread / 5):
            raise InputError(
                f"{numbers.place(row)} stands apart and equals the mean of the values above it; "
                "label it 'Mean', or write it like the other rows if it is a reading."
            )


def _lacks_usual_label(table: Table, first: Header, row: int) -> bool:
    label = cell(table.rows[row], first.position)
    if label:
        return first in table.numeric and is_word(label)
    return is_index(table, first) or all(table.cells(first)[:row])


def _groups(table: Table, grouping: Header, numbers: Numbers) -> dict[str, Rows]:
    groups: dict[str, list[int]] = {}
    for row, name in enumerate(table.cells(grouping)):
        if name:
            groups.setdefault(str(name), []).append(row)
        elif not np.isnan(numbers.values[row]):
            raise InputError(
                f"{table.place(grouping, row)} is empty, so --by has no group for its value."
            )
    return {name: np.array(rows, dtype=np.intp) for name, rows in groups.items()}
