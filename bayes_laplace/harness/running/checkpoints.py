"""Finished cells on disk, one file each, named by a hash of all that decides their numbers."""

import json
from collections.abc import Sequence
from pathlib import Path

from bayes_laplace.arrays import Record
from bayes_laplace.files import to_json, write_together
from bayes_laplace.harness.cells import REVISION, Cell
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.running.migration import first_release_serves
from bayes_laplace.harness.studies.claims import Claim

FORMAT = 1


class Checkpoints:
    def __init__(self, folder: Path | None, claims: Sequence[Claim]) -> None:
        self._folder, self._claims = folder, claims

    def _path(self, cell: Cell) -> Path | None:
        return self._folder / f"{cell.key}.json" if self._folder and cell.can_be_saved else None

    def load(self, cell: Cell) -> Record | None:
        """None for a file that is missing or damaged: the cell is then run again."""
        if (path := self._path(cell)) is None:
            return None
        try:
            saved = json.loads(path.read_bytes())
            outcome: Record = saved["outcome"]
            rows = list(map(Row.from_dict, outcome["rows"]))
            same = (saved["format"], saved["cell"]) == (FORMAT, cell.identity)
            current = outcome.get("revision") == REVISION or (
                "revision" not in outcome and first_release_serves(cell, rows, self._claims)
            )
            return outcome if same and current and rows and outcome["versions"] else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, cell: Cell, outcome: Record) -> None:
        if outcome["complete"] and (path := self._path(cell)):
            saved = {"format": FORMAT, "cell": cell.identity, "outcome": outcome}
            write_together({path: to_json(saved).encode()})
