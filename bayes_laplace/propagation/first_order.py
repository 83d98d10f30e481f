"""The GUM's law of propagation of uncertainty, for medians or means."""

import math
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.propagation.formula import Formula
from bayes_laplace.records.covariance import BudgetRecord
from bayes_laplace.robust.covariance import Covariance

_MOST_SECOND_ORDER = 0.1  # as a share of u², which changes u by 5 %


@dataclass(frozen=True)
class LinearBudget:
    """f at the estimates x of k inputs, with the sensitivities cᵢ = ∂f/∂xᵢ there, as (k,)."""

    inputs: Covariance
    value: float
    sensitivities: Floats

    @property
    def contributions(self) -> Floats:
        """cᵢ·uᵢ."""
        return self.sensitivities * self.inputs.standard_uncertainties

    @property
    def variance(self) -> float:
        """u² = cᵀ·V·c for the inputs' covariances V (GUM 5.2). Some MACs make it negative."""
        return float(self.sensitivities @ self.inputs.matrix @ self.sensitivities)

    @property
    def uncorrelated_variance(self) -> float:
        """Σ(cᵢ·uᵢ)² (GUM 5.1.2)."""
        return float(self.contributions @ self.contributions)

    def to_dict(self) -> BudgetRecord:
        return {
            **self.inputs.to_dict(),
            "sensitivities": self.sensitivities,
            "contributions": self.contributions,
            "variance_terms": self.contributions**2,
            "covariance_term": self.variance - self.uncorrelated_variance,
            "variance": self.variance,
        }


def is_too_curved(formula: Formula, budget: LinearBudget) -> bool:
    """Whether the second-order terms of GUM 5.1.2, one input at a time, add a tenth to u².

    Those taken are ½·Σ(uᵢ²·∂²f/∂xᵢ²)², each from f(xᵢ + uᵢ) + f(xᵢ − uᵢ) − 2·f(xᵢ). It is also true
    where the formula is undefined at one of those points.
    """
    inputs = budget.inputs
    count = len(budget.sensitivities)
    steps = np.diag(inputs.standard_uncertainties)
    points = inputs.values[:, None] + np.hstack([steps, -steps])
    moved = formula(dict(zip(inputs.names, points, strict=True)))
    curvature = moved[:count] + moved[count:] - 2 * budget.value
    return not (curvature**2).sum() / 2 <= _MOST_SECOND_ORDER * budget.uncorrelated_variance


def linear_budget(formula: Formula, inputs: Covariance) -> LinearBudget:
    point = dict(zip(inputs.names, inputs.values, strict=True))
    value, sensitivities = formula.linearise(point)
    if not (math.isfinite(value) and np.isfinite(sensitivities).all()):
        where = ", ".join(f"{name} = {x:.6g}" for name, x in point.items())
        raise NoAnswerError(f"The formula is undefined or not smooth at {where}.")
    return LinearBudget(inputs, value, sensitivities)
