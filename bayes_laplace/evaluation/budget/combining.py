"""Estimates of a sum of independent quantities, from the convolution of their distributions."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.base import Distribution
from bayes_laplace.distributions.sums.convolution import Scaled, Sum
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.budget.type_b import TypeB
from bayes_laplace.methods.protocol import Errors, Estimates, Request

NO_DISTRIBUTION = "It gives no distribution, which Type B components and decisions need."


def distribution_of(estimates: Estimates) -> Distribution:
    """Of the measurand less the value."""
    if 0 in estimates.failures:
        raise NoAnswerError(estimates.failures[0])
    if (distribution := estimates.distribution) is None:
        raise NoAnswerError(NO_DISTRIBUTION)
    return distribution


def with_type_b(estimates: Estimates, type_b: TypeB, request: Request) -> Estimates:
    total = Sum(distribution_of(estimates), type_b.about_zero)
    value = float(estimates.value[0]) + type_b.correction
    found = _summed(value, total, [estimates], type_b.about_zero.std(), request)
    if math.ulp(value) > 0.01 * np.nanmin(found.expanded, initial=math.inf):
        raise NoAnswerError("A double cannot hold so large a correction to the digits of U.")
    details = estimates.details.copy()
    details["type_a_uncertainty"] = float(estimates.standard[0])
    return replace(found, details=details, fit=estimates.fit)


def difference_of(first: Estimates, second: Estimates, request: Request) -> Estimates:
    total = Sum(distribution_of(first), Scaled(distribution_of(second), -1))
    return _summed(float(first.value[0] - second.value[0]), total, [first, second], 0, request)


def _summed(
    value: float, total: Distribution, parts: Sequence[Estimates], other: float, request: Request
) -> Estimates:
    """`other` is the u of what is not among the parts. Each part's own u counts as it stands."""
    standard = math.hypot(other, *(part.standard[0] for part in parts))
    # Where a part has too few draws for an interval, so has the sum.
    known = np.where(np.isnan(sum(part.expanded[:, 0] for part in parts)), math.nan, 1)
    low, high = total.ppf(request.tails) * known, total.isf(request.tails) * known
    return Estimates(
        np.array([value]),
        np.array([standard]),
        -low[:, None],
        high[:, None],
        list(dict.fromkeys(note for part in parts for note in part.notes)),
        flags={row: why for part in parts for row, why in part.flags.items()},
        errors=_errors(total, parts, standard, np.array([low, high])) if request.detailed else None,
        sampling=[fit for part in parts for fit in part.sampling],
        about_value=total,
    )


def _errors(
    total: Distribution, parts: Sequence[Estimates], standard: float, ends: Floats
) -> Errors | None:
    """The ends err as the probability beyond them does between batches, over the density."""
    simulated = [(part.errors, float(part.standard[0])) for part in parts if part.errors]
    if not simulated:
        return None
    moves = np.array([batch.cdf(ends) for batch in total.batches()]) / total.pdf(ends)
    moves /= math.sqrt(len(moves))
    of_expanded = (moves[:, 1] - moves[:, 0]).std(axis=0, ddof=1) / 2
    return Errors(
        math.hypot(*(errors.value for errors, _ in simulated)),
        math.hypot(*(errors.standard * (own / standard) for errors, own in simulated)),
        of_expanded,
        of_expanded * math.nan,
        moves.std(axis=0, ddof=1).max(axis=0),
    )
