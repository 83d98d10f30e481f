"""Read the lines just above a table's data: its names, its units and its formats."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bayes_laplace.reading.grid import asides
from bayes_laplace.reading.grid.grid import NO_DELIMITER, SPACES, Grid, Row, cell, filled
from bayes_laplace.reading.grid.shapes import Kind
from bayes_laplace.reading.grid.text.lines import set_over
from bayes_laplace.reading.parsing.headers import is_known_name, parse_header
from bayes_laplace.reading.parsing.numerals import is_missing, is_number
from bayes_laplace.reading.parsing.roles import Role
from bayes_laplace.reading.parsing.units import is_unit
from bayes_laplace.reading.table.pattern import Pattern

_MOST_LINES = 4
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")


class Head(NamedTuple):
    top: int  # its first row
    lines: tuple[Row, ...] = ()  # of names, from the top
    units: Row = ()

    @property
    def names(self) -> Row:
        """The lowest line's names; where one is missing or repeats, all that stands over it."""
        if not self.lines:
            return ()
        lowest = self.lines[-1]
        if len(self.lines) == 1:
            return lowest
        return tuple(
            name if (name := cell(lowest, at)) and lowest.count(name) == 1 else " ".join(stack)
            for at, stack in enumerate(self.stacks)
        )

    @property
    def stacks(self) -> list[list[str]]:
        """What stands over each column, from the top."""
        width = max(map(len, self.lines), default=0)
        return [[line[at] for line in self.lines if cell(line, at)] for at in range(width)]


def head_above(grid: Grid, start: int, pattern: Pattern, model: int) -> Head | None:
    """The head of data that begin in the row `start`, and of which `model` is a regular row."""
    found = list(_lines_above(grid, start, pattern, model))[::-1]
    lines = [line for line in found if not asides.is_row_of_formats(line)] or found
    units: Row = ()
    # What stands below a row of units describes the columns too, and does not name them.
    for at in range(len(lines) - 1, 0, -1):
        last = at == len(lines) - 1
        if is_row_of_units(lines[at], pattern, above=lines[at - 1] if last else None):
            units = tuple(map(_unit, lines[at]))
            lines = lines[:at]
            break
    head = Head(start - len(found), tuple(lines), units)
    if pattern.is_named_by(head.names):
        return head
    if units and pattern.is_named_by(found[-1]):  # the names are symbols, under a title
        return Head(start - 1, (found[-1],))
    comment = grid.comments.get(grid.lines[start] - 1, ())
    return Head(start, (comment,)) if _is_commented_header(comment, pattern, grid) else None


def _lines_above(grid: Grid, start: int, pattern: Pattern, model: int) -> Iterator[Row]:
    """Going up, the lines that stand over the table's columns with no empty line between them."""
    named = False
    for at in range(start - 1, max(start - _MOST_LINES, 0) - 1, -1):
        line = over_columns(grid, at, pattern, model)
        if not line or (at < start - 1 and grid.follows_gap(at + 1) and not grid.is_ruled(at + 1)):
            return
        is_title = len(filled(line)) < 2 or asides.is_setting(line) or any(map(is_number, line))
        if named and (is_title or grid.is_ruled(at + 1)):
            return
        if not asides.is_row_of_formats(line):
            if Kind.NUMBER in pattern.kinds(line):
                return
            named |= pattern.is_named_by(line) and not is_row_of_units(line, pattern, above=line)
        yield line


def over_columns(grid: Grid, at: int, pattern: Pattern, model: int) -> Row:
    """A row's cells by the columns that they stand over; nothing if spaces do not show that."""
    row = grid.rows[at]
    if grid.delimiter != SPACES or len(row) == pattern.width:
        return row
    if len(row) == pattern.width - 1 and grid.rows[model][0] == "1" and at + 1 == model:
        return ("", *row)  # as R writes tables
    if len(row) == len(pattern.numeric) and all(is_unit(_unit(text)) for text in row):
        units = dict(zip(pattern.numeric, row, strict=True))
        return tuple(units.get(column, "") for column in range(pattern.width))
    return set_over(grid.text_of(at), grid.text_of(model), pattern.width)


def is_row_of_units(row: Row, pattern: Pattern, *, above: Row | None) -> bool:
    """Whether at least half of the cells over the numbers are units.

    Single letters (T, V, m) are names too, so they count only at the foot of a head, just below
    the row `above`: where all are units, or where that row is more like a header.
    """
    cells = [text for column in pattern.numeric if not is_missing(text := cell(row, column))]
    if all(map(_BRACKETED.fullmatch, cells)):
        return bool(cells)
    if any(parse_header(text).role is Role.VALUE for text in cells):
        return False
    if re.fullmatch(r"k ?= ?[0-9.,]+", cells[-1]):
        return True
    units = [text for text in map(_unit, cells) if is_unit(text)]
    if 2 * len(units) < len(cells):
        return False
    if any(len(text) > 1 for text in units):
        return True
    if above is None:
        return False
    return len(units) == len(cells) or _known_names(above) >= max(1, _known_names(row))


def _known_names(row: Row) -> int:
    return sum(map(is_known_name, filled(row)))


def _is_commented_header(comment: Row, pattern: Pattern, grid: Grid) -> bool:
    if len(filled(comment)) != pattern.width or not pattern.is_named_by(comment):
        return False
    if grid.delimiter == NO_DELIMITER:
        return " " not in parse_header(comment[0]).name and not asides.is_setting(comment)
    short = all(len(name) <= 2 for name in comment)
    return grid.delimiter != SPACES or short or asides.reads_like_header(comment)


def _unit(text: str) -> str:
    text = text[1:-1].strip() if _BRACKETED.fullmatch(text) else text
    return "" if is_missing(text) else text
