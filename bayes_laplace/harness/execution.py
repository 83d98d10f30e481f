"""Running one cell, wherever that is."""

import threading
from collections.abc import Callable
from contextlib import nullcontext

from bayes_laplace.arrays import Record
from bayes_laplace.errors import InputError
from bayes_laplace.files import plain
from bayes_laplace.harness.cells import Cell, Row
from bayes_laplace.harness.checks.agreement import run_agreement
from bayes_laplace.harness.checks.calibration import run_calibration
from bayes_laplace.harness.checks.consensus import run_consensus
from bayes_laplace.harness.checks.coverage import run_coverage
from bayes_laplace.harness.checks.propagation import run_propagation
from bayes_laplace.harness.paper.audit import run_paper
from bayes_laplace.methods.plugin_file import describe_failure
from bayes_laplace.provenance import versions

_CHECKS: dict[str, Callable[[Cell], list[Row]]] = {
    "agreement": run_agreement,
    "coverage": run_coverage,
    "calibration": run_calibration,
    "consensus": run_consensus,
    "propagation": run_propagation,
    "paper": run_paper,
}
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


def run_cell(cell: Cell) -> Record:
    try:
        with _pymc_turn if cell.uses_pymc else nullcontext():
            return _outcome(_CHECKS[cell.check](cell), complete=True)
    except InputError as error:
        return failed_outcome(cell, str(error))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in nutpie's Rust is no Exception
        return failed_outcome(cell, describe_failure(error))
