"""How well a propagated u predicts the true spread of a formula's result."""

import numpy as np

from bayes_laplace.harness.cells import Cell, Row
from bayes_laplace.harness.checks.performance import performance_rows
from bayes_laplace.methods.one_at_a_time import gather
from bayes_laplace.methods.protocol import Estimates
from bayes_laplace.propagation.formula import Formula
from bayes_laplace.propagation.ways import PROPAGATIONS, Problem


def run_propagation(cell: Cell) -> list[Row]:
    assert cell.population is not None
    options, request = cell.options, cell.request(cell.candidate)
    formula, centres = Formula(options["model"]), options["values"]
    names, correlation = sorted(centres), options["correlation"]
    mixing = np.linalg.cholesky(np.where(np.eye(len(names)), 1.0, correlation))
    independent = cell.population.draw((cell.data_sets, len(names), cell.n), cell.rng("columns"))
    errors = np.einsum("ij,rjn->rin", mixing, independent)

    def estimate(row: int) -> Estimates:
        pairs = zip(names, errors[row], strict=True)
        columns = {name: centres[name] + options["scales"][name] * e for name, e in pairs}
        problem = Problem(formula, columns, {}, cell.candidate.settings.muller_constant)
        return PROPAGATIONS[cell.candidate.name](problem, request)

    estimates = gather(estimate, cell.data_sets, request)
    estimates.value -= formula.linearise(centres)[0]
    return performance_rows(cell, estimates, {})
