"""What the first step of a cell gives: data sets, and the truth behind each."""

from dataclasses import dataclass, field

from bayes_laplace.arrays import Floats

READINGS = "x"


@dataclass(frozen=True)
class DataSets:
    columns: dict[str, Floats]  # each as (data set, n): readings, their u, or a formula's inputs
    truth: Floats  # the measurand of each data set
    parameters: dict[str, Floats] = field(default_factory=dict)  # all that was drawn from priors

    def __len__(self) -> int:
        return len(self.truth)

    @property
    def readings(self) -> Floats:
        return self.columns[READINGS]
