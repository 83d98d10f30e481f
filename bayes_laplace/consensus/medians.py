"""Müller's median and weighted median as reference values."""

import math

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.robust import medians

_FEW_RESULTS = 10


def median(participants: Participants, request: Request) -> Reference:
    """The median, with Müller's u = C·MAD/√(n − 1) and k from Student's t on n − 1."""
    return _muller(participants, None, request)


def weighted_median(participants: Participants, request: Request) -> Reference:
    """The median with weights 1/u², with Müller's u from the weighted MAD and Student's t."""
    return _muller(participants, medians.weights_from(participants.uncertainties), request)


def of_few_results(n: int) -> str | None:
    if n >= _FEW_RESULTS:
        return None
    return (
        f"Müller's u rests on the MAD of only {n} results: it is itself very uncertain, and "
        "its interval tends to cover less than stated."
    )


def of_weights(n: int) -> str:
    return (
        "Müller's u for a weighted median counts every laboratory in full, whatever its "
        "weight, so its interval covers less than stated."
    )


def _muller(participants: Participants, weights: Floats | None, request: Request) -> Reference:
    x, n, constant = participants.values, participants.n, request.settings.muller_constant
    mad = medians.usable_mad(x, weights)
    standard = medians.muller_factor(n, constant) * mad
    estimates = Estimates.student(medians.median(x, weights), standard, n, request)
    estimates.withhold(np.array([mad == 0]), medians.ZERO_MAD)
    estimates.details = {"constant": constant, "mad": mad}
    estimates.notes.append(f"MAD = {mad:.4g}, C = {constant:.4g}.")
    # A weighted median moves with Σ w·sign(x − μ), so for normal results its correlation
    # with one of them is √(2/π)·w/√Σw² in large samples.
    shares = np.ones(n) if weights is None else weights
    correlations = math.sqrt(2 / math.pi) * shares / np.linalg.norm(shares)
    if participants.stated is not None:
        return Reference(estimates, correlations * participants.stated * standard)
    scatter = standard * math.sqrt(2 * n / math.pi)  # Müller's equation 8, solved for σ
    student = float(request.student_factors(n - 1)[0])
    covariances = correlations * scatter * standard
    return Reference(estimates, covariances, scatter**2, factors=(student, student))
