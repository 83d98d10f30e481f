"""The mean, the weighted mean and DerSimonian and Laird's random-effects mean."""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.consensus.protocol import Participants, Reference
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.robust.medians import weights_from


def mean(participants: Participants, request: Request) -> Reference:
    """The mean, with u = S/√n and k from Student's t on n − 1."""
    x, n = participants.values, participants.n
    scatter = float((x - x[0]).var(ddof=1))
    estimates = Estimates.student(x.mean(), math.sqrt(scatter / n), n, request)
    estimates.withhold(
        np.array([np.ptp(x) <= 8 * math.ulp(x[0])]), "All values are equal, so they have no spread."
    )
    if participants.stated is None:
        # A result is part of the scatter that judges it, so its k is Thompson's τ.
        inner, outer = (float(request.student_factors(n - less)[0]) for less in (2, 1))
        thompson = inner * math.sqrt((n - 1) / (n - 2 + inner**2))
        return Reference(estimates, np.full(n, scatter / n), scatter, factors=(thompson, outer))
    return Reference(estimates, participants.stated**2 / n)


def _pooled(x: Floats, variances: Floats, request: Request) -> Estimates:
    total = (1 / variances).sum()
    value = x[0] + ((x - x[0]) / variances).sum() / total
    return Estimates.student(value, total**-0.5, math.inf, request)


def weighted_mean(participants: Participants, request: Request) -> Reference:
    """The mean with weights 1/u², with its internal u and k from the normal distribution."""
    x, u, freedom = participants.values, participants.uncertainties, participants.n - 1
    estimates = _pooled(x, u**2, request)
    internal = float(estimates.standard[0])
    chi_squared = float((((x - estimates.value[0]) / u) ** 2).sum())
    birge = math.sqrt(chi_squared / freedom)
    estimates.details = {
        "internal_uncertainty": internal,
        "external_uncertainty": internal * birge,
        "chi_squared": chi_squared,
        "degrees_of_freedom": freedom,
        "p_value": float(special.chdtrc(freedom, chi_squared)),
        "birge_ratio": birge,
    }
    estimates.notes.append(
        f"u is internal; external u = {internal * birge:.3g}, χ² = {chi_squared:.4g} on "
        f"{freedom} degrees of freedom, Birge ratio {birge:.3g}."
    )
    return Reference(estimates, np.full(participants.n, internal**2))


def dersimonian_laird(participants: Participants, request: Request) -> Reference:
    """The mean with weights 1/(u² + τ²), τ by moments; u by the plain formula, k normal."""
    u, n = participants.uncertainties, participants.n
    chi_squared = weighted_mean(participants, request).estimates.details["chi_squared"]
    weights = weights_from(u)
    # Σw − Σw²/Σw, written as a sum over pairs so that one dominant weight cancels nothing.
    effective = 2 * (weights[1:] * np.cumsum(weights)[:-1]).sum() / weights.sum()
    between = max(0.0, float((chi_squared - n + 1) / effective * u.min() ** 2))
    estimates = _pooled(participants.values, u**2 + between, request)
    estimates.details["tau"] = math.sqrt(between)
    estimates.notes.append(f"τ = {math.sqrt(between):.4g}.")
    return Reference(estimates, np.full(n, estimates.standard[0] ** 2), between)
