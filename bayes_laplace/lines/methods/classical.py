"""The methods with no posterior: each gives an estimate, u and degrees of freedom."""

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.standard import StudentT
from bayes_laplace.distributions.sums.convolution import Scaled
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.lines.methods.protocol import LineAnswer, LineMethod, LineOptions, covariate_of
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.robust.lines import (
    LineEstimates,
    ParameterEstimate,
    least_squares,
    line_by_batches,
    median_regression,
    theil_sen,
)
from bayes_laplace.series.examination import examine

_TIED = "So many readings are tied that this method sees no scatter."
# Three batches would leave a line one degree of freedom, and so a coverage factor of 12.7.
_FEWEST_CHOSEN_BATCHES = 4
_SHORTEST_CHOSEN_BATCH = 2


class Classical(LineMethod):
    fits_many = True

    @abstractmethod
    def line(self, x: Floats, t: Floats, *, p: float, options: LineOptions) -> LineEstimates:
        """For readings (data sets, n) and their common covariate (n,)."""

    def fit(self, points: DataSet, request: Request, options: LineOptions) -> LineAnswer:
        t = covariate_of(points)
        at = float(t[0] + np.mean(t - t[0])) if options.at is None else options.at
        lines = [
            self.line(points.readings, t, p=p, options=options)
            for p in request.probabilities.tolist()
        ]

        def band(where: Floats) -> tuple[Floats, Floats, Floats]:
            found = lines[0].value(where)
            return found.low, found.estimate, found.high

        return LineAnswer(
            value=_as_estimates([line.value(at) for line in lines]),
            slope=_as_estimates([line.slope for line in lines]),
            band=band if points.count == 1 else None,
        )


def _as_estimates(by_probability: Sequence[ParameterEstimate]) -> Estimates:
    first = by_probability[0]
    estimates = Estimates(
        value=first.estimate,
        standard=first.u,
        below=np.array([one.estimate - one.low for one in by_probability]),
        above=np.array([one.high - one.estimate for one in by_probability]),
    )
    estimates.withhold(np.isnan(first.u), _TIED)
    if math.isfinite(first.freedom):  # else the interval is not Student's
        estimates.details["degrees_of_freedom"] = int(first.freedom)
        if first.u[0] > 0:
            estimates.about_value = Scaled(StudentT(first.freedom), float(first.u[0]))
    return estimates


class LeastSquares(Classical):
    summary = "Least squares, with Student's t on n − 2 degrees of freedom (JCGM 100, H.3)."
    uses_median = False

    def line(self, x: Floats, t: Floats, *, p: float, options: LineOptions) -> LineEstimates:
        return least_squares(x, t, p=p)


class TheilSen(Classical):
    summary = "The median of the slopes between pairs of points, with Sen's interval."

    def line(self, x: Floats, t: Floats, *, p: float, options: LineOptions) -> LineEstimates:
        return theil_sen(x, t, p=p)


class ByBatches(Classical):
    summary = "The line through the medians of consecutive batches, for correlated residuals."
    allows_dependence = True
    fits_many = False  # each data set has its own number of batches

    def line(self, x: Floats, t: Floats, *, p: float, options: LineOptions) -> LineEstimates:
        batches = _batches_for(x[0], t) if options.batches is None else options.batches
        return line_by_batches(x, t, batches=batches, p=p)

    def fit(self, points: DataSet, request: Request, options: LineOptions) -> LineAnswer:
        answer = super().fit(points, request, options)
        for estimates in (answer.value, answer.slope):
            batches = estimates.details["degrees_of_freedom"] + 2
            estimates.details["batches"] = batches
            estimates.notes.append(f"From {batches} batches.")
        return answer


def _batches_for(x: Floats, t: Floats) -> int:
    """The number that a series' rule gives for the residuals of the median regression."""
    residuals = median_regression(x, t).residuals
    fewest_points = _FEWEST_CHOSEN_BATCHES * _SHORTEST_CHOSEN_BATCH
    if len(x) < fewest_points:
        raise NoAnswerError(f"A line by batches needs at least {fewest_points} points.")
    return max(int(examine(residuals, covariate=t).batches[0]), _FEWEST_CHOSEN_BATCHES)
