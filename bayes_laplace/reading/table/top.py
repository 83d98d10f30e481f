"""Find the header and the units above a grid's data."""

import re
from typing import NamedTuple

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid import blocks
from bayes_laplace.reading.grid.blocks import HEAD_ROWS
from bayes_laplace.reading.grid.grid import NO_DELIMITER, SPACES, Grid, Row, cell, filled, row_span
from bayes_laplace.reading.parsing.headers import parse_header
from bayes_laplace.reading.parsing.numerals import is_missing, is_word
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.parsing.units import is_unit
from bayes_laplace.reading.table.first_row import (
    RowPattern,
    first_data_row,
    names_values,
    pattern_of,
)
from bayes_laplace.reading.table.numbered import numbered_heads, over_columns


class Top(NamedTuple):
    """Where the data start, and the rows of names and units above them."""

    start: int  # the first row of data
    numeric: list[int]  # the columns that hold numbers there
    names: Row = ()
    units: Row = ()


def find_top(grid: Grid, header: bool | None) -> Top:
    rows = grid.rows[:HEAD_ROWS]
    block, _ = blocks.main_block(rows, [blocks.holds_reading(row) for row in rows])
    if not block:
        raise InputError("The file holds no numbers.")
    pattern = pattern_of([rows[at] for at in block[:200]])
    start = first_data_row(grid, block, pattern)
    top = start
    names: Row = ()
    units: Row = ()
    if header is not False:
        first = start
        top, start, names, units = _header(grid, first, pattern, forced=bool(header))
        if start <= first and (
            heads := numbered_heads(grid, first, pattern.numeric, names, header)
        ):
            top, start, names = top if heads == names else first, first + 1, heads
    if top > 0:
        span = row_span(grid.lines[0], grid.lines[top - 1])
        grid.notes.append(f"The text above the table ({span}) was left out.")
    return Top(start, pattern.numeric, names, tuple(_unit(text) for text in units))


def _header(
    grid: Grid, start: int, pattern: RowPattern, *, forced: bool
) -> tuple[int, int, Row, Row]:
    """The header's row, the first row of data, the names and the units."""
    rows = grid.rows
    if _is_header_with_numbers(rows[start], pattern) and start + 1 < len(rows):
        return start, start + 1, rows[start], ()
    below = start
    while below and _is_row_of_gaps(rows[below - 1], pattern):
        below -= 1
    at = below - 1
    if at >= 1 and pattern.is_named_by(rows[at - 1]) and not grid.follows_gap(at):
        if _is_row_of_units(rows[at], pattern):
            return at - 1, below, rows[at - 1], rows[at]
        if _is_faulty_first_row(rows[at - 1], rows[at], pattern):
            return at - 1, at, rows[at - 1], ()
    if at >= 0 and (names := _names(grid, rows[at], rows[start], pattern)):
        return at, below, names, ()
    comment = grid.comments.get(grid.lines[below] - 1, ())
    if _is_commented_header(comment, pattern, grid.delimiter):
        return below, below, comment, ()
    if forced:
        return start, start + 1, over_columns(grid, start), ()
    first = rows[start]
    if len(filled(first)) > 1 and any(is_word(cell(first, column)) for column in pattern.numeric):
        raise InputError(
            f"Row {grid.lines[start]} ({quoted(' '.join(filled(first)))}) mixes text and numbers; "
            "give --header if it names the columns or --no-header if it is data."
        )
    while start > below and not any(map(is_word, rows[start - 1])):
        start -= 1
    return start, start, (), ()


def _names(grid: Grid, row: Row, first: Row, pattern: RowPattern) -> Row:
    """The row just above the data as their names; nothing if it is a title."""
    if grid.delimiter != SPACES:
        return row if pattern.is_named_by(row) else ()
    if len(row) == pattern.width - 1 and first[0] == "1":
        row = ("", *row)  # as R writes tables
    return row if len(row) == pattern.width and pattern.is_named_by(row) else ()


def _is_header_with_numbers(row: Row, pattern: RowPattern) -> bool:
    """Whether a row is like 'sample,2019,2020', or the ',0,1' that pandas writes."""
    if len(row) > 1 and row == ("", *map(str, range(len(row) - 1))):
        return 0 in pattern.numeric
    header = parse_header(filled(row)[0])
    named = header.role in (Role.INDEX, Role.TIME, Role.LABEL) and len(header.name) > 2
    return named and all(text.isdigit() or is_word(text) for text in filled(row))


def _is_row_of_gaps(row: Row, pattern: RowPattern) -> bool:
    return all(is_missing(cell(row, column)) for column in pattern.numeric)


def _is_row_of_units(row: Row, pattern: RowPattern) -> bool:
    cells = [text for column in pattern.numeric if not is_missing(text := cell(row, column))]
    if all(re.fullmatch(r"\(.*\)|\[.*\]", text) for text in cells):
        return bool(cells)
    if any(parse_header(text).role is Role.VALUE for text in cells):
        return False
    if all(re.fullmatch(r"k ?= ?[0-9.,]+", text) for text in cells[-1:]):
        return True
    return 2 * sum(is_unit(_unit(text)) for text in cells) >= len(cells)


def _is_faulty_first_row(upper: Row, lower: Row, pattern: RowPattern) -> bool:
    """Whether the upper row is the header, and the lower has text in place of its reading."""
    if blocks.reads_like_header(lower) or blocks.is_setting(upper):
        return False
    if pattern.width == 1:
        return filled(upper)[0].casefold() in ("value", "reading", "result")
    labelled = parse_header(filled(upper)[0]).role in (Role.LABEL, Role.INDEX)
    return len(filled(upper)) >= pattern.width and (labelled or names_values(upper, pattern))


def _is_commented_header(comment: Row, pattern: RowPattern, delimiter: str | None) -> bool:
    if len(filled(comment)) != pattern.width or not pattern.is_named_by(comment):
        return False
    if delimiter == NO_DELIMITER:
        return " " not in parse_header(comment[0]).name and not blocks.is_setting(comment)
    short = all(len(name) <= 2 for name in comment)
    return delimiter != SPACES or short or blocks.reads_like_header(comment)


def _unit(text: str) -> str:
    text = text[1:-1].strip() if re.fullmatch(r"\(.*\)|\[.*\]", text) else text
    return "" if is_missing(text) else text
