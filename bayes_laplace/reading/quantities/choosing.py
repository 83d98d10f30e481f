"""Find the column that the user names, or those that could hold the readings."""

import re
from collections.abc import Sequence
from decimal import Decimal

from bayes_laplace.errors import InputError
from bayes_laplace.reading.columns.counting import is_leading_count
from bayes_laplace.reading.parsing.headers import Header, listed, matching, words
from bayes_laplace.reading.parsing.numerals import is_missing, parse_either
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.table.headed_rows import Table

PLACES = (Role.INDEX, Role.TIME, Role.LABEL)  # these say which row it is
_CODES = (Role.QUALIFIER, Role.STATUS, Role.YES_NO)
_AUXILIARY = (
    Role.UNCERTAINTY,
    Role.COVERAGE_FACTOR,
    Role.DEGREES_OF_FREEDOM,
    Role.INCLUDE,
    Role.EXCLUDE,
    Role.DETECTION_LIMIT,
)


def find_column(table: Table, wanted: str, option: str) -> Header:
    """A column by its name or, failing that, its number from 1."""
    wanted = str(wanted)
    found = table.named(wanted)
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


def find_column_and_code(table: Table, given: str, option: str) -> tuple[Header, str | None]:
    """Take COLUMN or COLUMN:CODE apart. A column's name may itself hold a colon."""
    if ":" not in given or any(given in (each.text, each.name) for each in table.headers):
        return find_column(table, given, option), None
    splits = [(given[:at], given[at + 1 :]) for at, mark in enumerate(given) if mark == ":"]
    known = [split for split in splits if any(split[0] in (h.text, h.name) for h in table.headers)]
    name, code = known[-1] if known else splits[0]
    return find_column(table, name, option), code.strip()


def plain_code(text: str) -> str:
    """One spelling for the same code: 2 and 2.0, U and u, and any gap."""
    if is_missing(text):
        return ""
    numeral = parse_either(text)
    if numeral and not (numeral.unit or numeral.uncertainty):
        return str(Decimal(numeral.value).normalize())
    return " ".join(text.split()).casefold()


def describes(table: Table, uncertainty: Header) -> Header | None:
    """The column x to which u(x) belongs."""
    others = [
        each for each in table.headers if each.role is not Role.UNCERTAINTY or not each.subject
    ]
    found = matching(others, uncertainty.subject or "")
    return found[0] if len(found) == 1 and found[0] != uncertainty else None


def candidates(table: Table, taken: Sequence[Header | None] = ()) -> list[Header]:
    """The numeric columns that are not an index, a time, a label or an uncertainty."""
    found = [each for each in table.numeric if each not in taken and each.role not in PLACES]
    found = [each for each in found if not _counts_by_another_name(table, each)]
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
    # Codes and limits are read only where there is nothing else, for then they are none.
    last_resort = [each for each in found if each.role in (*_CODES, Role.DETECTION_LIMIT)]
    # RL is a load resistance unless there are qualifiers, which need limits.
    unmeasured = (*_CODES, Role.DETECTION_LIMIT) if table.with_role(Role.QUALIFIER) else _CODES
    measured = [each for each in plain if each.role not in unmeasured]
    if len(table.headers) == 1:
        return found
    return measured or ([] if table.with_role(Role.VALUE) else last_resort)


def _counts_by_another_name(table: Table, header: Header) -> bool:
    """A first column k or U that runs 1, 2, 3."""
    return header.role in _AUXILIARY and is_leading_count(table, header)


def without_settings(table: Table, found: list[Header]) -> list[Header]:
    """Of an instrument's log, the column called Reading; else all that were found.

    The name alone is not enough, as a column beside it may hold the corrected readings.
    """
    before_units = {each.position - 1 for each in table.headers if each.named_role is Role.UNIT}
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


def _is_sparse(table: Table, header: Header) -> bool:
    return 2 * sum(map(bool, table.cells(header))) <= len(table.rows)
