"""What a fit of a line gives: its value at any point, and its slope."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import as_floats
from bayes_laplace.distributions.line.design import FittedLine
from bayes_laplace.distributions.standard import StudentT
from bayes_laplace.errors import InputError


@dataclass(frozen=True)
class ParameterEstimate:
    """An estimate with its standard uncertainty and coverage interval, each as (…).

    As in the GUM, u is the scale of Student's t on `freedom` degrees of freedom. u is NaN for a
    data set whose ties leave the method no measure of scatter.
    """

    estimate: Floats
    u: Floats
    freedom: float
    low: Floats
    high: Floats

    @classmethod
    def by_student(
        cls, estimate: Floats, *, u: Floats, freedom: float, p: float
    ) -> "ParameterEstimate":
        """With the interval estimate ± t_p(ν)·u."""
        expanded = StudentT(freedom).interval(p)[1] * u
        return cls(estimate, u, freedom, estimate - expanded, estimate + expanded)


@dataclass(frozen=True)
class LineEstimates:
    """A fitted line, whose level at its centre is uncorrelated with its slope.

    `u_level` and `freedom` are those of that level, and p is the probability of the intervals.
    """

    line: FittedLine
    slope: ParameterEstimate
    u_level: Floats
    freedom: float
    p: float

    def value(self, at: ArrayLike) -> ParameterEstimate:
        """The value at t₀, with u² = u²(level) + (t₀ − centre)²·u²(slope).

        `at` broadcasts against the data sets; so for one of them it may hold a band's points.
        """
        points = as_floats(at)
        if not np.isfinite(points).all():
            raise InputError(f"The point on the line must be a finite number, not {at!r}.")
        u = np.hypot(self.u_level, (points - self.line.centre) * self.slope.u)
        estimate = self.line.value(points)
        return ParameterEstimate.by_student(estimate, u=u, freedom=self.freedom, p=self.p)
