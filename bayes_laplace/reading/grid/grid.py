"""The cells of a file before anything is known of their meaning."""

from dataclasses import dataclass, field

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FILE_CELLS
from bayes_laplace.reading.parsing.quoting import quoted

Row = tuple[str, ...]

SPACES = " "  # the delimiter of columns that runs of spaces split
NO_DELIMITER = ""  # that of a file with one cell a line
HEAD_ROWS = 1500  # the data must begin within these


@dataclass
class Grid:
    """The rows that hold anything, as stripped text. They may differ in length."""

    rows: list[Row]
    lines: list[int]  # each row's number in the file
    delimiter: str | None = None  # None for a workbook
    comments: dict[int, Row] = field(default_factory=dict)  # by line, split like the rows
    notes: list[str] = field(default_factory=list)
    rules: set[int] = field(default_factory=set)  # the lines of dashes
    texts: list[str] = field(default_factory=list)  # the first rows as typed, if spaces split them
    commas_between_digits: bool = True  # if not, no comma has split a number

    def follows_gap(self, row: int) -> bool:
        """Whether an empty line, a rule or a comment lies just above the row."""
        return row > 0 and self.lines[row] - self.lines[row - 1] > 1

    def is_ruled(self, row: int) -> bool:
        """Whether a rule lies between the row and the one above."""
        if not self.rules or not 0 < row < len(self.rows):
            return False
        return not self.rules.isdisjoint(range(self.lines[row - 1], self.lines[row]))

    def text_of(self, row: int) -> str:
        return self.texts[row] if row < len(self.texts) else ""

    def shown(self, row: int) -> str:
        """The row as a message names it."""
        return f"Row {self.lines[row]} ({quoted(' '.join(filled(self.rows[row])))})"


def cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def filled(row: Row) -> list[str]:
    return [text for text in row if text]


def check_cell_count(count: int) -> None:
    if count > MAX_FILE_CELLS:
        raise InputError(f"The table spans more than the limit of {MAX_FILE_CELLS:,} cells.")


def row_span(first: int, last: int) -> str:
    return f"row {first}" if first == last else f"rows {first} to {last}"
