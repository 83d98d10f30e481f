"""Running one job, wherever that is: generate, analyse, summarise."""

import threading
from collections.abc import Generator, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace

from bayes_laplace.data_set import NO_SPREAD
from bayes_laplace.errors import InputError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.registry import CHECKS
from bayes_laplace.harness.generate.simulated import Simulated
from bayes_laplace.harness.paper.audit import run_paper
from bayes_laplace.harness.replications import as_table
from bayes_laplace.harness.running.finished import Finished
from bayes_laplace.plugins.source import describe_failure

# PyTensor cannot compile in two threads at once, and a Dask worker may have several.
_pymc_turn = threading.Lock()


@dataclass(frozen=True)
class Job:
    """Cells that differ in their reference alone, and so share their method's answers."""

    cells: tuple[Cell, ...]
    keep_replications: bool

    @property
    def effort(self) -> tuple[bool, int, int]:
        first = self.cells[0]
        return first.samples, first.data_sets, first.n

    def broken(self, reason: str, unanswered: int = 0) -> list[Finished]:
        return [Finished.broken(cell, reason, unanswered) for cell in self.cells]


Done = Generator[tuple[Job, list[Finished]], None, None]


def as_jobs(cells: Iterable[Cell], keep_replications: bool) -> list[Job]:
    """The slowest first, so that no worker is left alone with one at the end."""
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(cell.analysis, []).append(cell)
    jobs = [Job(tuple(group), keep_replications) for group in groups.values()]
    return sorted(jobs, key=lambda job: job.effort, reverse=True)


def run_job(job: Job) -> list[Finished]:
    try:
        with _pymc_turn if any(cell.samples for cell in job.cells) else nullcontext():
            return _run(job)
    except InputError as error:
        return job.broken(str(error))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in nutpie's Rust is no Exception
        return job.broken(describe_failure(error))


def _run(job: Job) -> list[Finished]:
    first = job.cells[0]
    if first.check not in CHECKS:
        return [Finished.of(run_paper(first))]
    check = CHECKS[first.check]
    data = check.data_sets(first)
    try:
        own = check.answers(first, first.candidate, data)
    except InputError as error:
        return job.broken(str(error), unanswered=max(first.data_sets, 1))
    return [_summarised(cell, data, own, keep=job.keep_replications) for cell in job.cells]


def _summarised(cell: Cell, data: Simulated, own: Replications, *, keep: bool) -> Finished:
    check = CHECKS[cell.check]
    tables = [own]
    # Readings that are all equal are no method's fault.
    unanswered = [row for row, why in own.estimates.failures.items() if why != NO_SPREAD]
    first = f" The first is the data set {data.name(min(unanswered))}." if unanswered else ""
    try:
        tables += [check.answers(cell, other, data) for other in cell.candidates[1:]]
        rows = check.summarise(cell, data, tables)
        complete = True
    except InputError as error:
        rows = Finished.broken(cell, str(error)).rows
        complete = False
    rows = [
        replace(
            row,
            unanswered=len(unanswered),
            note=row.note + first if row.note and row.failed else row.note,
        )
        for row in rows
    ]
    replications = as_table(cell, data, tables) if keep and cell.data_sets else None
    return Finished.of(rows, complete=complete, replications=replications)
