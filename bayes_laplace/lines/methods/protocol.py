"""What every method for a line takes, declares and returns."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors.specification import Prior, Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError, ReadingsError
from bayes_laplace.methods.protocol import Estimates, Procedure, Request
from bayes_laplace.methods.protocol.one_at_a_time import gather

COVARIATE = "t"  # the column of a `DataSet` against which the line is fitted

Quantity = Literal["value", "slope"]
# From points of the covariate to the lower end, the value and the upper end at each: all (point,).
Band = Callable[[Floats], tuple[Floats, Floats, Floats]]


@dataclass(frozen=True, kw_only=True)
class LineOptions:
    """What a line needs beyond a `Request`, whose priors are on the value at `at` and on σ."""

    at: float | None = None  # None for each data set's mean covariate
    batches: int | None = None  # None to choose by the residuals
    prior_slope: Prior = Priors.mu

    def has_priors(self, request: Request) -> bool:
        return request.settings.priors != Priors() or self.prior_slope != Priors.mu

    def describe_priors(self, priors: Priors) -> str:
        return f"value ~ {priors.mu}, slope ~ {self.prior_slope}, σ ~ {priors.sigma}"


@dataclass(frozen=True)
class LineAnswer:
    """The value and the slope of each data set.

    `band` is for a single data set, at the first probability asked for. It holds point by point.
    """

    value: Estimates
    slope: Estimates
    band: Band | None = None

    def of(self, quantity: Quantity) -> Estimates:
        return self.value if quantity == "value" else self.slope


class LineMethod(Procedure, ABC):
    """A way to get the value and the slope of a line, each with u and an interval."""

    reference: str | None = "posterior"  # what δ is taken against
    approximates_reference = False  # δ is then an error, and JCGM 101 judges it
    largest_by_default = float("inf")  # above this n it is slow, and runs only when asked for
    assumes_laplace = False
    uses_median = True  # or a fit like it, which ties make move in steps
    allows_dependence = False  # its interval holds for correlated residuals
    fits_many = False  # whether `fit` takes several data sets that share their covariate

    @abstractmethod
    def fit(self, points: DataSet, request: Request, options: LineOptions) -> LineAnswer:
        """For one data set or, with `fits_many`, a batch. Raises where any has no answer."""

    def estimate(self, points: DataSet, request: Request, options: LineOptions) -> LineAnswer:
        """For a `DataSet` with the column `COVARIATE`, of one data set or of many.

        A user's data set with no answer raises. Of simulated ones, each failure is recorded.
        """
        if request.detailed and points.count == 1:
            return self.fit(points, request, options)
        covariates = points.columns[COVARIATE]
        if self.fits_many and (covariates == covariates[0]).all():
            try:
                return self.fit(points, request, options)
            except (NoAnswerError, ReadingsError):
                pass  # one data set can spoil the batch, so each is tried alone

        @cache
        def alone(row: int) -> LineAnswer:
            try:
                return self.fit(points.row(row), request, options)
            except ReadingsError as error:
                raise NoAnswerError(str(error)) from None

        return LineAnswer(
            value=gather(lambda row: alone(row).value, points.count, request),
            slope=gather(lambda row: alone(row).slope, points.count, request),
        )


def covariate_of(points: DataSet) -> Floats:
    """That of the first data set, as (n,)."""
    return points.columns[COVARIATE][0].astype(float)
