"""The records of `evaluate`: one set of readings, or each group of a file."""

from typing import Literal, NotRequired, TypedDict

from bayes_laplace.records.assumptions import Assumptions
from bayes_laplace.records.details import NoValueRecord
from bayes_laplace.records.envelope import Envelope
from bayes_laplace.records.laboratory import DecisionsRecord, Density, TypeBRecord
from bayes_laplace.records.numbers import Vector
from bayes_laplace.records.result import AnswersOnInput, ResultRecord
from bayes_laplace.records.series import SeriesCurves
from bayes_laplace.records.workflow import LooRecord, PredictiveChecks, PriorShift


class Histogram(TypedDict):
    edges: Vector
    density: Vector


class FittedDensities(TypedDict):
    x: Vector
    laplace: Vector
    normal: Vector


class Quantiles(TypedDict):
    expected: Vector
    observed: Vector


class LocationDensities(TypedDict):
    """Of μ, by name: `densities` at `x`, and histograms of draws between `edges`."""

    x: Vector
    densities: dict[str, Vector]
    edges: Vector
    sampled: dict[str, Vector]


class Curves(TypedDict):
    """Positions are (x − m)/s throughout."""

    histogram: Histogram
    fitted: FittedDensities
    quantiles: Quantiles
    location: LocationDensities
    under_priors: NotRequired[LocationDensities | None]


class ShapeFree(TypedDict):
    """The interval that needs no shape, and why the Laplace one is in doubt."""

    reasons: list[str]
    result: ResultRecord


class Choice(TypedDict):
    """The method that the checks chose for the stated result."""

    method: str
    reason: str


class EvaluateRecord(AnswersOnInput):
    kind: Literal["evaluate"]
    seed: int | None
    median: float | None  # these three are None if any reading is censored
    median_less_offset: float | None
    mean_absolute_deviation: float | None
    under_priors: NotRequired[ResultRecord | None]
    assumptions: Assumptions
    choice: NotRequired[Choice]
    no_value: NotRequired[NoValueRecord]
    series_curves: NotRequired[SeriesCurves]  # where figures were asked for
    curves: NotRequired[Curves]  # where figures were asked for
    densities: NotRequired[dict[str, Density]]  # by method, where `curves` do not show the result
    shape_free: NotRequired[ShapeFree]
    resolution: NotRequired[float]
    budget: NotRequired[TypeBRecord]
    decisions: NotRequired[DecisionsRecord]
    loo: NotRequired[LooRecord]  # where several models were sampled
    prior_shifts: NotRequired[list[PriorShift]]
    predictive: NotRequired[PredictiveChecks]  # where figures were asked for


class GroupsRecord(Envelope):
    kind: Literal["groups"]
    refused: list[str]
    groups: list[EvaluateRecord]
    group_figures: NotRequired[bool]  # drawn however many the groups; so they were before this key
