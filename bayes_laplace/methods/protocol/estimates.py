"""What a method returns."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import Diagnostics, Fit
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.standard import StudentT
from bayes_laplace.distributions.sums.convolution import Drawn, Scaled
from bayes_laplace.methods.protocol.request import Request
from bayes_laplace.records.details import Details


@dataclass(frozen=True)
class Errors:
    """Monte Carlo standard errors on one data set; arrays are by probability. NaN is unknown."""

    value: float
    standard: float
    expanded: Floats
    factor: Floats
    end: Floats  # the larger of the two ends of the interval

    def scaled(self, unit: float) -> "Errors":
        return Errors(
            value=self.value * unit,
            standard=self.standard * unit,
            expanded=self.expanded * unit,
            factor=self.factor,
            end=self.end * unit,
        )


@dataclass
class Estimates:
    """Answers for a batch: by data set, or by (probability, data set). NaN is no answer."""

    value: Floats
    standard: Floats
    below: Floats  # from the value down to the interval's lower end
    above: Floats
    notes: list[str] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)  # why a data set has no answer
    flags: dict[int, str] = field(default_factory=dict)  # why an answer is not to be trusted
    errors: Errors | None = None
    details: Details = field(default_factory=Details)
    fit: Fit | None = None
    value_only: bool = False  # the method has no uncertainty by design, which is no failure
    sampling: list[Diagnostics] = field(default_factory=list)  # of every fit
    # Of the measurand less the value, for the first data set. A fit's draws stand in for it.
    about_value: Distribution | None = None

    @property
    def distribution(self) -> Distribution | None:
        if self.about_value is not None or (fit := self.fit) is None:
            return self.about_value
        effective = fit.diagnostics.ess
        if not effective > 1:  # NaN, from a chain that never moved
            effective = 1.0
        draws = Drawn(fit.standardised, chained=True, effective=effective)
        return Scaled(draws, fit.unit, fit.centre - self.value[0])

    @property
    def expanded(self) -> Floats:
        return (self.below + self.above) / 2

    @classmethod
    def symmetric(cls, value: Floats, standard: Floats, expanded: Floats) -> "Estimates":
        return cls(value, standard, expanded, expanded.copy())

    @classmethod
    def student(
        cls, value: ArrayLike, standard: ArrayLike, n: float, request: Request
    ) -> "Estimates":
        """With k from Student's t on n − 1 degrees of freedom; normal for an infinite n."""
        standard = np.atleast_1d(np.asarray(standard, dtype=float))
        expanded = np.outer(request.student_factors(n - 1), standard)
        estimates = cls.symmetric(np.atleast_1d(np.asarray(value, dtype=float)), standard, expanded)
        estimates.about_value = Scaled(StudentT(n - 1), standard[0])
        return estimates

    @classmethod
    def empty(cls, count: int, request: Request) -> "Estimates":
        unknown = np.full((len(request.probabilities), count), math.nan)
        return cls.symmetric(unknown[0].copy(), unknown[0].copy(), unknown)

    def withhold(self, where: NDArray[np.bool_], reason: str) -> None:
        self.standard = np.where(where, math.nan, self.standard)
        self.below = np.where(where, math.nan, self.below)
        self.above = np.where(where, math.nan, self.above)
        self.failures |= dict.fromkeys(np.flatnonzero(where).tolist(), reason)
