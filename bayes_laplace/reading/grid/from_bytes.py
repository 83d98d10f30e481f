"""The grid of a file, be it a workbook or text."""

from bayes_laplace.errors import InputError
from bayes_laplace.reading.bytes.decoding import decode
from bayes_laplace.reading.grid.grid import Grid
from bayes_laplace.reading.grid.text.splitting import split_text
from bayes_laplace.reading.grid.workbooks import sheets
from bayes_laplace.reading.inputs import FileOptions


def read_grid(data: bytes, options: FileOptions) -> tuple[Grid, str | None]:
    """The grid, and the name of its sheet if it has one."""
    if sheets.is_workbook(data):
        return sheets.read_sheet(data, options.sheet)
    text, notes = decode(data, options.encoding)
    if options.sheet is not None:
        raise InputError("The file is text and has no sheets; leave out --sheet.")
    grid = split_text(text, options)
    grid.notes += notes
    return grid, None
