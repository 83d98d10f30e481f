"""The value and the slope of a user's line, as two measurands that share each method's fit."""

from dataclasses import replace
from decimal import Decimal

from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError, ReadingsError
from bayes_laplace.evaluation.budget.combining import with_type_b
from bayes_laplace.evaluation.budget.type_b import TypeB
from bayes_laplace.evaluation.limits_of_draws import within_reach
from bayes_laplace.evaluation.options import Options
from bayes_laplace.evaluation.result import Result
from bayes_laplace.evaluation.side_by_side import Baseline, Fits, Measurand
from bayes_laplace.lines.methods.protocol import LineAnswer, LineOptions, Quantity
from bayes_laplace.lines.methods.registry import LINE_METHODS
from bayes_laplace.methods.protocol import Estimates


class LineFits(Fits[LineAnswer]):
    """Each method's line through the points, whose readings are less `offset`."""

    def __init__(
        self, points: DataSet, options: Options, *, of_line: LineOptions, offset: Decimal
    ) -> None:
        super().__init__(self._answer)
        self.points = points
        self.options = options
        self.of_line = of_line
        self.offset = offset

    def _answer(self, name: str) -> LineAnswer:
        priors = self.options.settings.priors
        settings = replace(self.options.settings, priors=priors.shifted(self.offset))
        request = replace(self.options.request(name), settings=settings)
        try:
            answer = LINE_METHODS[name].estimate(self.points, request, self.of_line)
        except ReadingsError as error:  # the points as a whole have been checked
            raise NoAnswerError(str(error)) from None
        for estimates in (answer.value, answer.slope):
            if "priors" in estimates.details:  # as the user wrote them, with the offset
                estimates.details["priors"] = self.of_line.describe_priors(priors)
        return answer


class OfLine(Measurand):
    """The value, to which the offset and any Type B components add; or the slope."""

    def __init__(self, fits: LineFits, quantity: Quantity) -> None:
        is_value = quantity == "value"
        super().__init__(fits.options, offset=fits.offset if is_value else Decimal(0))
        self._fits = fits
        self._quantity = quantity
        self._type_b = fits.options.type_b if is_value else TypeB()

    def baseline(self, name: str) -> Baseline:
        method = LINE_METHODS[name]
        return Baseline(reference=method.reference, is_approximated=method.approximates_reference)

    def estimate(self, name: str) -> Estimates:
        request = self.options.request(name)
        estimates = within_reach(self._fits[name].of(self._quantity), request)
        return with_type_b(estimates, self._type_b, request) if self._type_b else estimates

    def completed(self, result: Result) -> Result:
        type_a = result.details.get("type_a_uncertainty") or result.standard_uncertainty
        if not type_a > 0:
            return result
        freedom = result.details.get("degrees_of_freedom", self._fits.points.n - 2)
        return replace(result, terms=self._type_b.terms(type_a, freedom + 1))
