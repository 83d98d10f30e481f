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


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console, tenths = Console(stderr=True), set[int]()
    columns = "Cells", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=None)

        def advance(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if done and not tenths:
                tell(f"Resuming: {done} of {total} cells are saved from an earlier run.")
            elif not console.is_terminal and 10 * done // total not in tenths:
                tell(f"{done} of {total} cells done.")
            tenths.add(10 * done // total)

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
    json: options.Json = False,
) -> None:
    """Run a validation study and judge its claims."""
    from bayes_laplace.api.studies import run
    from bayes_laplace.harness.studies.study import DEFAULT_STUDY, Study, default_study

    if example:
        sys.stdout.write(DEFAULT_STUDY.read_text("utf-8"))
        return
    design = Study.from_file(study) if study else default_study()
    if seed is not None:
        design = design.model_copy(update={"seed": seed})
    try:
        with _progress() as progress, redirect_stdout(sys.stderr):
            validation = run(design, out, workers, scheduler, progress)
        deliver(context, validation._record(figures=True), json, out)
    except KeyboardInterrupt:
        tell("Interrupted. Finished cells are saved: the same command resumes.")
        raise
    if validation.failed:
        raise typer.Exit(1)
