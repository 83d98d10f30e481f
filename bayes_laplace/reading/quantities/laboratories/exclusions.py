"""Who enters a reference value, and what those left out need not supply."""

from collections.abc import Sequence
from dataclasses import replace

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.headers import Header, listed
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.quantities.uncertainties import without_sign
from bayes_laplace.reading.table.headed_rows import Table

_YES = {"true", "t", "yes", "y", "1", "1.0", "x", "✓", "wahr", "ja", "vrai", "oui", "sí", "si"}
_NO = {"false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non"}


def is_text(entry: object) -> bool:
    """Whether an entry says something, such as <0.10 or 'withdrawn', in place of a number."""
    if not isinstance(entry, str):
        return False
    text = without_sign(entry).strip()
    return not (is_missing(text) or is_number(text))


def without_text(table: Table, headers: Sequence[Header], included: Sequence[bool]) -> Table:
    """The table with gaps for the text that rows left out have in those columns."""
    places, rows = {header.position for header in headers}, list(table.rows)
    for at in (at for at, used in enumerate(included) if not used):
        cells = enumerate(rows[at])
        rows[at] = tuple("" if i in places and is_text(text) else text for i, text in cells)
    return replace(table, rows=rows)


def included_rows(table: Table, values: Header) -> list[bool]:
    """What a column `include` or `exclude` says of each row."""
    found = [each for each in table.with_role(Role.INCLUDE, Role.EXCLUDE) if table.sample(each)]
    if not found:
        return [True] * len(table.rows)
    if len(found) > 1:
        raise InputError(f"Several columns say who is included ({listed(found)}); keep one.")
    [header] = found
    cells = [text.casefold() for text in table.cells(header)]
    excludes = header.role is Role.EXCLUDE
    yes = _YES | ({"exclude", "excluded"} if excludes else {"include", "included"})
    no = _NO | ({"include", "included"} if excludes else {"exclude", "excluded"})
    # An empty cell means no only where the other rows are ticked.
    ticks = excludes or all(text in ("x", "✓") or is_missing(text) for text in cells)
    for row, (text, value) in enumerate(zip(cells, table.cells(values), strict=True)):
        if text not in yes | no and not (is_missing(value) or (ticks and is_missing(text))):
            raise InputError(
                f"{table.place(header, row)} holds {quoted(table.cells(header)[row])} "
                "where yes or no, true or false, or 1 or 0 is expected."
            )
    return [(text in yes) != excludes for text in cells]
