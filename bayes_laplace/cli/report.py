"""`bayes-laplace report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bayes_laplace.cli.output import save, working
from bayes_laplace.report.stored import redraw


def report(
    results: Annotated[Path, Argument(metavar="RESULTS.json", help="From --out or --json.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="[default: the file's folder]")] = None,
) -> None:
    """Draw a report again from its results, without recomputing."""
    results = results / "results.json" if results.is_dir() else results
    with working(out):
        files = redraw(results)
    folder = out or results.parent
    if folder.resolve() == results.parent.resolve():
        del files["results.json"]  # the one file that cannot be made again stays untouched
    save(files, folder)
