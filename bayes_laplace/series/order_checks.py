"""The checks of a data set's order, made once for all the methods and warnings that need them."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.data_set import DataSet
from bayes_laplace.series.examination import Examination, examine
from bayes_laplace.series.findings import Finding, NoValue
from bayes_laplace.series.sorting import hides_order, is_sorted


@dataclass(frozen=True)
class OrderChecks:
    """Sorted readings look like a perfect drift, so nothing is concluded from their order.

    Arrays have the shape (data sets,). `finding` and `no_value` are of the first data set.
    """

    examination: Examination
    sorted: NDArray[np.bool_]

    @property
    def dependent(self) -> NDArray[np.bool_]:
        return self.examination.dependent & ~self.sorted

    @property
    def finding(self) -> Finding | None:
        return None if self.sorted[0] else self.examination.finding()

    @property
    def no_value(self) -> NoValue | None:
        return None if self.sorted[0] else self.examination.no_value()


_CHECKED: WeakKeyDictionary[DataSet, OrderChecks] = WeakKeyDictionary()


def check_order(samples: DataSet) -> OrderChecks:
    """Kept while the data set lives, since a million readings take a second."""
    if samples not in _CHECKED:
        examination = examine(samples.readings)
        # Sorting sways no choice where nothing was found, so a batch is spared most of the work.
        suspect = examination.dependent.copy()
        suspect[0] = True
        monotone = np.zeros(samples.count, dtype=bool)
        monotone[suspect] = [is_sorted(row) for row in samples.readings[suspect]]
        hidden = monotone.copy()
        hidden[monotone] = [hides_order(row) for row in samples.readings[monotone]]
        _CHECKED[samples] = OrderChecks(examination.with_drift(monotone & ~hidden), hidden)
    return _CHECKED[samples]
