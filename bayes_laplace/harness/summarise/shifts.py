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

    The rows are the whole answers' differences, then those of two independent answers if there
    is noise. Misses of opposite sign must not cancel, but noise must. So one answer's miss is
    taken in the direction of the other's, and the signed mean sees what is finer than the noise.
    """
    over = Averaging(differences.shape[1])
    if len(differences) == 1:
        return [over.measured(np.abs(differences[0]))]
    whole, first, second = differences
    shared = (first * np.sign(second) + second * np.sign(first)) / 2
    return [replace(over.measured(whole), absolute=True), over.measured(shared)]


def in_tolerances(
    low: Sequence[Measured], high: Sequence[Measured], standard: float, digits: int
) -> Figure:
    """The misses of both ends over the numerical tolerance of JCGM 101."""
    if not math.isfinite(standard + sum(part.value for part in (*low, *high))):
        return Figure()
    ends = [max(side, key=lambda part: part.value) for side in (low, high)]
    error = max(end.error for end in ends)
    verdict = jcgm.judge(ends[0].value, ends[1].value, standard, digits, error)
    parts = low if low == high else [*low, *high]
    scaled = [replace(part, factor=part.factor / verdict["tolerance"]) for part in parts]
    return Figure(scaled, details=dict(verdict))
