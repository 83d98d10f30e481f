"""What `evaluate` says of models: how they predict, and what their priors did."""

from typing import Literal, NotRequired, TypedDict

from bayes_laplace.records.envelope import Warned
from bayes_laplace.records.numbers import Number, Vector

# "within error" and "small" decide nothing, and nor does "unreliable", where a k̂ is too large.
LooVerdict = Literal["best", "worse", "within error", "small", "unreliable"]
# Under a flat prior on μ and the prior 1/σ: the model's own likelihood, or Laplace's in its place.
Baseline = Literal["same likelihood", "closed-form posterior"]


class LooRow(TypedDict):
    method: str
    elpd: float  # Σ log p(xᵢ | the rest), of densities in the readings' unit
    elpd_error: float
    difference: float  # from the first row
    difference_error: float
    pareto_k: Number  # the largest
    unreliable_readings: list[int]  # places from 1, where k̂ is above its limit
    verdict: LooVerdict


class LooRecord(Warned):
    ranking: list[LooRow]  # the highest elpd first; empty unless two models can be compared
    not_ranked: dict[str, str]  # why, by method


class PriorShift(TypedDict):
    """A result with priors against one without, both of Type A only."""

    method: str
    against: Baseline
    shift: Number  # of the value, in the readings' unit
    shift_in_u: Number  # in the u without the priors
    standard_uncertainty: Number
    standard_uncertainty_without: Number
    delta_standard: Number  # in per cent
    shift_error: Number  # Monte Carlo standard errors; 0 where nothing was sampled
    delta_standard_error: Number


class PredictiveCheck(TypedDict):
    """The sorted readings, and the same ranks in replicated data sets; all less any offset."""

    share: Vector  # (rank − ½)/n
    observed: Vector
    low: Vector  # 2.5 %
    middle: Vector
    high: Vector  # 97.5 %
    replicates: NotRequired[int]


class PredictiveChecks(TypedDict):
    checks: dict[str, PredictiveCheck]  # by method
    unavailable: dict[str, str]
