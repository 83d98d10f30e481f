"""The figures that a study finds, one to a row."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import cast

from bayes_laplace.arrays import Record
from bayes_laplace.records.study import RowRecord


@dataclass(frozen=True)
class Row:
    """One figure. `error` is its Monte Carlo standard error: 0 if exact, NaN if unknown."""

    check: str
    method: str
    n: int
    quantity: str
    reference: str | None = None
    population: str | None = None
    p: float | None = None
    value: float = math.nan
    error: float = math.nan
    reference_value: float = math.nan
    delta: float = math.nan  # per cent; for a coverage, percentage points from p
    delta_error: float = math.nan
    basis: str | None = None
    trials: int = 0  # trials or data sets
    look: int = 0  # how often its cell was enlarged to decide a claim
    failed: int = 0
    flagged: int = 0
    unanswered: int = 0  # of those that failed, the ones that the method itself did not answer
    note: str | None = None
    details: Record = field(default_factory=dict)
    evidence: Record = field(default_factory=dict)  # what its intervals are made from

    @classmethod
    def from_dict(cls, record: Record) -> "Row":
        numbers = ("value", "error", "reference_value", "delta", "delta_error")
        undefined: Record = {key: math.nan for key in numbers if record[key] is None}
        return cls(**{**record, **undefined})

    def to_dict(self) -> RowRecord:
        """As results files hold it."""
        return cast(RowRecord, {k: value for k, value in vars(self).items() if k != "evidence"})


def commonest(*reasons: dict[int, str]) -> str | None:
    """The two commonest reasons of each kind."""
    found = (reason for kind in reasons for reason, _ in Counter(kind.values()).most_common(2))
    return " ".join(found) or None
