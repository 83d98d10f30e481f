"""One method's answer, and several side by side."""

from collections.abc import Mapping
from typing import Literal, NotRequired, TypeAlias, TypedDict

from bayes_laplace.records.details import Details
from bayes_laplace.records.envelope import Envelope, InputRecord, PluginRecord
from bayes_laplace.records.numbers import Number

# The keys of a result that can have a Monte Carlo error.
Simulated: TypeAlias = Literal[
    "value",
    "standard_uncertainty",
    "expanded_uncertainty",
    "coverage_factor",
    "interval",
    "delta_standard",
    "delta_expanded",
    "delta_factor",
]
JcgmVerdict: TypeAlias = Literal["validated", "not validated", "inconclusive"]


class JcgmRecord(TypedDict):
    """The validation of JCGM 101, section 8."""

    verdict: JcgmVerdict
    digits: int
    tolerance: float
    difference_low: float
    difference_high: float


class DegreeRecord(TypedDict):
    """A degree of equivalence."""

    difference: Number  # None where leaving the laboratory out gave no value
    standard_uncertainty: Number
    expanded_uncertainty: Number
    coverage_factor: Number
    consistent: bool | None


class UnilateralRecord(DegreeRecord):
    laboratory: str
    within_tolerance: NotRequired[bool | None]


class Location(TypedDict):
    value: Number
    interval: list[float] | None


class ResultRecord(Location):
    method: str
    standard_uncertainty: Number
    expanded_uncertainty: Number
    coverage_factor: Number
    reference: str | None
    delta_standard: Number
    delta_expanded: Number
    delta_factor: Number
    infinite_standard_uncertainty: bool
    monte_carlo_errors: Mapping[Simulated, Number]
    jcgm: JcgmRecord | None
    flag: str | None
    unavailable: str | None
    notes: list[str]
    details: Details
    less_offset: NotRequired[Location]  # where the input has an offset
    degrees_of_equivalence: NotRequired[list[UnilateralRecord] | None]  # in a comparison


class AnswersOnInput(Envelope):
    """What the records of readings, of a comparison and of a formula share."""

    n: int
    p: float
    input: InputRecord
    stated: str | None  # the method whose result is to be quoted
    results: list[ResultRecord]
    methods: dict[str, str]  # each one's description
    plugins: NotRequired[dict[str, PluginRecord]]  # those of the methods that are the user's
