"""What the commands that run a study share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from typer import Option

from bayes_laplace.cli.output import deliver, tell

if TYPE_CHECKING:
    from bayes_laplace.harness.studies.study import Study

DEFAULT_FOLDER = Path("bayes-laplace-report")
Folder = Annotated[Path, Option(metavar="DIR", help="The folder for the report.")]
Workers = Annotated[int | None, Option(help="Local processes.  [default: one a core]")]


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True)
    tenths = set[tuple[int, int]]()
    columns = "Cells", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=None)

        def advance(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if done and not tenths:
                tell(f"Resuming: {done} of {total} cells are saved from an earlier run.")
            elif not console.is_terminal and (total, 10 * done // total) not in tenths:
                tell(f"{done} of {total} cells done.")
            tenths.add((total, 10 * done // total))

        yield advance


def run_and_report(
    context: typer.Context,
    design: "Study",
    *,
    out: Path,
    workers: int | None,
    scheduler: str | None = None,
    json: bool,
    docx: bool,
    strict: bool,
) -> None:
    """Exits with 1 if a claim fails, and under `strict` with 3 if one is inconclusive."""
    from bayes_laplace.api.studies import run

    try:
        with _progress() as progress, redirect_stdout(sys.stderr):
            validation = run(
                design, folder=out, workers=workers, scheduler=scheduler, progress=progress
            )
        record = validation._record(figures=True)
        attachments = validation._attachments()
        deliver(context, record, json, out, docx, attachments=attachments)
    except KeyboardInterrupt:
        tell("Interrupted. Finished cells are saved: the same command resumes.")
        raise
    if validation.failed:
        raise typer.Exit(1)
    if strict and validation.inconclusive:
        raise typer.Exit(3)
