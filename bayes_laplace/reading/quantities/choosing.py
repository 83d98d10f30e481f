"""Find the column that the user names, or those that could hold the readings."""

import re
from collections.abc import Sequence
from itertools import pairwise

from bayes_laplace.errors import InputError
from bayes_laplace.reading.parsing.headers import Header, listed, matching, words
from bayes_laplace.reading.parsing.numerals import parse_either
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.table.headed_rows import Table

_IDENTIFIER = re.compile(r"\b(?:id|index|idx|no|nr|number|serial)\b")
_AUXILIARY = (
    Role.UNCERTAINTY,
    Role.COVERAGE_FACTOR,
    Role.DEGREES_OF_FREEDOM,
    Role.INCLUDE,
    Role.EXCLUDE,
)


def find_column(table: Table, wanted: str, option: str) -> Header:
    """A column by its name or, failing that, its number from 1."""
    wanted = str(wanted)
    found = matching(table.headers, wanted)
    if len(found) == 1 and wanted.isdigit() and str(found[0].position + 1) != wanted:
        table.notes.append(
            f"{option} {wanted} was taken as the column headed {wanted}, which is "
            f"number {found[0].position + 1} from the left."
        )
    if not found and (number := re.fullmatch(r"(?:column[ _]?)?([0-9]{1,9})", wanted.strip())):
        found = [each for each in table.headers if each.position + 1 == int(number[1])]
    if len(found) == 1:
        return found[0]
    if found:
        numbers = " or ".join(str(each.position + 1) for each in found)
        raise InputError(f"Several columns are named {quoted(wanted)}; give {option} {numbers}.")
    raise InputError(
        f"There is no column {quoted(wanted)}; give {option} one of {listed(table.headers)}."
    )


def describes(table: Table, uncertainty: Header) -> Header | None:
    """The column x to which u(x) belongs."""
    others = [
        each for each in table.headers if each.role is not Role.UNCERTAINTY or not each.subject
    ]
    found = matching(others, uncertainty.subject or "")
    return found[0] if len(found) == 1 and found[0] != uncertainty else None


def candidates(table: Table, taken: Sequence[Header | None] = ()) -> list[Header]:
    """The numeric columns that are not an index, a time, a label or an uncertainty."""
    found = [each for each in table.numeric if each not in taken and not is_index(table, each)]
    # Remarks beside a table have no header and few cells.
    if any(each.text for each in found):
        found = [each for each in found if each.text or not _is_sparse(table, each)]
    has_value = any(each.role is Role.VALUE for each in found)
    # Without a column of values, U may be a voltage, K potassium, Se selenium,
    # and an error what a calibration measured.
    plain = [
        each
        for each in found
        if each.role not in _AUXILIARY
        or not (has_value or len(each.name) > 2 or each.name == "u" or each.k)
        or (not has_value and each.name.casefold() in ("error", "deviation"))
    ]
    return plain if plain or len(table.headers) > 1 else found


def without_settings(table: Table, found: list[Header]) -> list[Header]:
    """Of an instrument's log, the column called Reading; else all that were found.

    The name alone is not enough, as a column beside it may hold the corrected readings.
    """
    before_units = {each.position - 1 for each in table.with_role(Role.UNIT)}
    varying = [each for each in found if len(set(table.cells(each))) > 1]
    named = [
        each
        for each in varying
        if each.role is Role.VALUE
        and len(each.name) > 2
        and not all(map(str.isdigit, table.sample(each)))  # which may count the readings
        and (len(varying) == 1 or (words(each.name) == "reading" and each.position in before_units))
    ]
    if len(named) != 1 or len(found) == 1:
        return found
    others = [each for each in found if each not in named]
    table.notes.append(f"Other columns of numbers ({listed(others)}) were not read.")
    return named


def only_candidate(table: Table, found: Sequence[Header], advice: str = "") -> Header:
    empty = [each for each in table.with_role(Role.VALUE) if each not in table.numeric]
    if len(empty) == 1 and len(empty[0].name) > 1 and not table.sample(empty[0]):
        return empty[0]  # no other column stands in for an empty column of values
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"Several columns could hold the values ({listed(found)}); "
            f"choose one with --column{advice}."
        )
    if len(empty) == 1 or (len(table.headers) == 1 and not table.numeric):
        return (empty or table.headers)[0]  # whose first faulty cell makes the best message
    raise InputError(
        "No column holds numbers other than an index, a time or an uncertainty; "
        f"give --column one of {listed(table.headers)} to read it all the same."
    )


def is_index(table: Table, header: Header) -> bool:
    """Whether a column counts, times or labels the rows."""
    if header.role is Role.LABEL or (header.role is Role.TIME and len(header.name) > 1):
        return True
    parsed = map(parse_either, table.sample(header))
    values = [float(numeral.value) for numeral in parsed if numeral]
    whole = all(value.is_integer() for value in values)
    steps = [later - earlier for earlier, later in pairwise(values)]
    if header.role is Role.TIME:  # T is a temperature unless it ticks like a clock
        in_seconds = header.unit in ("s", "ms", "µs", "min", "h")
        rising = all(step > 0 for step in steps) and header.name == "t" and not header.unit
        return len(table.headers) > 1 and (in_seconds or rising or _counts(values, steps))
    if header.role is Role.INDEX and not header.unit:
        if header.name in ("N", "I", "J", "NO"):  # N may be nitrogen and I a current
            return len(table.headers) > 1 and _counts(values, steps)
        # 'Sample' and 'Test' may also head counts that were measured.
        ordered = all(step >= 0 for step in steps) or max(values, default=0) <= len(table.rows)
        return whole and (ordered or _IDENTIFIER.search(words(header.name)) is not None)
    if header != table.headers[0] or len(table.headers) == 1 or header.unit:
        return False
    if header.name.casefold() in ("value", "values"):
        return False
    others = len(table.numeric) > 1
    return _counts(values, steps) and (others or (not header.text and len(values) > 2))


def _counts(values: list[float], steps: list[float]) -> bool:
    """Whether values run 1, 2, 3; from another start, chance must be ruled out by length."""
    if not steps or any(step != 1 for step in steps) or not values[0].is_integer():
        return False
    return values[0] in (0, 1) or len(values) >= 5


def _is_sparse(table: Table, header: Header) -> bool:
    return 2 * sum(map(bool, table.cells(header))) <= len(table.rows)
