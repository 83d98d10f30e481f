"""The tests of the assumptions, for one series of `evaluate` or `difference`."""

from typing import NotRequired, TypedDict

from bayes_laplace.records.details import NoValueRecord


class GoodnessOfFit(TypedDict):
    statistic: float
    p_value: float
    p_value_error: float
    completions: NotRequired[int]  # of censored or rounded readings; the statistic is their mean


class SerialOrder(TypedDict):
    sorted: bool  # then there is no test, and the figures are None
    lag_1: float | None
    rank_lag_1: NotRequired[float]
    rank_ratio: NotRequired[float]  # von Neumann's, which `p_value` is of; below 2 for drift
    p_value: float | None


class FindingRecord(TypedDict):
    """One departure from independence; see `series.findings.Finding`."""

    pattern: str
    effect: str  # on a u that assumes independence: "too-small", "too-large" or "unknown"
    p_value: float
    figures: dict[str, float]
    text: str


class Dependence(TypedDict):
    """All the checks of the order together."""

    dependent: bool  # also on a hint, which is too weak for a finding
    finding: FindingRecord | None
    no_value: NoValueRecord | None


class Ties(TypedDict):
    distinct: int
    most_equal: int
    step: float
    heavy: bool


class Assumptions(TypedDict):
    """A test is None where it did not run."""

    goodness_of_fit: GoodnessOfFit | None
    log10_bayes_factor: float | None
    serial_order: SerialOrder | None
    dependence: NotRequired[Dependence | None]
    ties: Ties | None
    not_checked: NotRequired[dict[str, str]]  # why, by the test's key or "far_readings"
