"""What a result is used for: bounds, conformity, and numbers of other packages."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

from bayes_laplace import caveats
from bayes_laplace.arguments import check_name, check_probability
from bayes_laplace.caveats import Caveat
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.sums.convolution import WithinReach
from bayes_laplace.distributions.support import Probability, supported
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.budget.combining import NO_DISTRIBUTION
from bayes_laplace.evaluation.budget.terms import Term, as_gtc
from bayes_laplace.evaluation.decisions.options import SIDES, Limit, Limits, check_limits
from bayes_laplace.notation import probability

# A draw equals a limit if they differ only as rounding can make them: by this many steps of a
# double at the value, or by this share of the distribution's width, which covers its tabulation.
_ROUNDING_STEPS = 8
_TIE_SHARE = 1e-9


class Conformity(NamedTuple):
    """That the measurand lies within specification limits, below them and above them."""

    probability: Probability
    below: Probability
    above: Probability
    effective_draws: float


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
        return WithinReach(self._errors, 1.0, self.value)

    def reduced_bound(self, side: str, p: float) -> float:
        measurand = WithinReach(self._errors, 1.0, self.reduced_value)
        return float(measurand.ppf(p if side == "upper" else 1 - p))

    def bound(self, side: str, p: float | None = None) -> float:
        """The one-sided "lower" or "upper" bound, by default at this result's p.

        Raises `NoAnswerError` if it lies beyond the reach of the result's draws.
        """
        side = check_name(side, SIDES, "bound")
        if p is None:
            p = self.p
        else:
            p = check_probability(p)
            caveats.issue(caveats.of_probabilities([p]))
        return with_offset(self.offset, self.reduced_bound(side, p))

    def against_limits(self, limits: Limits) -> Conformity:
        """Draws that equal a limit are within it."""
        errors = self._errors
        draws = errors.effective_draws
        slack = 0.0
        if math.isfinite(draws):
            low, high = errors.interval(0.99)
            slack = _ROUNDING_STEPS * math.ulp(self.reduced_value) + _TIE_SHARE * (high - low)

        def from_value(limit: Decimal) -> float:
            return float(limit - self.offset - Decimal(self.reduced_value))

        lower, upper = limits
        below = 0.0 if lower is None else float(errors.cdf(from_value(lower) - slack))
        above = 0.0 if upper is None else float(errors.sf(from_value(upper) + slack))
        return Conformity(
            probability=supported(max(1 - below - above, 0.0), draws),
            below=Probability(0.0) if lower is None else supported(below, draws),
            above=Probability(0.0) if upper is None else supported(above, draws),
            effective_draws=draws,
        )

    def conformity(self, lower: Limit = None, upper: Limit = None) -> float:
        """The probability that the measurand lies within specification limits (JCGM 106).

        If it is nearer to 0 or 1 than the result's draws can tell, this warns, and returns the
        bound on it that they support.
        """
        found = self.against_limits(check_limits((lower, upper)))
        value, relation = found.probability
        if relation:
            text = (
                f"{self.method}: {found.effective_draws:,.0f} effective draws show only that the "
                f"probability is {probability(value, relation)}, so that bound is returned."
            )
            caveats.issue([Caveat("beyond-draws", text, (self.method,))])
        return value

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
