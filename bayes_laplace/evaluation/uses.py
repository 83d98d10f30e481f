"""What a result is used for: bounds, conformity, and numbers of other packages."""

import math
from decimal import Decimal
from typing import Any

from bayes_laplace import caveats
from bayes_laplace.arguments import check_name, check_probability
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.convolution import Scaled
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.combining import NO_DISTRIBUTION
from bayes_laplace.evaluation.questions import SIDES, Limit, Limits, check_limits
from bayes_laplace.evaluation.terms import Term, as_gtc


def with_offset(offset: Decimal, value: float) -> float:
    return float(offset + Decimal(value)) if offset and math.isfinite(value) else value


class Usable:
    """The part of `Result` that needs only these of its fields."""

    method: str
    p: float
    offset: Decimal
    reduced_value: float
    standard_uncertainty: float
    flag: str | None
    unavailable: str | None
    about_value: Distribution | None
    terms: tuple[Term, ...]

    @property
    def value(self) -> float:
        return with_offset(self.offset, self.reduced_value)

    @property
    def _errors(self) -> Distribution:
        if self.about_value is None:
            raise NoAnswerError(f"{self.method}: {self.unavailable or NO_DISTRIBUTION}")
        return self.about_value

    @property
    def distribution(self) -> Distribution:
        """Of the measurand, with any Type B components."""
        return Scaled(self._errors, 1.0, self.value)

    def reduced_bound(self, side: str, p: float) -> float:
        return self.reduced_value + float(self._errors.ppf(p if side == "upper" else 1 - p))

    def bound(self, side: str, p: float | None = None) -> float:
        """The one-sided "lower" or "upper" bound, by default at this result's p."""
        side = check_name(side, SIDES, "bound")
        if p is None:
            p = self.p
        else:
            p = check_probability(p)
            caveats.issue(caveats.of_probabilities([p]))
        return with_offset(self.offset, self.reduced_bound(side, p))

    def beyond(self, limits: Limits) -> tuple[float, float]:
        below, above = (
            0.0 if x is None else float(tail(float(x - self.offset - Decimal(self.reduced_value))))
            for x, tail in zip(limits, (self._errors.cdf, self._errors.sf), strict=True)
        )
        return below, above

    def conformity(self, lower: Limit = None, upper: Limit = None) -> float:
        """The probability that the measurand lies within specification limits (JCGM 106)."""
        return max(1 - sum(self.beyond(check_limits((lower, upper)))), 0.0)

    def _convertible(self, standard: float) -> float:
        if self.flag or not math.isfinite(standard):
            why = self.flag or self.unavailable or "It has no finite u."
            raise NoAnswerError(f"{self.method} cannot be converted. {why}")
        if math.ulp(self.value) > 0.01 * standard:
            raise NoAnswerError("A double cannot hold the value to the digits of u.")
        return self.value

    def to_uncertainties(self) -> Any:
        """The value and u as a number of the `uncertainties` package, independent of any other."""
        from uncertainties import ufloat

        standard = self.standard_uncertainty
        return ufloat(self._convertible(standard), standard, tag=self.method)

    def to_gtc(self) -> Any:
        """A GTC uncertain number, with each component and its degrees of freedom."""
        if not (self.terms or self.unavailable):
            raise NoAnswerError(f"{self.method} has no degrees of freedom to give GTC.")
        value = self._convertible(math.hypot(*(term.standard for term in self.terms)) or math.nan)
        return as_gtc(value, self.terms, self.method)
