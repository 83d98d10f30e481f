"""Find the summaries and closing remarks that are no part of a table's data."""

import re
from itertools import takewhile

from bayes_laplace.errors import InputError
from bayes_laplace.reading.grid import asides
from bayes_laplace.reading.grid.asides import FOOT_STATISTIC, SHORT_STATISTIC, STATISTIC
from bayes_laplace.reading.grid.grid import (
    HEAD_ROWS,
    NO_DELIMITER,
    SPACES,
    Grid,
    Row,
    cell,
    filled,
    row_span,
)
from bayes_laplace.reading.grid.shapes import HEAD_CELLS
from bayes_laplace.reading.parsing.numerals import (
    is_figure,
    is_missing,
    is_non_detect,
    is_number,
    is_reading,
    is_word,
)
from bayes_laplace.reading.parsing.quoting import quoted
from bayes_laplace.reading.table.top import Top

_FOOT_ROWS = 100
_CLOSING = re.compile(r"\W*(?:end|eof|notes?|signed|checked|generated|exported)\b.*", re.I)
_LABEL_BEFORE_NUMBER = re.compile(r"(.*?[^\s,;])[\s,;]+[-+−]?[0-9.,]*[0-9].*")


def data_rows(grid: Grid, top: Top) -> list[int]:
    """The rows that hold data. What is left out goes into the grid's notes."""
    end = _end_of_data(grid, top)
    _check_for_unsplit_rows(grid, top, end)
    if end < len(grid.rows):
        _check_for_second_table(grid, top, end)
        span = row_span(grid.lines[end], grid.lines[-1])
        opening = quoted(_label(grid, end) or filled(grid.rows[end])[0])
        grid.notes.append(f"The summary or text below the table ({span}, {opening}) was left out.")
    return _without_subtotals(grid, top, end)


def _end_of_data(grid: Grid, top: Top) -> int:
    first = end = len(grid.rows)
    least = max(top.start + 1, end - _FOOT_ROWS)
    while first > least and _could_be_foot(grid, first - 1, top):
        first -= 1
    for at in range(first, end):
        row = grid.rows[at]
        label = _label(grid, at)
        if FOOT_STATISTIC.fullmatch(label) or grid.follows_gap(at):
            return at
        if SHORT_STATISTIC.fullmatch(label):
            if at + 1 < end and FOOT_STATISTIC.fullmatch(_label(grid, at + 1)):
                return at if _opens_summary(grid, at, top) else at + 1
            if _is_out_of_place(row, top):
                return at
        elif asides.is_setting(row) or _is_legend(row, top) or _is_prose(grid, row, top):
            return at
    return end


def _check_for_second_table(grid: Grid, top: Top, end: int) -> None:
    """What was taken for the table may be the preamble of the real one."""
    numbered = [
        at
        for at in range(end, len(grid.rows))
        if _has_reading(grid.rows[at])
        and not asides.is_setting(grid.rows[at])
        and not FOOT_STATISTIC.fullmatch(label := _label(grid, at))
        and not SHORT_STATISTIC.fullmatch(label)
    ]
    like_settings = not asides.reads_like_header(top.head.names) and all(
        map(asides.is_named_number, grid.rows[top.start : min(end, top.start + _FOOT_ROWS)])
    )
    in_table = sum(len(row) >= top.pattern.width for row in grid.rows[top.start : end])
    if len(numbered) > (2 if like_settings else max(2, in_table)):
        raise _second_table(grid, end)


def _check_for_unsplit_rows(grid: Grid, top: Top, end: int) -> None:
    """Prose with commas may pass for a table, and the real one for its labels with no readings."""
    if 0 in top.pattern.numeric:
        return
    body = range(top.start, min(end, top.start + HEAD_ROWS))
    unsplit = [at for at in body if len(grid.rows[at]) == 1 and " " in grid.rows[at][0]]
    with_readings = sum(_has_reading(grid.rows[at]) for at in unsplit)
    if with_readings > 1 and with_readings >= len(body) - len(unsplit):
        raise _second_table(grid, max(unsplit[0], 1))


def _second_table(grid: Grid, first: int) -> InputError:
    return InputError(
        f"Other rows of numbers follow the table, from row {grid.lines[first]}; "
        f"give --skip {grid.lines[first - 1]} if they are the data, or else remove them."
    )


def _has_reading(row: Row) -> bool:
    """Whether a row that another separator might split has a non-detect, or a figure."""
    text = " ".join(row)
    tokens = re.findall(r'[^\s;|"]+', text)[:HEAD_CELLS]
    if re.search(r'[0-9][\s;|"]*$', text) or "U" in tokens[1:]:
        return True
    has_decimals = any(is_number(token) and re.search(r"[.,][0-9]", token) for token in tokens)
    return has_decimals or any(map(is_non_detect, tokens[1:]))


def _opens_summary(grid: Grid, at: int, top: Top) -> bool:
    """Whether a short label just above 'Mean' is a statistic too, and not the last sample."""
    row = grid.rows[at]
    is_count = _label(grid, at).casefold() == "n" and all(map(str.isdigit, filled(row)[1:]))
    return is_count or _is_out_of_place(row, top)


def _could_be_foot(grid: Grid, at: int, top: Top) -> bool:
    row = grid.rows[at]
    label = _label(grid, at)
    if _is_legend(row, top):
        return True
    if _is_like_data(grid, row, top):
        return False
    if FOOT_STATISTIC.fullmatch(label) or SHORT_STATISTIC.fullmatch(label):
        # A label that recurs is a category of the data, such as a method or an element.
        earlier = grid.rows[max(top.start, at - HEAD_ROWS) : at]
        return _is_out_of_place(row, top) or not any(
            label in other for other in earlier if label.upper() != "U"
        )
    above = filled(grid.rows[at - 1])
    if len(above) == 1 and FOOT_STATISTIC.fullmatch(above[0]):  # a statistic below its name
        return True
    if asides.is_setting(row):
        cells = filled(row)
        like_data = len(cells) == len(above) > 1 and not re.search(r"[:=]$", cells[0])
        among_data = not (grid.follows_gap(at) or asides.is_setting(grid.rows[at - 1]))
        if not (like_data and among_data) or grid.delimiter == SPACES:
            return not asides.is_setting(grid.rows[top.start])
    if not any(is_reading(cell(row, column)) for column in top.pattern.numeric):
        return any(map(is_word, row))
    if grid.delimiter == SPACES and _is_prose(grid, row, top):
        return len(row) != len(grid.rows[top.start])
    return _is_out_of_place(row, top)


def _is_legend(row: Row, top: Top) -> bool:
    """Whether a row explains a qualifier, as 'ND = not detected' does."""
    code, *meaning = re.split(r"([=:])|\s", " ".join(filled(row)), maxsplit=1)
    if not meaning or not (code == "U" or is_non_detect(code)):
        return False
    if meaning[0] or meaning[1][:1] in ("=", ":"):
        return not is_number(meaning[1].strip("= "))  # not <= 0.5
    is_label = top.pattern.has_like_label(row[:1])
    return 0 not in top.pattern.numeric and not is_label and not any(map(is_figure, row))


def _is_like_data(grid: Grid, row: Row, top: Top) -> bool:
    """Whether a row's qualifier, label or number marks it as data, however wordy it is."""
    pattern = top.pattern
    cells = filled(row)
    if _is_out_of_place(row, top) or FOOT_STATISTIC.fullmatch(cells[0]):
        return False
    if grid.delimiter == SPACES and len(row) != pattern.width:
        is_remark = asides.is_setting(row) or _CLOSING.fullmatch(" ".join(row))
        if is_remark or len(row) > pattern.width + 3:
            return False
        if any(map(pattern.has_like_number, pattern.alignments(row))):
            return not FOOT_STATISTIC.fullmatch(" ".join(takewhile(is_word, row)))
    return len(cells) > 1 and (pattern.has_non_detect(row) or pattern.has_like_label(row[:1]))


def _is_out_of_place(row: Row, top: Top) -> bool:
    """Whether a row opens with a word where the others have a number."""
    first = row.index(filled(row)[0])
    return first in top.pattern.numeric and is_word(row[first])


def _is_prose(grid: Grid, row: Row, top: Top) -> bool:
    # Words in a later cell stand where a reading should, which is an error and no remark.
    text = " ".join(row) if grid.delimiter == SPACES else filled(row)[0]
    if _CLOSING.fullmatch(text):
        return True
    labelled_gap = len(row) > 1 and len(filled(row)) == 1 and 0 not in top.pattern.numeric
    opening = filled(row)[0].split()[0]
    wordy = sum(map(is_word, text.split())) >= 3 and is_word(opening)
    return wordy and (not labelled_gap or len(text.split()) > 4)


def _label(grid: Grid, at: int) -> str:
    """The text that says what a row's numbers are."""
    cells = [text for text in grid.rows[at][:HEAD_CELLS] if not is_missing(text)]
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


def _without_subtotals(grid: Grid, top: Top, end: int) -> list[int]:
    """Leave out rows such as 'Mean' between groups, unless such rows are the data."""
    everything = range(top.start, end)
    first = min(row.index(filled(row)[0]) for row in grid.rows[top.start : top.start + 20])
    openings = {text for row in grid.rows[top.start : end] for text in row[first : first + 1]}
    labels = {text for text in openings if text[:1].isalpha() and STATISTIC.fullmatch(text)}
    if not labels or 2 * len(labels) > len(openings) + 1 or labels == openings:
        return list(everything)
    labels |= {text for text in openings if text.upper() in ("SD", "RSD", "STD", "TOTAL", "SUM")}
    _check_rows_after_summary(grid, everything, first, labels)
    kept = [at for at in everything if cell(grid.rows[at], first) not in labels]
    listed = ", ".join(map(quoted, sorted(labels)))
    grid.notes.append(f"Rows labelled {listed} were left out as summaries.")
    return kept


def _check_rows_after_summary(grid: Grid, body: range, column: int, labels: set[str]) -> None:
    """Below the last 'Mean', a row with a label of its own may be a result or a statistic."""
    names = [cell(grid.rows[at], column) for at in body]
    last = max(at for at, name in enumerate(names) if name in labels)
    for at in range(last + 1, len(names))[:1]:
        if is_word(names[at]) and names.count(names[at]) == 1:
            raise InputError(
                f"Row {grid.lines[body[at]]} ({quoted(names[at])}) follows the summary row "
                f"{quoted(names[last])}; move it above if it is data, or start it with # if not."
            )
