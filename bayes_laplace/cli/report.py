"""`bayes-laplace report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bayes_laplace.cli.output import save, working
from bayes_laplace.errors import InputError
from bayes_laplace.report.stored import redraw
from bayes_laplace.report.writing import RESULTS


def report(
    results: Annotated[Path, Argument(metavar="RESULTS.json", help="From --out or --json.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="[default: the file's folder]")] = None,
) -> None:
    """Draw a report again from its results, without recomputing."""
    results = results / RESULTS if results.is_dir() else results
    with working(out):
        files = redraw(results)
    folder = out or results.parent
    if folder.resolve() == results.parent.resolve():
        own = folder / RESULTS
        if not out and own.is_file() and own.read_bytes() != results.read_bytes():
            raise InputError(f"{own} is of another run: choose the report's folder with --out.")
        if results.name == RESULTS:
            del files[RESULTS]  # the one file that cannot be made again stays untouched
    save(files, folder, keep_results=False)
