"""Rows above or below a laboratory's results that give each column's limit, and no result."""

import re

from bayes_laplace.reading.grid.asides import holds_reading
from bayes_laplace.reading.grid.grid import Grid, Row, cell
from bayes_laplace.reading.parsing.qualifiers import names_a_limit
from bayes_laplace.reading.parsing.quoting import named

_EDGE_ROWS = 4  # a report may also give the unit and the method there
_DESCRIBES_COLUMNS = re.compile(
    r"(?:\w+ )?(?:method|technique|instrument|unit)s?(?: code| symbol)?:?", re.IGNORECASE
)


def without_limit_rows(grid: Grid, rows: list[int], *, numeric: list[int]) -> list[int]:
    """Leave out rows labelled LOD or 'Detection limit' at either end of the data, with a note.

    Rows of methods or units beside them go with them.
    """
    edges = dict.fromkeys(rows[:_EDGE_ROWS] + rows[-_EDGE_ROWS:])
    labels = {at: cell(grid.rows[at], 0) for at in edges if len(grid.rows[at]) > 1}
    limits = {at: label for at, label in labels.items() if names_a_limit(label)}
    if not limits or 0 in numeric:
        return rows
    limits |= {at: label for at, label in labels.items() if _describes_columns(grid.rows[at])}
    kept = [at for at in rows if at not in limits]
    # A label that recurs, or that all rows have, is a qualifier or a measurand.
    recurs = len(set(limits.values())) < len(limits)
    if recurs or not kept or any(names_a_limit(cell(grid.rows[at], 0)) for at in kept):
        return rows
    if not all(cell(grid.rows[at], 0) for at in kept[:_EDGE_ROWS] + kept[-_EDGE_ROWS:]):
        return rows  # the first column holds no labels, but codes on some rows
    grid.notes.append(f"Rows labelled {named(list(limits.values()))} were left out as limits.")
    return kept


def _describes_columns(row: Row) -> bool:
    return _DESCRIBES_COLUMNS.fullmatch(row[0]) is not None and not holds_reading(row)
