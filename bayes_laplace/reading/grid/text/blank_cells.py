"""Find the empty cells of a table whose columns are set apart by spaces.

Splitting at spaces closes them up, and a limit would slide into the column of the values. The
header shows where they are, if every cell stands under its name or one space ends each cell.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import islice, takewhile

from bayes_laplace.reading.grid.asides import is_row_of_formats
from bayes_laplace.reading.grid.grid import HEAD_ROWS, SPACES, Row
from bayes_laplace.reading.grid.shapes import SURE, agree, shape_of
from bayes_laplace.reading.grid.text.lines import PHRASE, TOKEN, split_aligned, split_line
from bayes_laplace.reading.parsing.numerals import is_number

_SAMPLE_ROWS = 200
_LONG_FIT = 20  # so many lines that fit a header hold no better one
_LONGEST_LINE = 2000

Splitter = Callable[[str], Row]  # gives nothing for a line that does not fit


def split_at_spaces(lines: list[str]) -> list[Row]:
    """Each line's cells, with the empty ones where a header shows them."""
    rows = list(split_aligned(lines))
    if found := _best_splitter(lines, rows):
        header, split = found
        rows[header] = split(lines[header]) or rows[header]
        for at in range(header + 1, len(lines)):
            if rows[at]:
                if not (cells := split(lines[at])):
                    break  # a foot, another table, or a faulty row that its width will give away
                rows[at] = cells
    return rows


def _best_splitter(lines: list[str], rows: list[Row]) -> tuple[int, Splitter] | None:
    """The header and the way of splitting that fit most rows, if those have empty cells."""
    used = list(islice((at for at, row in enumerate(rows) if row), HEAD_ROWS))
    best = None
    most = 2
    fitted_to = 0
    for position, at in enumerate(used):
        if at < fitted_to or len(rows[at]) < 2 or any(map(is_number, rows[at])):
            continue
        below = [lines[each] for each in used[position + 1 : position + 1 + _SAMPLE_ROWS]]
        for split in _splitters(lines[at]):
            fitting = list(takewhile(bool, map(split, below)))
            if len(fitting) > most and _shows_empty_cells(fitting):
                best = (at, split)
                most = len(fitting)
            if len(fitting) > _LONG_FIT:  # trying each of these in turn would take minutes
                fitted_to = max(fitted_to, used[position + len(fitting)])
    return best


def _splitters(header: str) -> list[Splitter]:
    if len(header) > _LONGEST_LINE or "\t" in header:
        return []
    header = header.rstrip()
    found: list[Splitter] = []
    if header.split(" ") == header.split():
        found.append(partial(_at_each_space, width=len(header.split())))
    for parts in (PHRASE, TOKEN):
        spans = [name.span() for name in parts.finditer(header)]
        if len(spans) > 1 and "  " in header:
            found.append(partial(_under_names, spans=spans))
    return found


def _at_each_space(line: str, width: int) -> Row:
    cells = line.split(" ")
    fits = len(cells) >= width and not any(cells[width:]) and cells[0] and '"' not in line
    return tuple(cells[:width]) if fits else ()


def _under_names(line: str, spans: list[tuple[int, int]]) -> Row:
    """The line's cells, if each overlaps one name and no other cell does."""
    if "\t" in line:
        return ()
    return _placed(PHRASE, line, spans) or _placed(TOKEN, line, spans)


def _placed(parts: re.Pattern[str], line: str, spans: list[tuple[int, int]]) -> Row:
    cells = [""] * len(spans)
    for part in parts.finditer(line):
        under = [
            at
            for at, (left, right) in enumerate(spans)
            if left < part.end() and part.start() < right
        ]
        tokens = split_line(part[0], SPACES)
        if len(under) != 1 or cells[under[0]] or sum(map(is_number, tokens)) > 1:
            return ()
        cells[under[0]] = tokens[0] if len(tokens) == 1 else part[0]
    return tuple(cells)


def _shows_empty_cells(rows: list[Row]) -> bool:
    """Whether rows of data have gaps, though every name has something under it."""
    data = [
        row
        for row in rows
        if set(shape_of(row).values()) & set(SURE) and not is_row_of_formats(row)
    ]
    middle = shape_of(data[len(data) // 2]) if data else {}
    data = [row for row in data if agree(shape_of(row), middle)]  # not a closing remark
    data += [row for row in rows if row[0] and "U" in row]  # a non-detect with no number
    return not all(map(all, data)) and all(map(any, zip(*data, strict=True)))
