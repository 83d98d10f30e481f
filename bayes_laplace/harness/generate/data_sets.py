"""What the first step of a cell gives: data sets, and the truth behind each."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats

READINGS = "x"


@dataclass(frozen=True)
class DataSets:
    columns: dict[str, Floats]  # each as (data set, n): readings, their u, or a formula's inputs
    truth: Floats  # the measurand of each data set
    parameters: dict[str, Floats] = field(default_factory=dict)  # all that was drawn from priors
    rare: "DataSets | None" = None  # see rare.py
    chances: Floats = field(default_factory=lambda: np.empty(0))  # that each rare one stands for

    def __len__(self) -> int:
        return len(self.truth)

    def select(self, rows: NDArray[np.intp]) -> "DataSets":
        return DataSets({name: x[rows] for name, x in self.columns.items()}, self.truth[rows])

    @property
    def readings(self) -> Floats:
        return self.columns[READINGS]
