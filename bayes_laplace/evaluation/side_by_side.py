"""Running the methods and taking δ, for any kind of problem.

A kind of problem is a subclass of `Measurand`. Where one fit gives several measurands, as a line's
gives its value and its slope, they share one `Fits`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Generic, TypeVar

from bayes_laplace import jcgm
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.limits_of_draws import with_u_checked
from bayes_laplace.evaluation.options import Options
from bayes_laplace.evaluation.result import Result, ratio
from bayes_laplace.methods.protocol import Estimates, Method
from bayes_laplace.records.result import Simulated

Fitted = TypeVar("Fitted")

_FIGURES: dict[Simulated, Simulated] = {
    "delta_standard": "standard_uncertainty",
    "delta_expanded": "expanded_uncertainty",
    "delta_factor": "coverage_factor",
}


class Fits(Generic[Fitted]):
    """What `fit(name)` gives for each method. It is run once, when it is first needed."""

    def __init__(self, fit: Callable[[str], Fitted]) -> None:
        self._fit = fit
        self._failures: dict[str, NoAnswerError] = {}
        self.found: dict[str, Fitted] = {}

    def __getitem__(self, name: str) -> Fitted:
        """Raises the method's `NoAnswerError`, each time, if it has no answer."""
        if name in self._failures:
            raise self._failures[name]
        if name not in self.found:
            try:
                self.found[name] = self._fit(name)
            except NoAnswerError as error:
                self._failures[name] = error
                raise
        return self.found[name]


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """What one method's δ is taken against."""

    reference: str | None  # a method's name, or None for no δ
    is_approximated: bool = False  # δ is then an error, and JCGM 101 judges it
    of_users_method: bool = False  # which need not share the reference's model

    @classmethod
    def of(cls, method: Method, options: Options, *, plain: bool) -> "Baseline":
        """As a method for readings declares it. Plain readings are neither censored nor rounded."""
        return cls(
            reference=method.reference_under(options.settings.priors, plain),
            is_approximated=method.approximates_reference,
            of_users_method=method.is_users,
        )


class Measurand(ABC):
    """One quantity that several methods estimate from the same data.

    A subclass gives `estimate` and `baseline`, and may give `completed`. Its estimates are less
    `offset`.
    """

    warns_of_unsteady_u = True

    def __init__(self, options: Options, *, offset: Decimal = Decimal(0)) -> None:
        self.options = options
        self.offset = offset
        self._results: dict[str, Result] = {}

    @abstractmethod
    def estimate(self, name: str) -> Estimates:
        """By a method that was asked for, or by one's reference. It may raise `NoAnswerError`."""

    @abstractmethod
    def baseline(self, name: str) -> Baseline: ...

    def completed(self, result: Result) -> Result:
        """With what only this kind of problem knows, such as its degrees of freedom."""
        return result

    def result(self, name: str) -> Result:
        """One method's result without δ, or the reason for none. The method is run once."""
        if name not in self._results:
            found = Result.attempt(name, self.options.p, self.offset, partial(self.estimate, name))
            self._results[name] = self.completed(found)
        return self._results[name]

    def judged(self, name: str) -> Result:
        """One method's result with δ, for which its reference is run too."""
        baseline = self.baseline(name)
        reference = self.result(baseline.reference) if baseline.reference else None
        result = self.result(name)
        if self.warns_of_unsteady_u:
            result = with_u_checked(result, reference, is_users=baseline.of_users_method)
        if reference is None or result.unavailable:
            return result
        digits = self.options.digits if baseline.is_approximated else None
        return against(result, reference, digits=digits)

    def side_by_side(self, names: Iterable[str]) -> list[Result]:
        return [self.judged(name) for name in names]


def against(result: Result, reference: Result, *, digits: int | None) -> Result:
    """The result with δ = 100·(its figure/the reference's − 1) for u, U and k.

    The Monte Carlo errors of δ are the result's own, in per cent of the reference's figures. With
    `digits`, the interval's ends are judged against the reference's by JCGM 101, section 8.
    """
    deltas = {
        delta: 100 * (ratio(getattr(result, figure), getattr(reference, figure)) - 1)
        for delta, figure in _FIGURES.items()
    }
    errors = dict(result.monte_carlo_errors)
    if errors:
        for delta, figure in _FIGURES.items():
            errors[delta] = 100 * ratio(errors[figure], getattr(reference, figure))
    # How far each end lies from the reference's.
    shift = result.reduced_value - reference.reduced_value
    low = shift - result.reach[0] + reference.reach[0]
    high = shift + result.reach[1] - reference.reach[1]
    verdict = None
    if digits and not result.flag and math.isfinite(low + high + reference.standard_uncertainty):
        error = errors.get("interval", 0.0)
        verdict = jcgm.judge(low, high, reference.standard_uncertainty, digits, error)
    return replace(
        result,
        reference=reference.method,
        monte_carlo_errors=errors,
        jcgm=verdict,
        delta_standard=deltas["delta_standard"],
        delta_expanded=deltas["delta_expanded"],
        delta_factor=deltas["delta_factor"],
    )


def to_state(results: list[Result], methods: Mapping[str, Method], *, plain: bool) -> Result | None:
    """The preferred method's, or else the first with an interval that is not flagged.

    Readings that are not plain have no preferred method: there a sampler comes last.
    """

    def rank(result: Result) -> bool:
        return not methods[result.method].is_preferred if plain else methods[result.method].samples

    usable = [result for result in results if result.expanded_uncertainty > 0 and not result.flag]
    return min(usable, key=rank, default=None)
