"""The methods for a line by name. A line here shows a method in `line`, studies and reports."""

from bayes_laplace.lines.methods.classical import ByBatches, LeastSquares, TheilSen
from bayes_laplace.lines.methods.posterior import Posterior
from bayes_laplace.lines.methods.protocol import LineMethod
from bayes_laplace.lines.methods.pymc import PyMC

LINE_METHODS: dict[str, LineMethod] = {
    "posterior": Posterior(),
    "pymc": PyMC(),
    "least-squares": LeastSquares(),
    "theil-sen": TheilSen(),
    "batch-medians": ByBatches(),
}
