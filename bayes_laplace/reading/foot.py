"""Find the summaries and closing remarks that are no part of a table's data."""

import re

from bayes_laplace.reading import blocks
from bayes_laplace.reading.blocks import FOOT_STATISTIC, SHORT_STATISTIC, STATISTIC, is_word
from bayes_laplace.reading.cells import is_missing, is_number, is_reading, quoted
from bayes_laplace.reading.grid import NO_DELIMITER, SPACES, Grid, Row, cell, filled, row_span
from bayes_laplace.reading.head import Head

_FOOT_ROWS = 100
_CLOSING = re.compile(r"\W*(?:end|eof|notes?|signed|checked|generated|exported)\b.*", re.I)
_LABEL_BEFORE_NUMBER = re.compile(r"(.*?[^\s,;])[\s,;]+[-+−]?[0-9.,]*[0-9].*")


def data_rows(grid: Grid, head: Head) -> list[int]:
    """The rows that hold data. What is left out goes into the grid's notes."""
    end = _end_of_data(grid, head)
    if end < len(grid.rows):
        span = row_span(grid.lines[end], grid.lines[-1])
        opening = quoted(_label(grid, end) or filled(grid.rows[end])[0])
        grid.notes.append(f"The summary or text below the table ({span}, {opening}) was left out.")
    return _without_subtotals(grid, head, end)


def _end_of_data(grid: Grid, head: Head) -> int:
    top = end = len(grid.rows)
    least = max(head.start + 1, end - _FOOT_ROWS)
    while top > least and _could_be_foot(grid, top - 1, head):
        top -= 1
    for at in range(top, end):
        row, label = grid.rows[at], _label(grid, at)
        if FOOT_STATISTIC.fullmatch(label) or grid.follows_gap(at):
            return at
        if SHORT_STATISTIC.fullmatch(label):
            if at + 1 < end and FOOT_STATISTIC.fullmatch(_label(grid, at + 1)):
                return at if _opens_summary(grid, at, head) else at + 1
            if _is_out_of_place(row, head):
                return at
        elif blocks.is_setting(row) or _is_prose(row, head):
            return at
    return end


def _opens_summary(grid: Grid, at: int, head: Head) -> bool:
    """Whether a short label just above 'Mean' is a statistic too, and not the last sample."""
    label = _label(grid, at)
    return _is_out_of_place(grid.rows[at], head) or (
        label.casefold() == "n" and len(_label(grid, at - 1)) != 1
    )


def _could_be_foot(grid: Grid, at: int, head: Head) -> bool:
    row, label = grid.rows[at], _label(grid, at)
    if FOOT_STATISTIC.fullmatch(label) or SHORT_STATISTIC.fullmatch(label):
        # A label that recurs is a category of the data, such as a method or an element.
        above = grid.rows[max(head.start, at - blocks.HEAD_ROWS) : at]
        return _is_out_of_place(row, head) or not any(
            label in other for other in above if label.upper() != "U"
        )
    if blocks.is_setting(row):
        return not blocks.is_setting(grid.rows[head.start])
    if not any(is_reading(cell(row, column)) for column in head.numeric):
        return any(map(is_word, row))
    if grid.delimiter == SPACES and _is_prose(row, head):
        return len(row) != len(grid.rows[head.start])
    return _is_out_of_place(row, head)


def _is_out_of_place(row: Row, head: Head) -> bool:
    """Whether a row opens with a word where the others have a number."""
    first = row.index(filled(row)[0])
    return first in head.numeric and is_word(row[first])


def _is_prose(row: Row, head: Head) -> bool:
    text = " ".join(filled(row))
    if _CLOSING.fullmatch(text):
        return True
    labelled_gap = len(row) > 1 and len(filled(row)) == 1 and 0 not in head.numeric
    opening = filled(row)[0].split()[0]
    wordy = sum(map(is_word, text.split())) >= 3 and is_word(opening)
    return wordy and (not labelled_gap or len(text.split()) > 4)


def _label(grid: Grid, at: int) -> str:
    """The text that says what a row's numbers are."""
    cells = [text for text in grid.rows[at][: blocks.HEAD_CELLS] if not is_missing(text)]
    if grid.delimiter == NO_DELIMITER and cells:
        match = _LABEL_BEFORE_NUMBER.fullmatch(cells[0][:200])
        return match[1] if match else cells[0]
    if len(cells) == 2 and is_number(cells[0]):
        return cells[1] if is_word(cells[1]) else ""
    opening = []
    for text in cells:
        if not is_word(text):
            break
        opening.append(text)
    statistic = next((text for text in opening[1:] if STATISTIC.fullmatch(text)), None)
    if grid.delimiter == SPACES:
        return " ".join(opening)
    return statistic or (opening[0] if opening else "")


def _without_subtotals(grid: Grid, head: Head, end: int) -> list[int]:
    """Leave out rows such as 'Mean' between groups, unless such rows are the data."""
    everything = range(head.start, end)
    first = min(row.index(filled(row)[0]) for row in grid.rows[head.start : head.start + 20])
    openings = {text for row in grid.rows[head.start : end] for text in row[first : first + 1]}
    labels = {text for text in openings if text[:1].isalpha() and STATISTIC.fullmatch(text)}
    if not labels or 2 * len(labels) > len(openings) + 1 or labels == openings:
        return list(everything)
    labels |= {text for text in openings if text.upper() in ("SD", "RSD", "STD", "TOTAL", "SUM")}
    kept = [at for at in everything if cell(grid.rows[at], first) not in labels]
    listed = ", ".join(map(quoted, sorted(labels)))
    grid.notes.append(f"Rows labelled {listed} were left out as summaries.")
    return kept
