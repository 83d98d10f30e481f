"""Split text into a grid of cells."""

import csv
import re
from collections.abc import Iterator

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FILE_CELLS, MAX_FILE_LINES
from bayes_laplace.reading.grid.grid import (
    HEAD_ROWS,
    NO_DELIMITER,
    SPACES,
    Grid,
    Row,
    check_cell_count,
    filled,
    row_span,
)
from bayes_laplace.reading.grid.text.balances import join_signs
from bayes_laplace.reading.grid.text.blank_cells import split_at_spaces
from bayes_laplace.reading.grid.text.delimiters import choose_delimiter, named_delimiter
from bayes_laplace.reading.grid.text.lines import split_line, without_padding_tabs
from bayes_laplace.reading.grid.text.preamble import blank_preamble
from bayes_laplace.reading.inputs import FileOptions
from bayes_laplace.reading.parsing.numerals import is_reading

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:#(?!N/[AD]|NV\b|[A-Z/0]+[!?]|##+\s*$)#*|//|% |%%)")
_REMARK = re.compile(r"(?<=[0-9])[ \t]+(?:#|//) [^,;\t\n\"]*$", re.MULTILINE)
_RULE = re.compile(r"[-=_*+|:\s]*[-=_*]{3}[-=_*+|:\s]*|```\w*\s*")
_NUMBERED_LABEL = re.compile(r"#[0-9]+[,;\t ]+[-+]?[0-9.,]+(?:[,;\t ]|$)")


def split_text(text: str, options: FileOptions) -> Grid:
    if text.count("\n") > MAX_FILE_LINES:
        raise InputError(f"The file has more than {MAX_FILE_LINES:,} lines, which is the limit.")
    if not options.skip and re.match(r"\s*(?:<[?!a-zA-Z][^>\n]*>\s*<|\{\s*\"|\[\s*\{)", text):
        raise InputError("The file is HTML, XML or JSON, not a table; save it as CSV or xlsx.")
    delimiter = named_delimiter(options.delimiter)
    if declared := _SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
        delimiter = declared[1] if delimiter is None else delimiter
    lines = (_REMARK.sub("", text) if "# " in text or "// " in text else text).split("\n")
    notes = []
    skip = options.skip or 0
    lines[:skip] = [""] * min(skip, len(lines))
    if preamble := blank_preamble(lines, skip):
        span = row_span(skip + 1, preamble)
        notes.append(f"The settings above the table ({span}) were left out.")
    if re.search(r"[-+−] +[0-9]", text) and join_signs(lines):
        notes.append("A dash that stands apart before a weight was read as its minus sign.")
    comments = _take_comments(lines)
    rules = _take_rules(lines)
    if delimiter is None:
        delimiter = choose_delimiter(lines, comments, options)
    if delimiter == SPACES:
        if len(text) > 2 * MAX_FILE_CELLS:  # a shorter text cannot hold too many
            check_cell_count(sum(1 for _ in re.finditer(r"\S+", text)))
    elif delimiter:
        check_cell_count(text.count(delimiter) + len(lines))
    grid = Grid([], [], delimiter, notes=notes, rules=rules)
    for line, row in _rows(lines, delimiter):
        if any(row):
            grid.rows.append(row)
            grid.lines.append(line)
    if delimiter == ",":
        grid.commas_between_digits = re.search(r"[0-9],[0-9]", text) is not None
    if delimiter == "\t":
        _close_alignment_gaps(grid)
    if delimiter == SPACES:
        grid.texts = [lines[line - 1] for line in grid.lines[:HEAD_ROWS]]
    grid.comments = {line: split_line(text, delimiter) for line, text in comments.items()}
    return grid


def _take_comments(lines: list[str]) -> dict[int, str]:
    """Blank out comments, and return them by line number."""
    comments = {}
    # DataSet may be called #1, #2, ...; but beside other data such a line is commented out.
    labelled = not any(
        re.search(r"[,;\t ][-+]?[0-9]", line) and not line.startswith("#")
        for line in lines[-HEAD_ROWS:]
    )
    for at, line in enumerate(lines):
        if line[:1].isalnum():
            continue
        if (mark := _COMMENT.match(line)) and not (labelled and _NUMBERED_LABEL.match(line)):
            rest = line[mark.end() :]
            comments[at + 1] = "#" + rest if rest.lstrip(" ")[:1] in tuple(",;\t") else rest
            lines[at] = ""
    return comments


def _take_rules(lines: list[str]) -> set[int]:
    """Blank out the rules of dashes, and return their line numbers."""
    rules = set()
    for at, line in enumerate(lines):
        if not line[:1].isalnum() and len(line) < 1000 and _RULE.fullmatch(line):
            rules.add(at + 1)
            lines[at] = ""
    return rules


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    if delimiter == SPACES:
        return enumerate(split_at_spaces(lines), start=1)
    if delimiter == NO_DELIMITER:
        return enumerate((split_line(line, delimiter) for line in lines), start=1)
    return _csv_rows(lines, delimiter)


def _csv_rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    ended = (without_padding_tabs(line, delimiter) + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield line, tuple(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Row {line} opens a quotation mark that it does not close, or has an overlong cell."
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really rows of data behind a stray quotation mark."""
    return any(
        is_reading(piece.strip())
        for text in cells
        for continuation in text.split("\n")[1:]
        for piece in continuation.split(delimiter)
    )


def _close_alignment_gaps(grid: Grid) -> None:
    """Drop the empty cells of a table typed with as many tabs as lined it up."""
    sample = [row for row in grid.rows[:HEAD_ROWS] if len(filled(row)) > 1]
    counts = {len(filled(row)) for row in sample}
    if len(counts) == 1 and all(row[-1] for row in sample) and len(set(map(len, sample))) > 1:
        [count] = counts
        grid.rows[:] = [
            tuple(filled(row)) if len(filled(row)) == count else row for row in grid.rows
        ]
