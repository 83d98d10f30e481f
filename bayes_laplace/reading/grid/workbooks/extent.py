"""What a workbook will take up once loaded, added up as its cells go by."""

from collections import Counter
from dataclasses import dataclass, field

from bayes_laplace.errors import InputError
from bayes_laplace.limits import (
    MAX_CELLS_PER_FILLED_CELL,
    MAX_FILE_CELLS,
    UNPACKED_BYTES,
    WORKBOOK_CELLS,
    WORKBOOK_CHARACTERS,
)

_REMEDY = "delete any stray cells far from the table, or save the table as CSV."


@dataclass
class Extent:
    """calamine fills each sheet's rectangle out to the farthest cell, however empty it is.

    It also copies a shared or repeated text into every cell that shows it. Each method raises
    InputError as soon as it is known that the workbook passes a limit.
    """

    file_bytes: int
    rows: int = 0  # of the present sheet, as `columns`
    columns: int = 0
    held: int = 0  # the cells of earlier sheets that stay in memory
    most_held: int = 0  # the most cells in memory at one time
    farthest: tuple[int, int] = (0, 0)  # the rows and columns of the largest sheet
    filled: int = 0  # in all sheets; a run that the file writes as one repeated cell counts once
    characters: int = 0  # in cells that hold their own text
    shared_lengths: list[int] = field(default_factory=list)  # of each shared text
    shared_uses: Counter[int] = field(default_factory=Counter)  # by its index

    def new_sheet(self, *, loaded_together: bool) -> None:
        if loaded_together:
            self.held += self.rows * self.columns
        self.rows = self.columns = 0

    def reach(self, row: int, column: int) -> None:
        """There is a cell with content here, counting from 1."""
        self.filled += 1
        if row <= self.rows and column <= self.columns:
            return
        self.rows = max(row, self.rows)
        self.columns = max(column, self.columns)
        cells = self.rows * self.columns
        if cells > self.farthest[0] * self.farthest[1]:
            self.farthest = self.rows, self.columns
        self.most_held = max(self.most_held, self.held + cells)
        if self.most_held > WORKBOOK_CELLS.allowed(self.file_bytes):
            raise InputError(
                f"{self._largest_sheet}, which takes the workbook past "
                f"{WORKBOOK_CELLS.described(self.file_bytes)}; {_REMEDY}"
            )

    @property
    def _largest_sheet(self) -> str:
        rows, columns = self.farthest
        return f"A sheet reaches row {rows:,} and column {columns:,}"

    def check_unpacked(self, size: int) -> None:
        if size > UNPACKED_BYTES.allowed(self.file_bytes):
            raise InputError(
                f"The workbook unpacks to more than {UNPACKED_BYTES.described(self.file_bytes)}."
            )

    def check_totals(self) -> None:
        """What can be judged only when every sheet has gone by."""
        if self.most_held > max(WORKBOOK_CELLS.always, MAX_CELLS_PER_FILLED_CELL * self.filled):
            raise InputError(
                f"{self._largest_sheet}, though the workbook fills only {self.filled:,} cells and "
                f"the limit is {MAX_CELLS_PER_FILLED_CELL} for each of those; {_REMEDY}"
            )
        # A shared text is loaded even if no cell shows it.
        shared = sum(
            length * max(self.shared_uses[at], 1) for at, length in enumerate(self.shared_lengths)
        )
        if self.characters + shared > WORKBOOK_CHARACTERS.allowed(self.file_bytes):
            raise InputError(
                "The workbook's cells hold more than "
                f"{WORKBOOK_CHARACTERS.described(self.file_bytes)}."
            )


def check_reserved(count: int) -> None:
    """calamine reserves room for as many cells or texts as a file says that it has."""
    if count > MAX_FILE_CELLS:
        raise InputError(
            f"The workbook says that it has more than the limit of {MAX_FILE_CELLS:,} cells."
        )
