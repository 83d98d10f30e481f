"""Running one cell, wherever that is."""

import threading
from contextlib import nullcontext
from dataclasses import replace

from bayes_laplace.arrays import Record
from bayes_laplace.distributions.samples import NO_SPREAD
from bayes_laplace.errors import InputError
from bayes_laplace.files import plain
from bayes_laplace.harness.cells import REVISION, Cell
from bayes_laplace.harness.checks.registry import CHECKS
from bayes_laplace.harness.paper.audit import run_paper
from bayes_laplace.harness.rows import Row
from bayes_laplace.plugins.source import describe_failure
from bayes_laplace.provenance import versions

# PyTensor cannot compile in two threads at once, and a Dask worker may have several.
_pymc_turn = threading.Lock()


def _outcome(rows: list[Row], complete: bool) -> Record:
    """In JSON's types, so that a fresh cell and a saved one are the same."""
    rows_as_saved = plain([vars(row) for row in rows])
    return {
        "rows": rows_as_saved,
        "versions": versions(),
        "complete": complete,
        "revision": REVISION,
    }


def failed_outcome(cell: Cell, reason: str, unanswered: int = 0) -> Record:
    """Such a cell is not saved, so it runs again next time."""
    counts = {"trials": cell.data_sets, "failed": cell.data_sets, "unanswered": unanswered}
    row = cell.row("error", note=reason, **counts)
    return _outcome([row], complete=False)


def _outcome_of(cell: Cell) -> Record:
    if cell.check not in CHECKS:
        return _outcome(run_paper(cell), complete=True)
    check = CHECKS[cell.check]
    data = check.generate(cell)
    try:
        own = check.analyse(cell, cell.candidate, data)
    except InputError as error:
        return failed_outcome(cell, str(error), unanswered=max(cell.data_sets, 1))
    # Readings that are all equal are no method's fault.
    unanswered = sum(reason != NO_SPREAD for reason in own.estimates.failures.values())
    try:
        tables = [own, *(check.analyse(cell, other, data) for other in cell.candidates[1:])]
        rows = check.summarise(cell, data, tables)
    except InputError as error:
        return failed_outcome(cell, str(error), unanswered)
    return _outcome([replace(row, unanswered=unanswered) for row in rows], complete=True)


def run_cell(cell: Cell) -> Record:
    try:
        with _pymc_turn if cell.samples else nullcontext():
            return _outcome_of(cell)
    except InputError as error:
        return failed_outcome(cell, str(error))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in nutpie's Rust is no Exception
        return failed_outcome(cell, describe_failure(error))
