"""Running one cell, wherever that is."""

import threading
from contextlib import nullcontext

from bayes_laplace.arrays import Record
from bayes_laplace.errors import InputError
from bayes_laplace.files import plain
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.registry import CHECKS
from bayes_laplace.harness.paper.audit import run_paper
from bayes_laplace.harness.rows import Row
from bayes_laplace.methods.plugin_file import describe_failure
from bayes_laplace.provenance import versions

# PyTensor cannot compile in two threads at once, and a Dask worker may have several.
_pymc_turn = threading.Lock()


def _outcome(rows: list[Row], complete: bool) -> Record:
    """In JSON's types, so that a fresh cell and a saved one are the same."""
    rows_as_saved = plain([row.to_dict() for row in rows])
    return {"rows": rows_as_saved, "versions": versions(), "complete": complete}


def failed_outcome(cell: Cell, reason: str) -> Record:
    """Such a cell is not saved, so it runs again next time."""
    row = cell.row("error", note=reason, trials=cell.data_sets, failed=cell.data_sets)
    return _outcome([row], complete=False)


def _rows(cell: Cell) -> list[Row]:
    if cell.check not in CHECKS:
        return run_paper(cell)
    check = CHECKS[cell.check]
    data = check.generate(cell)
    tables = [check.analyse(cell, candidate, data) for candidate in cell.candidates]
    return check.summarise(cell, data, tables)


def run_cell(cell: Cell) -> Record:
    try:
        with _pymc_turn if cell.samples else nullcontext():
            return _outcome(_rows(cell), complete=True)
    except InputError as error:
        return failed_outcome(cell, str(error))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in nutpie's Rust is no Exception
        return failed_outcome(cell, describe_failure(error))
