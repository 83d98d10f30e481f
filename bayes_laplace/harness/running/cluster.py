"""Cells on a Dask cluster. Users' files travel inside the cells, so no folder is shared."""

import logging
import math
import os
import time
from collections.abc import Sequence
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.harness.running.execution import Done, Job, run_job
from bayes_laplace.plugins.source import describe_failure

_CONNECT_SECONDS = 10
_PATIENCE = "BAYES_LAPLACE_WORKER_WAIT"
_PATIENCE_SECONDS = 120
_REMINDER_SECONDS = 15
_CENSUS_SECONDS = 1
_POLL_SECONDS = 0.02
_RESUME = "Cells that were saved are kept, and the same command resumes the study."

# With no logging set up, Python writes warnings to standard error.
_log = logging.getLogger(__name__)


def _patience() -> float:
    text = os.environ.get(_PATIENCE) or _PATIENCE_SECONDS
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise InputError(f"{_PATIENCE} must be a number of seconds, not {text!r}.")
    return seconds


def _lost(address: str) -> InputError:
    return InputError(f"The scheduler {address} was lost: the same command resumes the study.")


def _wait_for_one(finishing: Any, client: Any, address: str, patience: float) -> None:
    """Until a cell is finished; for as long as it takes only while there are workers."""
    census = 0.0
    deserted = None
    reminders = 0
    while not finishing.has_ready():
        time.sleep(_POLL_SECONDS)
        if (now := time.monotonic()) < census:
            continue
        census = now + _CENSUS_SECONDS
        try:
            staffed = bool(client.nthreads())
        except Exception:
            raise _lost(address) from None
        if staffed:
            deserted = None
            reminders = 0
            continue
        deserted = now if deserted is None else deserted
        if (waited := now - deserted) >= patience:
            raise InputError(
                f"The scheduler {address} had no workers for {patience:g} s: start some, or set "
                f"{_PATIENCE} to wait longer. {_RESUME}"
            )
        if waited >= reminders * _REMINDER_SECONDS:
            reminders += 1
            _log.warning(
                "The scheduler %s has no workers: waiting up to %.0f s more for one.",
                address,
                patience - waited,
            )


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address

    def run(self, jobs: Sequence[Job]) -> Done:
        return _run(jobs, self._address)

    def close(self) -> None:
        pass


def _run(jobs: Sequence[Job], address: str) -> Done:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask distributed: install this package with its extra, [cluster]."
        ) from None
    patience = _patience()
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach the scheduler {address}: {describe_failure(error)}."
        ) from None
    with client:
        futures = {
            client.submit(run_job, job, pure=False, priority=-order): job
            for order, job in enumerate(jobs)
        }
        # Dask itself runs a cell again elsewhere if its worker dies.
        finishing = as_completed(futures, loop=client.loop)
        for _ in futures:
            _wait_for_one(finishing, client, address, patience)
            future = next(finishing)
            try:
                outcome = future.result()
            except Exception as error:
                if client.status != "running" or future.cancelled():
                    raise _lost(address) from None
                outcome = futures[future].broken(describe_failure(error))
            yield futures[future], outcome
