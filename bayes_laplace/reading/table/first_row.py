"""Find the first row of a grid's data, by what the rows of its main block have in common."""

import re
from collections import Counter
from typing import NamedTuple

from bayes_laplace.reading.grid import blocks
from bayes_laplace.reading.grid.blocks import HEAD_CELLS
from bayes_laplace.reading.grid.grid import SPACES, Grid, Row, cell, filled
from bayes_laplace.reading.parsing.headers import parse_header
from bayes_laplace.reading.parsing.numerals import is_missing, is_number, is_reading, is_word
from bayes_laplace.reading.parsing.roles import Role


class RowPattern(NamedTuple):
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


def pattern_of(sample: list[Row]) -> RowPattern:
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
    return RowPattern(numeric, widths.most_common(1)[0][0])


def first_data_row(grid: Grid, block: list[int], pattern: RowPattern) -> int:
    """The top of the main block, or of earlier data that a faulty row cuts off from it."""
    rows = grid.rows
    start = next((at for at in block if not _is_title(grid, at, pattern)), block[0])
    # Between a header and the data, 'NPL (k=2)' is a label and not a setting.
    top = start
    while top and pattern.fits(rows[top - 1]) and len(filled(rows[top - 1])) == pattern.width > 1:
        top -= 1
    if top and pattern.is_named_by(rows[top - 1]) and not blocks.is_setting(rows[top - 1]):
        start = top if len(filled(rows[top - 1])) >= pattern.width else start
    earlier = [
        at
        for at in range(start)
        if pattern.fits(rows[at])
        and not blocks.is_setting(rows[at])
        and not _is_title(grid, at, pattern)
        and not any(is_word(cell(rows[at], column)) for column in pattern.numeric)
    ]
    if not earlier:
        return start
    between = range(earlier[-1] + 1, start)
    has_own_header = any(
        pattern.is_named_by(rows[at])
        and (grid.follows_gap(at) or blocks.reads_like_header(rows[at]))
        for at in between
    )
    above = rows[earlier[0] - 1] if earlier[0] else ()
    is_table = blocks.reads_like_header(above) and names_values(above, pattern)
    settings = all(blocks.is_named_number(rows[at]) for at in earlier)
    return start if has_own_header and settings and not is_table else earlier[0]


def _is_title(grid: Grid, at: int, pattern: RowPattern) -> bool:
    """Whether a row is a title with a number in it, such as 'Series 2'."""
    row = grid.rows[at]
    if not pattern.fits(row):
        return not all(is_missing(cell(row, column)) for column in pattern.numeric)
    if grid.delimiter == SPACES and len(row) != pattern.width:
        return sum(map(is_word, row)) > pattern.width - len(pattern.numeric)
    return False


def names_values(row: Row, pattern: RowPattern) -> bool:
    return any(parse_header(cell(row, column)).role is Role.VALUE for column in pattern.numeric)
