"""`bayes-laplace validate`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from typer import Argument, Option

from bayes_laplace.cli import options
from bayes_laplace.cli.output import deliver, tell
from bayes_laplace.report.formats import tidy


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console, tenths = Console(stderr=True), set[tuple[int, int]]()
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


def validate(
    context: typer.Context,
    study: Annotated[
        Path | None,
        Argument(
            metavar="[STUDY.toml]",
            help="Python files that it names are run.  [default: the paper's]",
        ),
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the report.")] = Path(
        "bayes-laplace-report"
    ),
    seed: Annotated[int | None, Option(min=0, help="A seed in place of the study's.")] = None,
    workers: Annotated[int | None, Option(help="Local processes.  [default: one a core]")] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    example: Annotated[
        bool, Option("--example", help="Print the default study's file and stop.")
    ] = False,
    strict: Annotated[
        bool, Option("--strict", help="Exit with 3 if a claim is inconclusive.")
    ] = False,
    data_sets: Annotated[
        Path | None,
        Option(metavar="FILE.csv", help="Write the data sets for other software, and stop."),
    ] = None,
    replay: Annotated[
        str | None, Option(metavar="NAME", help="Print one data set as CSV, and stop.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Run a validation study and judge its claims."""
    from bayes_laplace.api.studies import run, write_data_sets
    from bayes_laplace.harness.exchange import find_data_set, named_data_set
    from bayes_laplace.harness.studies.planning import plan
    from bayes_laplace.harness.studies.study import DEFAULT_STUDY, Study, default_study

    if example:
        sys.stdout.write(DEFAULT_STUDY.read_text("utf-8"))
        return
    design = Study.from_file(study) if study else default_study()
    if seed is not None:
        design = design.model_copy(update={"seed": seed})
    if data_sets:
        with redirect_stdout(sys.stderr):
            write_data_sets(design, data_sets)
        tell(f"Data sets: {data_sets}")
        return
    if replay:
        with redirect_stdout(sys.stderr):
            cells = plan(design)
            if design.until_decided and find_data_set(cells, replay) is None:
                cells = run(design, out, workers, scheduler, None).cells  # it is of a later look
            columns = named_data_set(cells, replay).columns
        lines = zip(*(x[0].tolist() for x in columns.values()), strict=True)
        sys.stdout.write(tidy.table([dict(zip(columns, line, strict=True)) for line in lines]))
        return
    try:
        with _progress() as progress, redirect_stdout(sys.stderr):
            validation = run(design, out, workers, scheduler, progress)
        deliver(
            context,
            validation._record(figures=True),
            json,
            out,
            attachments=validation._attachments(),
        )
    except KeyboardInterrupt:
        tell("Interrupted. Finished cells are saved: the same command resumes.")
        raise
    if validation.failed:
        raise typer.Exit(1)
    if strict and validation.inconclusive:
        raise typer.Exit(3)
