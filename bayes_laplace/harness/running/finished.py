"""What running a cell gives."""

from dataclasses import dataclass, field
from typing import Any

from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import Row
from bayes_laplace.provenance import versions
from bayes_laplace.records.as_json import plain


@dataclass(frozen=True)
class Finished:
    rows: list[Row]
    software: dict[str, str] = field(default_factory=versions)
    complete: bool = True  # or else it is not saved, so that it runs again next time
    replications: Any = None  # a pandas table, where the study keeps them

    @classmethod
    def of(cls, rows: list[Row], *, complete: bool = True, replications: Any = None) -> "Finished":
        """By way of JSON's types, so that a fresh cell and a saved one are the same."""
        saved = [Row.from_dict(plain(vars(row))) for row in rows]
        return cls(saved, complete=complete, replications=replications)

    @classmethod
    def broken(cls, cell: Cell, reason: str, unanswered: int = 0) -> "Finished":
        counts = {"trials": cell.data_sets, "failed": cell.data_sets, "unanswered": unanswered}
        return cls.of([cell.row("error", note=reason, **counts)], complete=False)
