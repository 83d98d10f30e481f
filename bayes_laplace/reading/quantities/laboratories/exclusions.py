"""What laboratories that are left out of a reference value need not supply."""

from collections.abc import Sequence
from dataclasses import replace

from bayes_laplace.reading.columns.belonging import Belonging, belonging
from bayes_laplace.reading.grid.grid import cell
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.qualifier_columns import qualifiers_of_rows
from bayes_laplace.reading.quantities.uncertainties import without_sign
from bayes_laplace.reading.table.headed_rows import Table


def is_text(entry: object) -> bool:
    """Whether an entry says something, such as <0.10 or 'withdrawn', in place of a number."""
    if not isinstance(entry, str):
        return False
    text = without_sign(entry).strip()
    return not (is_missing(text) or is_number(text))


def without_text(table: Table, headers: Sequence[Header], included: Sequence[bool]) -> Table:
    """The table with gaps for the text that rows left out have in those columns."""
    places = {header.position for header in headers}
    rows = list(table.rows)
    for at in (at for at, used in enumerate(included) if not used):
        cells = enumerate(rows[at])
        rows[at] = tuple("" if i in places and is_text(text) else text for i, text in cells)
    return replace(table, rows=rows)


def with_limits_as_text(table: Table, values: Header, included: Sequence[bool]) -> Table:
    """The table with <0.5 for the limits that qualifiers mark in rows left out.

    Such a row is then not judged, as if it had been written so.
    """
    rows = list(table.rows)
    for column in table.with_role(Role.QUALIFIER):
        if column == values or belonging(table, column, values) is not Belonging.OWN:
            continue
        for at, code in enumerate(qualifiers_of_rows(table, column, {})):
            written = cell(rows[at], values.position)
            if code.side and not included[at] and is_number(written):
                limit = f"<{written}" if code.side < 0 else f">{written}"
                rows[at] = (*rows[at][: values.position], limit, *rows[at][values.position + 1 :])
    return replace(table, rows=rows)
