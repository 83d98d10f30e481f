"""The unit that another column gives to each row of a column of numbers."""

from collections.abc import Iterable

from bayes_laplace.errors import InputError
from bayes_laplace.reading.columns.belonging import named_by, neighbours, results_of
from bayes_laplace.reading.grid.grid import cell
from bayes_laplace.reading.parsing.headers import Header
from bayes_laplace.reading.parsing.numerals import is_missing
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.parsing.units import same_unit
from bayes_laplace.reading.table.headed_rows import Table


def unit_column(table: Table, header: Header) -> Header | None:
    """That which names the column, or follows it, or is the only one left for it."""
    units = [each for each in table.with_role(Role.UNIT) if each != header]
    if not units:
        return None
    owners = {each: _owner(table, each) for each in units}
    if own := [each for each in units if owners[each] == header]:
        return own[0]
    if header.unit:
        return None
    results = results_of(table)
    if len(units) > 1:
        units = [each for each in units if owners[each] is None]
    elif named_by(units[0], table.numeric):
        return None
    beside_its_uncertainty = len(table.numeric) <= 2
    alone = header.named_role is Role.VALUE or results == [header] or beside_its_uncertainty
    if len(units) == 1 and units[0].text and (alone or header.role is Role.DETECTION_LIMIT):
        return units[0]
    return None


def unit_of_rows(table: Table, header: Header, rows: Iterable[int]) -> str | None:
    """The unit that another column gives these rows, which must agree on it."""
    column = unit_column(table, header)
    if column is None:
        return None
    first_rows: dict[str, int] = {}
    for row in rows:
        first_rows.setdefault(cell(table.rows[row], column.position), row)
    units = {
        " ".join(text.split()): row for text, row in first_rows.items() if not is_missing(text)
    }
    first = next(iter(units), None)
    for unit, row in units.items():
        if first and not same_unit(unit, first):
            raise InputError(
                f"{table.place(header, row)} is in {quoted(unit)} but earlier rows are in "
                f"{quoted(first)}; write them all in one unit, or take one unit's rows with "
                f"--include {column.option}:UNIT."
            )
    return first


def is_unclaimed(table: Table, units: Header) -> bool:
    """Whether a column of units may be that of any results: it names none, nor has a twin."""
    if named_by(units, table.numeric):
        return False
    return len(table.with_role(Role.UNIT)) == 1 or _owner(table, units) is None


def _owner(table: Table, units: Header) -> Header | None:
    """The numbers that a column of units names, or else those beside it.

    Units follow their numbers, unless there are several columns and only leading fits them all.
    """
    if len(named := named_by(units, table.numeric)) == 1:
        return named[0]
    sides = [_numbers_beside(table, each) for each in table.with_role(Role.UNIT)]
    all_lead = all(right for _, right in sides) and not all(left for left, _ in sides)
    left, right = _numbers_beside(table, units)
    return right if len(sides) > 1 and all_lead else left


def _numbers_beside(table: Table, units: Header) -> tuple[Header | None, Header | None]:
    """On its left and on its right, with at most qualifiers between."""
    left, right = neighbours(units, [h for h in table.headers if h.role is not Role.QUALIFIER])
    return (left if left in table.numeric else None), (right if right in table.numeric else None)
