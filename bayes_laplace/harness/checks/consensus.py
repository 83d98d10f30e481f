"""How a consensus method performs on simulated comparisons."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.equivalence import normal_factor
from bayes_laplace.consensus.protocol import Participants
from bayes_laplace.consensus.registry import CONSENSUS_METHODS
from bayes_laplace.harness.cells import Cell, Row
from bayes_laplace.harness.checks.performance import mean_with_error, performance_rows
from bayes_laplace.methods.one_at_a_time import gather
from bayes_laplace.methods.protocol import Estimates


def _comparisons(cell: Cell) -> tuple[Floats, Floats]:
    """Results of a measurand of zero and their stated u, where the typical true u is one."""
    assert cell.population is not None
    options, rng, shape = cell.options, cell.rng("laboratories"), (cell.data_sets, cell.n)
    true = options["uncertainty_range"] ** rng.uniform(-0.5, 0.5, shape)
    values = true * rng.standard_normal(shape) + options["effect"] * cell.population.draw(
        shape, rng
    )
    outlying = rng.random(shape) < options["outliers"]
    values += outlying * options["outlier_size"] * rng.standard_normal(shape)
    return values, true * options["misreported"] ** rng.standard_normal(shape)


def run_consensus(cell: Cell) -> list[Row]:
    values, stated = _comparisons(cell)
    method, request = CONSENSUS_METHODS[cell.candidate.name], cell.request(cell.candidate)
    everyone = np.ones(cell.n, dtype=bool)
    scores = np.full(values.shape, math.nan)

    def estimate(row: int) -> Estimates:
        reference = method(Participants(values[row], stated[row]), request)
        variances = reference.difference_variances(stated[row], everyone)
        scores[row] = np.abs(values[row] - reference.estimates.value[0]) / np.sqrt(variances)
        return reference.estimates

    rows = performance_rows(cell, gather(estimate, cell.data_sets, request), {})
    scores = scores[~np.isnan(scores).any(axis=1)]
    for p in cell.probabilities if len(scores) > 1 else ():
        passed = mean_with_error((scores <= normal_factor(p)).mean(axis=1))
        passed |= {"delta": 100 * (passed["value"] - p), "delta_error": 100 * passed["error"]}
        counts = {"trials": cell.data_sets, "failed": cell.data_sets - len(scores)}
        rows.append(cell.row("equivalence", p=p, reference_value=p, **passed, **counts))
    return rows
