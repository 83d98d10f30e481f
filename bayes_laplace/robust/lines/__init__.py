"""The rivals of the Laplace line's posterior, for readings (…, n) with one covariate (n,)."""

from bayes_laplace.distributions.line.mode import median_regression
from bayes_laplace.robust.lines.batches import line_by_batches
from bayes_laplace.robust.lines.estimates import LineEstimates, ParameterEstimate
from bayes_laplace.robust.lines.ordinary import least_squares
from bayes_laplace.robust.lines.pairwise import theil_sen

__all__ = [
    "LineEstimates",
    "ParameterEstimate",
    "least_squares",
    "line_by_batches",
    "median_regression",
    "theil_sen",
]
