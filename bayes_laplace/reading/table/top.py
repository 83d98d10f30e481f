"""Find where a grid's data begin, and the header and units above them."""

import re
from collections import Counter
from typing import NamedTuple

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid import blocks
from bayes_laplace.reading.grid.blocks import HEAD_CELLS, HEAD_ROWS, is_word
from bayes_laplace.reading.grid.grid import NO_DELIMITER, SPACES, Grid, Row, cell, filled, row_span
from bayes_laplace.reading.parsing.headers import parse_header
from bayes_laplace.reading.parsing.numerals import is_missing, is_number, is_reading, quoted
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.parsing.units import is_unit
from bayes_laplace.reading.table.numbered import numbered_heads, over_columns


class Head(NamedTuple):
    start: int  # the first row of data
    numeric: list[int]  # the columns that hold numbers there
    names: Row = ()
    units: Row = ()


class _Shape(NamedTuple):
    """What the rows of the main block have in common."""

    numeric: list[int]
    width: int  # filled cells

    def fits(self, row: Row) -> bool:
        return any(is_reading(cell(row, column)) for column in self.numeric)

    def is_named_by(self, row: Row) -> bool:
        """Whether the row could be the header; an index may go without a name."""
        names = [cell(row, column) for column in self.numeric]
        named = [name for name in names if name]
        if not named or not any(map(is_word, filled(row))) or any(map(is_number, named)):
            return False
        if len(filled(row)) == 1 and re.match(r"[^(]*[:=] *[-+]?[0-9]", named[0]):
            return False  # a setting, such as 'Humidity: 40'
        return len(filled(row)) > 1 or (self.width <= 2 and bool(names[-1]))


def find_head(grid: Grid, header: bool | None) -> Head:
    rows = grid.rows[:HEAD_ROWS]
    block, _ = blocks.main_block(rows, [blocks.holds_reading(row) for row in rows])
    if not block:
        raise InputError("The file holds no numbers.")
    shape = _shape([rows[at] for at in block[:200]])
    start = _first_data_row(grid, block, shape)
    top = start
    names: Row = ()
    units: Row = ()
    if header is not False:
        first = start
        top, start, names, units = _header(grid, first, shape, forced=bool(header))
        if start <= first and (heads := numbered_heads(grid, first, shape.numeric, names, header)):
            top, start, names = top if heads == names else first, first + 1, heads
    if top > 0:
        span = row_span(grid.lines[0], grid.lines[top - 1])
        grid.notes.append(f"The text above the table ({span}) was left out.")
    return Head(start, shape.numeric, names, tuple(_unit(text) for text in units))


def _shape(sample: list[Row]) -> _Shape:
    numeric: list[int] = []
    for column in range(max(map(len, sample))):
        cells = [text for row in sample if not is_missing(text := cell(row, column))]
        if cells and 2 * sum(map(is_reading, cells)) > len(cells):
            numeric.append(column)
        if len(numeric) == HEAD_CELLS:
            break
    last = sample[-1]
    numeric = numeric or [column for column, text in enumerate(last) if is_reading(text)]
    widths = Counter(len(filled(row)) for row in reversed(sample))
    return _Shape(numeric, widths.most_common(1)[0][0])


def _first_data_row(grid: Grid, block: list[int], shape: _Shape) -> int:
    """The top of the main block, or of earlier data that a faulty row cuts off from it."""
    rows = grid.rows
    start = next((at for at in block if not _is_title(grid, at, shape)), block[0])
    # Between a header and the data, 'NPL (k=2)' is a label and not a setting.
    top = start
    while top and shape.fits(rows[top - 1]) and len(filled(rows[top - 1])) == shape.width > 1:
        top -= 1
    if top and shape.is_named_by(rows[top - 1]) and not blocks.is_setting(rows[top - 1]):
        start = top if len(filled(rows[top - 1])) >= shape.width else start
    earlier = [
        at
        for at in range(start)
        if shape.fits(rows[at])
        and not blocks.is_setting(rows[at])
        and not _is_title(grid, at, shape)
        and not any(is_word(cell(rows[at], column)) for column in shape.numeric)
    ]
    if not earlier:
        return start
    between = range(earlier[-1] + 1, start)
    has_own_header = any(
        shape.is_named_by(rows[at]) and (grid.follows_gap(at) or blocks.reads_like_header(rows[at]))
        for at in between
    )
    above = rows[earlier[0] - 1] if earlier[0] else ()
    is_table = blocks.reads_like_header(above) and _names_values(above, shape)
    settings = all(blocks.is_named_number(rows[at]) for at in earlier)
    return start if has_own_header and settings and not is_table else earlier[0]


def _is_title(grid: Grid, at: int, shape: _Shape) -> bool:
    """Whether a row is a title with a number in it, such as 'Series 2'."""
    row = grid.rows[at]
    if not shape.fits(row):
        return not all(is_missing(cell(row, column)) for column in shape.numeric)
    if grid.delimiter == SPACES and len(row) != shape.width:
        return sum(map(is_word, row)) > shape.width - len(shape.numeric)
    return False


def _header(grid: Grid, start: int, shape: _Shape, *, forced: bool) -> tuple[int, int, Row, Row]:
    """The header's row, the first row of data, the names and the units."""
    rows = grid.rows
    if _is_header_with_numbers(rows[start], shape) and start + 1 < len(rows):
        return start, start + 1, rows[start], ()
    below = start
    while below and _is_row_of_gaps(rows[below - 1], shape):
        below -= 1
    at = below - 1
    if at >= 1 and shape.is_named_by(rows[at - 1]) and not grid.follows_gap(at):
        if _is_row_of_units(rows[at], shape):
            return at - 1, below, rows[at - 1], rows[at]
        if _is_faulty_first_row(rows[at - 1], rows[at], shape):
            return at - 1, at, rows[at - 1], ()
    if at >= 0 and (names := _names(grid, rows[at], rows[start], shape)):
        return at, below, names, ()
    comment = grid.comments.get(grid.lines[below] - 1, ())
    if _is_commented_header(comment, shape, grid.delimiter):
        return below, below, comment, ()
    if forced:
        return start, start + 1, over_columns(grid, start), ()
    first = rows[start]
    if len(filled(first)) > 1 and any(is_word(cell(first, column)) for column in shape.numeric):
        raise InputError(
            f"Row {grid.lines[start]} ({quoted(' '.join(filled(first)))}) mixes text and numbers; "
            "give --header if it names the columns or --no-header if it is data."
        )
    while start > below and not any(map(is_word, rows[start - 1])):
        start -= 1
    return start, start, (), ()


def _names(grid: Grid, row: Row, first: Row, shape: _Shape) -> Row:
    """The row just above the data as their names; nothing if it is a title."""
    if grid.delimiter != SPACES:
        return row if shape.is_named_by(row) else ()
    if len(row) == shape.width - 1 and first[0] == "1":
        row = ("", *row)  # as R writes tables
    return row if len(row) == shape.width and shape.is_named_by(row) else ()


def _is_header_with_numbers(row: Row, shape: _Shape) -> bool:
    """Whether a row is like 'sample,2019,2020', or the ',0,1' that pandas writes."""
    if len(row) > 1 and row == ("", *map(str, range(len(row) - 1))):
        return 0 in shape.numeric
    header = parse_header(filled(row)[0])
    named = header.role in (Role.INDEX, Role.TIME, Role.LABEL) and len(header.name) > 2
    return named and all(text.isdigit() or is_word(text) for text in filled(row))


def _is_row_of_gaps(row: Row, shape: _Shape) -> bool:
    return all(is_missing(cell(row, column)) for column in shape.numeric)


def _is_row_of_units(row: Row, shape: _Shape) -> bool:
    cells = [text for column in shape.numeric if not is_missing(text := cell(row, column))]
    if all(re.fullmatch(r"\(.*\)|\[.*\]", text) for text in cells):
        return bool(cells)
    if any(parse_header(text).role is Role.VALUE for text in cells):
        return False
    if all(re.fullmatch(r"k ?= ?[0-9.,]+", text) for text in cells[-1:]):
        return True
    return 2 * sum(is_unit(_unit(text)) for text in cells) >= len(cells)


def _is_faulty_first_row(upper: Row, lower: Row, shape: _Shape) -> bool:
    """Whether the upper row is the header, and the lower has text in place of its reading."""
    if blocks.reads_like_header(lower) or blocks.is_setting(upper):
        return False
    if shape.width == 1:
        return filled(upper)[0].casefold() in ("value", "reading", "result")
    labelled = parse_header(filled(upper)[0]).role in (Role.LABEL, Role.INDEX)
    return len(filled(upper)) >= shape.width and (labelled or _names_values(upper, shape))


def _names_values(row: Row, shape: _Shape) -> bool:
    return any(parse_header(cell(row, column)).role is Role.VALUE for column in shape.numeric)


def _is_commented_header(comment: Row, shape: _Shape, delimiter: str | None) -> bool:
    if len(filled(comment)) != shape.width or not shape.is_named_by(comment):
        return False
    if delimiter == NO_DELIMITER:
        return " " not in parse_header(comment[0]).name and not blocks.is_setting(comment)
    short = all(len(name) <= 2 for name in comment)
    return delimiter != SPACES or short or blocks.reads_like_header(comment)


def _unit(text: str) -> str:
    text = text[1:-1].strip() if re.fullmatch(r"\(.*\)|\[.*\]", text) else text
    return "" if is_missing(text) else text
