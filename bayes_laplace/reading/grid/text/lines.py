"""Split single lines, above all those whose columns are set apart by spaces."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from bayes_laplace.reading.grid.asides import holds_reading
from bayes_laplace.reading.grid.grid import HEAD_ROWS, NO_DELIMITER, SPACES, Row
from bayes_laplace.reading.parsing.numerals import is_number, is_word

_WORD = r'(?:"[^"]*"|(?:\S|(?<=[0-9])[\u00a0\u2009\u202f](?=[0-9]{3}))+)'
# What belongs to the word before it: ± 0.21, (21), (mg/kg), / mg, the # of Reading #.
_ATTACHED = (
    r"(?:\s*(?:±|\+/-)\s*[0-9.,]\S*| (?:\([^()]*\)|\[[^][]*\])\S*| / \S+|(?<=[a-z]) #(?!\S))"
)
TOKEN = re.compile(rf"\([^()]*\)(?!\S)|\[[^][]*\](?!\S)|(?:[<>≤≥] )?{_WORD}{_ATTACHED}*")
_NEEDS_CARE = re.compile(r'[^\x00-\x7f]|["(\[/<>#]')
PHRASE = re.compile(r"\S+(?: \S+)*")
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def split_line(line: str, delimiter: str) -> Row:
    line = line.strip(" ")
    if delimiter == NO_DELIMITER:
        return (_unquoted(line.strip()),)
    if delimiter == SPACES:
        if _NEEDS_CARE.search(line):
            return tuple(map(_unquoted, TOKEN.findall(line)))
        return tuple(line.split())
    try:
        cells = next(
            csv.reader(
                [without_padding_tabs(line, delimiter)], delimiter=delimiter, skipinitialspace=True
            )
        )
    except csv.Error:
        cells = line.split(delimiter)
    return tuple(map(str.strip, cells))


def without_padding_tabs(line: str, delimiter: str) -> str:
    """The csv module finds a quotation mark after spaces, but not after a tab."""
    if delimiter == "\t" or "\t" not in line:
        return line
    return re.sub(rf'(?<={re.escape(delimiter)})[ \t]+(?=")', " ", line)


def split_aligned(lines: list[str]) -> Iterator[Row]:
    """Split at spaces, but keep 'Lab 1' whole in a table whose columns stand wider apart."""
    head = [line for line in islice(filter(None, lines), HEAD_ROWS) if len(line) < 2000]
    data = [line for line in head if holds_reading(split_line(line, SPACES))][-100:]
    wide = [_at_wide_gaps(line) for line in data]
    width = len(wide[-1]) if wide else 0
    fitting = [row for row in wide if len(row) == width and _keeps_numbers_apart(row)]
    by_wide_gaps = width > 1 and len(fitting) > len(data) / 2
    narrow_width = len(split_line(data[-1], SPACES)) if data else 0
    top = next((at for at, line in enumerate(lines) if line), 0)
    for at, line in enumerate(lines):
        row = split_line(line.removeprefix("Data:"), SPACES)
        if by_wide_gaps:
            if len(row) != width and len(other := _at_wide_gaps(line)) == width:
                row = other
        elif len(row) > narrow_width and at < top + HEAD_ROWS and not holds_reading(row):
            other = _at_wide_gaps(line)
            row = other if len(other) == narrow_width else row
        yield row


def set_over(line: str, model: str, width: int) -> Row:
    """The phrases of a line, each in that column of the `model` line which lies nearest to it.

    Nothing if two fall in one column, or if the line is one phrase, as a title is; but a single
    word may be indented to its column.
    """
    model = model.expandtabs()
    for parts in (TOKEN, PHRASE):
        if len(columns := list(parts.finditer(model))) == width:
            break
    else:
        return ()
    phrases = list(PHRASE.finditer(line.expandtabs()))
    if len(phrases) == 1 and (len(split_line(line, SPACES)) > 1 or not line[0].isspace()):
        return ()
    cells = [""] * width
    for phrase in phrases:
        distances = [abs(sum(phrase.span()) - sum(column.span())) for column in columns]
        nearest = distances.index(min(distances))
        if cells[nearest]:
            return ()
        cells[nearest] = phrase[0]
    return tuple(cells)


def _at_wide_gaps(line: str) -> Row:
    return tuple(map(_unquoted, _WIDE_GAP.split(line.strip())))


def _keeps_numbers_apart(row: Row) -> bool:
    """Whether every cell with a space in it is a name such as Lab 1, or one number."""
    return all(
        " " not in text
        or is_number(text)
        or (is_word(text.split()[0]) and not re.search(r"[0-9][.,][0-9]", text))
        for text in row
    )


def _unquoted(text: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text
