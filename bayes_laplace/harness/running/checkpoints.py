"""Finished cells on disk, one file each, named by a hash of all that decides their numbers."""

import json
from pathlib import Path

from bayes_laplace.files import write_together
from bayes_laplace.harness.cells import REVISION, Cell
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.running.finished import Finished
from bayes_laplace.harness.running.migration import still_serves
from bayes_laplace.harness.studies.study import Study
from bayes_laplace.records.as_json import to_json

FORMAT = 1


class Checkpoints:
    def __init__(self, folder: Path | None, study: Study) -> None:
        self._folder = folder
        self._study = study

    def _path(self, cell: Cell) -> Path | None:
        return self._folder / f"{cell.key}.json" if self._folder and cell.can_be_saved else None

    def load(self, cell: Cell) -> Finished | None:
        """None for a file that is missing or damaged: the cell is then run again."""
        if (path := self._path(cell)) is None:
            return None
        try:
            saved = json.loads(path.read_bytes())
            outcome = saved["outcome"]
            replications = None
            rows = list(map(Row.from_dict, outcome["rows"]))
            same = (saved["format"], saved["cell"]) == (FORMAT, cell.identity)
            current = still_serves(outcome.get("revision", 1), cell, rows, self._study.claims)
            if not (same and current and rows and outcome["versions"]):
                return None
            if self._study.keep_replications and cell.data_sets and cell.check != "paper":
                import pandas

                replications = pandas.read_parquet(path.with_suffix(".parquet"))
            return Finished(rows, outcome["versions"], replications=replications)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, cell: Cell, finished: Finished) -> None:
        if not (finished.complete and (path := self._path(cell))):
            return
        rows = list(map(vars, finished.rows))
        outcome = {
            "rows": rows,
            "versions": finished.software,
            "complete": True,
            "revision": REVISION,
        }
        files = {
            path: to_json({"format": FORMAT, "cell": cell.identity, "outcome": outcome}).encode()
        }
        if finished.replications is not None:
            files[path.with_suffix(".parquet")] = finished.replications.to_parquet()
        write_together(files)
