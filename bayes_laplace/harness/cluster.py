"""Cells on a Dask cluster. Users' files travel inside the cells, so no folder is shared."""

from collections.abc import Sequence

from bayes_laplace.errors import InputError
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.execution import failed_outcome, run_cell
from bayes_laplace.harness.local import Finished
from bayes_laplace.methods.plugin_file import describe_failure

_CONNECT_SECONDS = 10


def run_on_cluster(cells: Sequence[Cell], address: str) -> Finished:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask distributed: install this package with its extra, [cluster]."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach the scheduler {address}: {describe_failure(error)}."
        ) from None
    with client:
        futures = {
            client.submit(run_cell, cell, pure=False, priority=-order): cell
            for order, cell in enumerate(cells)
        }
        # Dask itself runs a cell again elsewhere if its worker dies.
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                if client.status != "running" or future.cancelled():
                    raise InputError(
                        f"The scheduler {address} was lost: the same command resumes the study."
                    ) from None
                outcome = failed_outcome(futures[future], describe_failure(error))
            yield futures[future], outcome
