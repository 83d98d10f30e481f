"""Columns of numbers that count, time or label the rows, and so hold no results."""

import re
from itertools import pairwise

from bayes_laplace.reading.parsing.headers import Header, words
from bayes_laplace.reading.parsing.numerals import parse_either
from bayes_laplace.reading.table.headed_rows import Table

_IDENTIFIER = re.compile(r"\b(?:id|index|idx|no|nr|number|serial)\b")
_CLOCK_UNITS = ("s", "ms", "µs", "min", "h")
_LONG_RUN = 5  # so many steps of one, from any start, are no chance


def _values(table: Table, header: Header) -> list[float]:
    numerals = map(parse_either, table.sample(header))
    return [float(numeral.value) for numeral in numerals if numeral]


def is_whole(table: Table, header: Header) -> bool:
    return all(value.is_integer() for value in _values(table, header))


def is_clock(table: Table, header: Header) -> bool:
    """Whether a column with the name of a time is one. T is a temperature unless it ticks."""
    if len(header.name) > 1:
        return True
    values = _values(table, header)
    rising = all(earlier < later for earlier, later in pairwise(values))
    ticks = header.unit in _CLOCK_UNITS or (rising and header.name == "t" and not header.unit)
    return len(table.headers) > 1 and (ticks or _counts(values))


def is_named_index(table: Table, header: Header) -> bool:
    """Whether a column with the name of an index is one."""
    values = _values(table, header)
    if header.name in ("N", "I", "J", "NO"):  # N may be nitrogen and I a current
        return len(table.headers) > 1 and _counts(values)
    # 'Sample' and 'Test' may also head counts that were measured.
    in_order = all(earlier <= later for earlier, later in pairwise(values))
    small = max(values, default=0) <= len(table.rows)
    identifies = _IDENTIFIER.search(words(header.name)) is not None
    return is_whole(table, header) and (in_order or small or identifies)


def is_leading_count(table: Table, header: Header) -> bool:
    """Whether it is the first column and runs 1, 2, 3, whatever its name."""
    if header != table.headers[0] or len(table.headers) == 1 or header.unit:
        return False
    if header.name.casefold() in ("value", "values"):
        return False
    values = _values(table, header)
    has_others = len(table.numeric) > 1
    return _counts(values) and (has_others or (not header.text and len(values) > 2))


def numbers_the_rows(table: Table, header: Header) -> bool:
    """Whether n runs 1, 2, 3, or rises from row to row in the first column."""
    cells = table.sample(header)
    if not all(text.isdecimal() and len(text) < 20 for text in cells):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    rising = header == table.headers[0] and min(steps, default=0) > 0
    return rising or (steps == {1} and int(cells[0]) <= 1)


def _counts(values: list[float]) -> bool:
    steps = {later - earlier for earlier, later in pairwise(values)}
    if steps != {1} or not values[0].is_integer():
        return False
    return values[0] in (0, 1) or len(values) >= _LONG_RUN
