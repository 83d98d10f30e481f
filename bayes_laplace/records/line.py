"""The record of `line`. Its `results` are for the value, and the slope's stand beside them."""

from typing import Literal, NotRequired, TypedDict

from bayes_laplace.records.assumptions import FindingRecord, GoodnessOfFit
from bayes_laplace.records.laboratory import TypeBRecord
from bayes_laplace.records.numbers import Vector
from bayes_laplace.records.result import AnswersOnInput, ResultRecord


class CovariateRecord(TypedDict):
    """Numbers are counted from `origin`, in `unit`. Texts are as people write them."""

    name: str | None
    unit: str | None
    kind: str  # "number", "month", "date", "date-time" or "time of day"
    origin: str  # a decimal number with every digit, or the earliest time
    at: float
    at_text: str
    range: list[float]
    range_text: list[str]
    sha256: str  # of its doubles


class SlopeRecord(TypedDict):
    unit: str | None
    results: list[ResultRecord]


class ResidualChecks(TypedDict):
    """Of the residuals about the median regression. A test is None where it did not run."""

    dependent: bool  # a pattern, or a hint of one
    finding: FindingRecord | None
    no_line: str | None  # why none holds: "curvature", "wander" or "too-short"
    goodness_of_fit: GoodnessOfFit | None
    log10_bayes_factor: float | None
    points_on_line: int  # two at least, and many where rounded readings tie
    not_checked: dict[str, str]  # why, by what was not


class BandRecord(TypedDict):
    """Of Type A only, and point by point."""

    method: str
    at: Vector
    low: Vector
    value: Vector
    high: Vector


class LineCurves(TypedDict):
    """Readings are less the input's offset. Of very many points, only some are kept."""

    number: Vector  # in the order taken, from 1
    covariate: Vector
    readings: Vector
    residuals: Vector
    band: BandRecord | None


class LineRecord(AnswersOnInput):
    kind: Literal["line"]
    seed: int | None
    covariate: CovariateRecord
    slope: SlopeRecord
    residuals: ResidualChecks
    why_stated: str | None  # where the checks chose another method than the posterior
    priors: NotRequired[str]
    budget: NotRequired[TypeBRecord]
    curves: NotRequired[LineCurves]  # where figures were asked for
