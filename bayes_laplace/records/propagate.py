"""The records of `propagate`: one formula, or several of the same rows."""

from collections.abc import Sequence
from typing import Literal, NotRequired

from bayes_laplace.records.covariance import CovarianceRecord, MacRecord
from bayes_laplace.records.envelope import Envelope, InputRecord
from bayes_laplace.records.numbers import Vector
from bayes_laplace.records.result import AnswersOnInput


class PropagateRecord(AnswersOnInput):
    kind: Literal["propagate"]
    model: str
    constant: float
    weighted: list[str]  # the names of those columns
    columns: dict[str, InputRecord]
    medians: MacRecord
    means: CovarianceRecord
    curves: NotRequired[dict[str, Vector]]  # the columns, thinned, where figures were asked for


class FormulasRecord(Envelope):
    kind: Literal["formulas"]
    n: int
    p: float
    models: Sequence[str]
    formulas: list[PropagateRecord]
    correlations: dict[str, CovarianceRecord]  # of the results, by way
