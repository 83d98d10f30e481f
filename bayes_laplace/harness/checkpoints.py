"""Finished cells on disk, one file each, named by a hash of all that decides their numbers."""

import json
from pathlib import Path

from bayes_laplace.arrays import Record
from bayes_laplace.files import to_json, write_together
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import Row

FORMAT = 1


class Checkpoints:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def _path(self, cell: Cell) -> Path | None:
        return self._folder / f"{cell.key}.json" if self._folder and cell.can_be_saved else None

    def load(self, cell: Cell) -> Record | None:
        """None for a file that is missing or damaged: the cell is then run again."""
        if (path := self._path(cell)) is None:
            return None
        try:
            saved = json.loads(path.read_bytes())
            outcome: Record = saved["outcome"]
            whole = all(map(Row.from_dict, outcome["rows"])) and outcome["versions"]
            return (
                outcome
                if whole and (saved["format"], saved["cell"]) == (FORMAT, cell.identity)
                else None
            )
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, cell: Cell, outcome: Record) -> None:
        if outcome["complete"] and (path := self._path(cell)):
            saved = {"format": FORMAT, "cell": cell.identity, "outcome": outcome}
            write_together({path: to_json(saved).encode()})
