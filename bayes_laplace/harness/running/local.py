"""Cells on this machine's cores, in fresh processes: nothing relies on fork."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from bayes_laplace.arrays import Record
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.running.execution import failed_outcome, run_cell
from bayes_laplace.plugins.source import describe_failure

Finished = Generator[tuple[Cell, Record], None, None]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_IDLE_SECONDS = 300


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # what a user's method prints must not spoil --json
    if os.getppid() == parent:  # not so behind a Windows launcher, where workers time out
        threading.Thread(target=watch, daemon=True).start()


def run_here(cells: Sequence[Cell]) -> Finished:
    for cell in cells:
        yield cell, run_cell(cell)


def run_in_processes(cells: Sequence[Cell], workers: int) -> Finished:
    pending = deque(cells)
    while pending:
        suspects: list[Cell] = []
        yield from _until_broken(pending, min(workers, len(pending)), suspects)
        # A worker died. Each cell that was under way runs alone, to find the one at fault.
        for cell in suspects:
            guilty: list[Cell] = []
            yield from _until_broken(deque([cell]), 1, guilty)
            if guilty:
                yield cell, failed_outcome(cell, "The process that ran it crashed or was killed.")


def _until_broken(pending: deque[Cell], workers: int, suspects: list[Cell]) -> Finished:
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        workers,
        timeout=_IDLE_SECONDS,
        initializer=_start_worker,
        initargs=(os.getpid(),),
        env=_ONE_THREAD,
    )
    running: dict[Future[Record], Cell] = {}
    try:
        while running or (pending and not suspects):
            while pending and not suspects and len(running) <= workers:
                cell = pending.popleft()
                try:
                    running[pool.submit(run_cell, cell)] = cell
                except BrokenExecutor:
                    suspects.append(cell)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                cell, error = running.pop(future), future.exception()
                if isinstance(error, BrokenExecutor):
                    suspects.append(cell)
                else:
                    yield (
                        cell,
                        failed_outcome(cell, describe_failure(error)) if error else future.result(),
                    )
    finally:
        pool.shutdown(kill_workers=bool(running))
