"""What only some methods add to their answer."""

from typing import TypedDict

from bayes_laplace.records.covariance import BudgetRecord
from bayes_laplace.records.numbers import Number


class _Convergence(TypedDict):
    r_hat: Number
    ess_bulk: Number
    ess_tail: Number
    divergences: int


class DiagnosticsRecord(_Convergence):
    """Of one fit: the worst figures over its parameters."""

    chains: int
    draws: int  # in each chain
    attempts: int
    problems: list[str]


class WorstDiagnosticsRecord(_Convergence):
    """Of many fits: the worst figures, and the sum of the divergences."""

    fits: int
    repeated: int
    flagged: int


class Details(TypedDict, total=False):
    # Simulation and resampling
    trials: int
    resamples: int
    # Posteriors
    priors: str
    diagnostics: DiagnosticsRecord
    quadrature_error: Number
    # Order statistics
    attained_coverage: float
    ranks: list[int]
    # Müller's u
    constant: float
    mad: float
    # The weighted mean, with its χ² test
    internal_uncertainty: float
    external_uncertainty: Number
    chi_squared: Number
    degrees_of_freedom: int
    p_value: float
    birge_ratio: Number
    # Laboratory effects
    tau: float
    robust_deviation: float  # s* of Algorithm A
    # The law of propagation
    budget: BudgetRecord
