"""What the first step of a cell gives: data sets, and the truth behind each."""

import hashlib
import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats

READINGS = "x"


@dataclass(frozen=True)
class Simulated:
    columns: dict[str, Floats]  # each as (data set, n): readings, their u, or a formula's inputs
    truth: Floats  # the measurand of each data set
    parameters: dict[str, Floats] = field(default_factory=dict)  # all that was drawn from priors
    rare: "Simulated | None" = None  # see rare.py
    chances: Floats = field(default_factory=lambda: np.empty(0))  # that each rare one stands for
    tag: str = ""  # of the cell that drew them

    def __len__(self) -> int:
        return len(self.truth)

    def select(self, rows: NDArray[np.intp] | list[int]) -> "Simulated":
        return Simulated({name: x[rows] for name, x in self.columns.items()}, self.truth[rows])

    @cached_property
    def batch(self) -> str:
        """Names their content, to the digits that every platform computes alike."""
        digest = hashlib.sha256()
        for x in self.columns.values():
            with np.errstate(over="ignore"):
                digest.update(np.r_[x[0, 0], (x - x[0, 0]).ravel()].astype("<f4").tobytes())
        return self.tag + digest.hexdigest()[:6]

    def name(self, row: int) -> str:
        return f"{self.batch}-{row + 1}"

    @property
    def readings(self) -> Floats:
        return self.columns[READINGS]


def batch_of(name: str) -> tuple[str, int]:
    """The batch and the row in a data set's name; no batch if it is no such name."""
    match = re.fullmatch(r"(d[0-9a-f]{9})-([1-9][0-9]{0,9})", name.strip())
    return (match[1], int(match[2]) - 1) if match else ("", 0)
