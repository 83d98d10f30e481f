"""The records of `consensus`: one comparison, or one for each group of a file."""

from typing import Literal, NotRequired, TypedDict

from bayes_laplace.records.envelope import Envelope
from bayes_laplace.records.numbers import Number
from bayes_laplace.records.result import AnswersOnInput, DegreeRecord


class LaboratoryRecord(TypedDict):
    laboratory: str
    value: float
    value_less_offset: float
    standard_uncertainty: Number
    degrees_of_freedom: Number
    included: bool


class BilateralRecord(DegreeRecord):
    laboratory: str
    other: str


class ConsistencyRecord(TypedDict):
    """The χ² test of results about their weighted mean."""

    chi_squared: Number
    degrees_of_freedom: int
    p_value: float
    birge_ratio: Number


class ConsensusRecord(AnswersOnInput):
    kind: Literal["consensus"]
    seed: int | None
    tolerance: float | None
    laboratories: list[LaboratoryRecord]
    without_value: NotRequired[list[str]]
    consistency: NotRequired[ConsistencyRecord | None]
    bilateral: list[BilateralRecord]


class ConsensusGroupsRecord(Envelope):
    kind: Literal["consensus-groups"]
    refused: list[str]
    groups: list[ConsensusRecord]
