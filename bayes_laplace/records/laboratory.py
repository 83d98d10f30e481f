"""Type B budgets and decisions, which `evaluate` adds when asked; and `difference`."""

from typing import Literal, NotRequired, TypedDict

from bayes_laplace.records.assumptions import Assumptions
from bayes_laplace.records.envelope import InputRecord
from bayes_laplace.records.numbers import Number, Vector
from bayes_laplace.records.result import AnswersOnInput, ResultRecord


class BudgetLine(TypedDict):
    name: str
    distribution: str
    correction: float
    standard_uncertainty: Number
    degrees_of_freedom: Number  # None is infinite
    share: Number  # of u²


class TypeBRecord(TypedDict):
    method: str
    lines: list[BudgetLine]
    approximations: list[ResultRecord]


class Origin(TypedDict):
    """What a decision came from."""

    method: NotRequired[str]
    priors: NotRequired[str]  # where the method is a built-in posterior


class LimitsRecord(Origin):
    lower: float | None
    upper: float | None
    less_offset: list[float | None]


class ToleranceRecord(LimitsRecord):
    content: float


class ConformityRecord(Origin):
    limits: list[str | None]  # decimal numbers, with every digit
    less_offset: list[float | None]
    probability: float
    below: float
    above: float
    effective_draws: NotRequired[float]  # these three where the probabilities are from draws
    probability_error: NotRequired[Number]  # None where the probability is only a bound
    bounded: NotRequired[dict[str, str]]  # "at least" or "at most", for each that is only a bound


class PlanRecord(Origin):
    target: float
    readings: int  # that meet it with probability p
    for_even_chance: int


class DecisionsRecord(TypedDict):
    method: str | None  # of the bound and of conformity
    unavailable: list[str]
    bound: NotRequired[LimitsRecord]
    conformity: NotRequired[ConformityRecord]
    next_reading: NotRequired[LimitsRecord]
    tolerance_limits: NotRequired[ToleranceRecord]
    readings_needed: NotRequired[PlanRecord]


class Density(TypedDict):
    """Of the measurand, less the input's offset."""

    x: Vector
    density: Vector


class DifferenceRecord(AnswersOnInput):
    """`n` counts both series. `input` is the first one's, with the difference's offset."""

    kind: Literal["difference"]
    seed: int | None
    names: list[str]
    series: list[InputRecord]
    assumptions: NotRequired[list[Assumptions]]  # of each series
    resolution: NotRequired[float]
    densities: NotRequired[dict[str, Density]]  # by method, where figures were asked for
