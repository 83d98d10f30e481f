"""Running a whole study: saved cells are reused, the rest are run, and claims are judged."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from bayes_laplace.arrays import Record
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.outcome import Outcome
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.running.checkpoints import Checkpoints
from bayes_laplace.harness.running.cluster import run_on_cluster
from bayes_laplace.harness.running.local import run_here, run_in_processes
from bayes_laplace.harness.studies.study import Study
from bayes_laplace.harness.verdicts.judging import Judgement

Progress = Callable[[int, int], None]  # cells done, and in all


def run_study(
    study: Study,
    cells: list[Cell],
    folder: Path | None,
    workers: int,
    scheduler: str | None,
    progress: Progress | None,
) -> Outcome:
    saved = Checkpoints(folder and folder / "cells", study.claims)
    outcomes: dict[int, Record | None] = {id(cell): saved.load(cell) for cell in cells}
    # The slowest first, so that no worker is left alone with one at the end.
    waiting = sorted(
        (cell for cell in cells if outcomes[id(cell)] is None),
        key=lambda cell: (cell.samples, cell.data_sets, cell.n),
        reverse=True,
    )
    reused, show = len(cells) - len(waiting), progress or (lambda done, total: None)
    show(reused, len(cells))
    if scheduler and waiting:
        finished = run_on_cluster(waiting, scheduler)
    else:
        finished = run_here(waiting) if workers == 1 else run_in_processes(waiting, workers)
    with closing(finished):
        for done, (cell, outcome) in enumerate(finished, reused + 1):
            saved.save(cell, outcome)
            outcomes[id(cell)] = outcome
            show(done, len(cells))

    complete = [outcome for outcome in outcomes.values() if outcome]
    rows = [Row.from_dict(row) for outcome in complete for row in outcome["rows"]]
    judgement = Judgement(study.claims, rows, study.false_alarm_rate)
    rows, verdicts, level = judgement.rows_with_bands(), judgement.verdicts(), judgement.level
    software = list({str(o["versions"]): o["versions"] for o in complete}.values())
    return Outcome(study, cells, rows, verdicts, level, reused, software)
