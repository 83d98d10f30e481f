"""The grid of a file, be it a workbook or text."""

from bisect import bisect_right
from dataclasses import replace

from bayes_laplace.errors import InputError
from bayes_laplace.reading.bytes.decoding import decode
from bayes_laplace.reading.grid.grid import Grid, row_span
from bayes_laplace.reading.grid.text.splitting import split_text
from bayes_laplace.reading.grid.workbooks import sheets
from bayes_laplace.reading.inputs import FileOptions


def read_grid(data: bytes, options: FileOptions) -> tuple[Grid, str | None]:
    """The grid without the rows to skip, and the name of its sheet if it has one."""
    skip = options.skip or 0
    if skip < 0:
        raise InputError(f"--skip takes the number of rows to pass over, which cannot be {skip}.")
    if sheets.is_workbook(data):
        grid, sheet = sheets.read_sheet(data, options.sheet)
        notes = grid.notes + _skipped(skip, last_row=max(grid.lines, default=0))
        first = bisect_right(grid.lines, skip)
        return replace(grid, rows=grid.rows[first:], lines=grid.lines[first:], notes=notes), sheet
    text, notes = decode(data, options.encoding)
    if options.sheet is not None:
        raise InputError("The file is text and has no sheets; leave out --sheet.")
    notes += _skipped(skip, last_row=text.rstrip().count("\n") + 1)
    grid = split_text(text, options)
    grid.notes += notes
    return grid, None


def _skipped(skip: int, *, last_row: int) -> list[str]:
    """The note on the rows passed over, if there are any; all of them is an error."""
    if not skip:
        return []
    if skip >= last_row:
        raise InputError(f"--skip {skip} leaves nothing to read: the last row is row {last_row}.")
    return [f"--skip left out {row_span(1, skip)}."]
