"""How far one method's values or ends lie from another's, less what is sampling noise."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bayes_laplace import jcgm
from bayes_laplace.arrays import Floats
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Figure, Measured


def mean_miss(differences: Floats) -> list[Measured]:
    """The mean size of a difference; the largest of these measures counts.

    `differences` is (answer, data set). The first row is of the whole answers; alone, it gives the
    mean of |d|. If a method is random, the rows d₁ and d₂ of two independent answers follow. Misses
    of opposite sign must not cancel, but noise must. So one measure is the mean of
    (d₁·sign d₂ + d₂·sign d₁)/2, whose expectation is zero for pure noise. The other is |mean of d|,
    which sees what is finer than the noise. Both are derived here.
    """
    averaging = Averaging(differences.shape[1])
    if len(differences) == 1:
        return [averaging.measured(np.abs(differences[0]))]
    whole, first, second = differences
    shared = (first * np.sign(second) + second * np.sign(first)) / 2
    return [replace(averaging.measured(whole), absolute=True), averaging.measured(shared)]


def in_tolerances(
    low: Sequence[Measured], high: Sequence[Measured], standard: float, digits: int
) -> Figure:
    """The misses of both ends over the numerical tolerance of JCGM 101; it validates up to 1.

    `low` and `high` are the measures of each end's miss, in the units of the reference's `standard`
    uncertainty.
    """
    if not math.isfinite(standard + sum(part.value for part in (*low, *high))):
        return Figure()
    lower_end = max(low, key=lambda part: part.value)
    upper_end = max(high, key=lambda part: part.value)
    verdict = jcgm.judge(
        low=lower_end.value,
        high=upper_end.value,
        standard=standard,
        digits=digits,
        error=max(lower_end.error, upper_end.error),
    )
    parts = low if low == high else [*low, *high]
    scaled = [replace(part, factor=part.factor / verdict["tolerance"]) for part in parts]
    return Figure(scaled, details=dict(verdict))
