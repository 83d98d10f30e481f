"""What the median gains over the mean for Laplace readings: the paper's equation 27."""

import math

from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.summarise.averaging import standard_error


def gain_rows(cell: Cell) -> list[Row]:
    """Ratios of the mean u over data sets, in per cent."""
    n = cell.n
    samples = DataSet(cell.rng("gain").laplace(size=(cell.data_sets, n)))
    deviation, spread = samples.readings.std(axis=1), samples.spread
    relative_error = standard_error(deviation / deviation.mean() - spread / spread.mean())
    quotient = deviation.mean() / (spread.mean() * Pivot(n).std())
    paper, gum = quotient / math.sqrt(n - 3), quotient / math.sqrt(n - 1)
    figures = {
        "gain": (paper - 1, paper),  # u(mean) = S₀/√(n − 3), as in the paper
        "gain against the GUM": (gum - 1, gum),  # u(mean) = S/√n
        "reduction": (1 - 1 / paper, 1 / paper),  # by how much the median's u is lower
    }
    return [
        cell.row(name, value=100 * value, error=100 * size * relative_error, trials=cell.data_sets)
        for name, (value, size) in figures.items()
    ]
