"""Covariance matrices, and the budgets made from them."""

from typing import TypedDict

from bayes_laplace.records.numbers import Matrix, Vector


class CovarianceRecord(TypedDict):
    names: list[str]
    values: Vector
    standard_uncertainties: Vector
    covariance: Matrix
    correlation: Matrix
    positive_semidefinite: bool
    repaired: bool


class MacRecord(CovarianceRecord):
    mac: Matrix


class BudgetRecord(CovarianceRecord):
    sensitivities: Vector
    contributions: Vector
    variance_terms: Vector
    covariance_term: float
    variance: float
