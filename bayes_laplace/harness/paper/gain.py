"""What the median gains over the mean for Laplace readings: the paper's equation 27."""

import math

from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.generate.populations import standard_laplace
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.summarise.averaging import standard_error


def gain_rows(cell: Cell) -> list[Row]:
    """Ratios of the mean u over data sets, in per cent.

    The median's u is s times the pivot's standard deviation, and S₀ is the readings' standard
    deviation on n. By the delta method, the relative error of mean S₀/mean s is the standard error
    of the mean of S₀/mean S₀ − s/mean s.
    """
    n = cell.n
    samples = standard_laplace(cell.data_sets, n, cell.rng("gain")).data_sets
    deviation = samples.readings.std(axis=1)
    spread = samples.spread
    relative_error = standard_error(deviation / deviation.mean() - spread / spread.mean())
    quotient = deviation.mean() / (spread.mean() * Pivot(n).std())
    paper = quotient / math.sqrt(n - 3)
    gum = quotient / math.sqrt(n - 1)
    figures = {
        "gain": (paper - 1, paper),  # u(mean) = S₀/√(n − 3), as in the paper
        "gain against the GUM": (gum - 1, gum),  # u(mean) = S/√n
        "reduction": (1 - 1 / paper, 1 / paper),  # by how much the median's u is lower
    }
    return [
        cell.row(name, value=100 * value, error=100 * size * relative_error, trials=cell.data_sets)
        for name, (value, size) in figures.items()
    ]
