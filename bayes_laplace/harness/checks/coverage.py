"""How a method performs on readings from a population, Laplace or not."""

import numpy as np

from bayes_laplace.distributions.samples import NO_SPREAD, Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.cells import Cell, Row
from bayes_laplace.harness.checks.performance import performance_rows


def run_coverage(cell: Cell) -> list[Row]:
    assert cell.population is not None
    assert cell.candidate.method is not None
    readings = cell.population.draw((cell.data_sets, cell.n), cell.rng("readings"))
    level = np.ptp(readings, axis=1) == 0
    if level.all():
        raise NoAnswerError(NO_SPREAD)
    samples = Samples(readings[~level])
    estimates = cell.candidate.method.estimate(samples, cell.request(cell.candidate))
    return performance_rows(
        cell, estimates, dict.fromkeys(np.flatnonzero(level).tolist(), NO_SPREAD)
    )
