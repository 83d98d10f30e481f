"""What a workbook will take up once loaded, added up as its cells go by."""

from collections import Counter
from dataclasses import dataclass, field

from bayes_laplace.errors import InputError
from bayes_laplace.limits import MAX_FILE_CELLS, MAX_WORKBOOK_CHARACTERS


@dataclass
class Extent:
    """calamine fills each sheet's rectangle out to the farthest cell, however empty it is.

    It also copies a shared or repeated text into every cell that shows it.
    """

    rows: int = 0
    columns: int = 0
    held: int = 0  # the cells of earlier sheets that stay in memory
    characters: int = 0
    shared_lengths: list[int] = field(default_factory=list)
    shared_uses: Counter[int] = field(default_factory=Counter)

    def new_sheet(self, *, loaded_together: bool) -> None:
        self.held += self.rows * self.columns if loaded_together else 0
        self.rows = self.columns = 0

    def reach(self, row: int, column: int) -> None:
        """There is a cell with content here, counting from 1."""
        if row > self.rows or column > self.columns:
            self.rows, self.columns = max(row, self.rows), max(column, self.columns)
            if self.held + self.rows * self.columns > MAX_FILE_CELLS:
                raise InputError(
                    f"A sheet reaches row {self.rows:,} and column {self.columns:,}, which takes "
                    f"the workbook past the limit of {MAX_FILE_CELLS:,} cells; delete any stray "
                    "cells far from the table, or save the table as CSV."
                )

    def check_text(self) -> None:
        shared = sum(length * self.shared_uses[at] for at, length in enumerate(self.shared_lengths))
        if self.characters + shared > MAX_WORKBOOK_CHARACTERS:
            raise InputError(
                f"The workbook's cells hold more than the limit of {MAX_WORKBOOK_CHARACTERS:,} "
                "characters."
            )


def check_reserved(count: int) -> None:
    """calamine reserves room for as many cells or texts as a file says that it has."""
    if count > MAX_FILE_CELLS:
        raise InputError(
            f"The workbook says that it has more than the limit of {MAX_FILE_CELLS:,} cells."
        )
