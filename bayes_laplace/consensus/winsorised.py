"""Algorithm A of ISO 13528 as a reference value."""

import math

import numpy as np

from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.robust import winsorising

NO_SCALE = "MAD is zero, since most of the values lie at the median, so Algorithm A has no s*."


def algorithm_a(participants: Participants, request: Request) -> Reference:
    """The winsorised mean of ISO 13528, with u = 1.25·s*/√n and k from Student's t on n − 1."""
    n, (centre, scale) = participants.n, winsorising.algorithm_a(participants.values)
    estimates = Estimates.student(centre, 1.25 * scale / math.sqrt(n), n, request)
    estimates.withhold(np.array([scale == 0]), NO_SCALE)
    estimates.details["robust_deviation"] = scale
    estimates.notes.append(f"s* = {scale:.4g}.")
    # In large normal samples a result's covariance with it is that with the mean.
    if participants.stated is not None:
        return Reference(estimates, participants.stated**2 / n)
    student = float(request.student_factors(n - 1)[0])
    return Reference(estimates, np.full(n, scale**2 / n), scale**2, factors=(student, student))
