"""A second mode of μ, where a heavy-tailed prior conflicts with the readings.

The chains start near the readings and may never find it, which R-hat cannot see.
"""

import math
from typing import Any

import numpy as np
import pymc as pm
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors import Prior, Priors, Role

_HEAVY_TAILED = ("Cauchy", "StudentT")
_STEPS = np.sinh(np.linspace(-12, 12, 601))


def _log_prior(prior: Prior, unit: float, x: Floats) -> Any:
    if prior.family.draw is None:
        return -np.log(x) * (prior.name == "1/sigma")
    distribution = getattr(pm, prior.name).dist(**prior.in_units_of(unit))
    return pm.logp(distribution, x).eval(mode="FAST_COMPILE")


def misses_a_mode(z: Floats, priors: Priors, unit: float, draws: Floats, ess: float) -> bool:
    """Whether the draws on the prior's side are so far off quadrature as to change u by 1 %.

    z are the readings, standardised and in order; the prior on μ is already less their median.
    """
    if priors.mu.name not in _HEAVY_TAILED:
        return False
    by_role = dict(zip(priors.mu.family.roles.values(), priors.mu.numbers, strict=True))
    centre, width, n = by_role[Role.LOCATION] / unit, by_role[Role.SCALE] / unit, len(z)
    if abs(centre) < 3 * max(width, 1 / math.sqrt(n)):
        return False
    mu = np.union1d(_STEPS / math.sqrt(n), centre + width * _STEPS)
    below, sums = np.searchsorted(z, mu), np.r_[0, np.cumsum(z)]
    total = ((2 * below - n) * mu + sums[-1] - 2 * sums[below])[:, None]
    sigma = total / n * np.exp(np.linspace(-20, 20, 161) / math.sqrt(n))
    joint = (1 - n) * np.log(sigma) - total / sigma + _log_prior(priors.sigma, unit, sigma)
    log_mass = special.logsumexp(joint, axis=1) + _log_prior(priors.mu, unit, mu)
    mass = special.softmax(log_mass + np.log(np.gradient(mu)))
    expected, found = mass[mu / centre > 0.5].sum(), np.mean(draws / centre > 0.5)
    miss = abs(found - expected)
    noise = 5 * math.sqrt(max(expected * (1 - expected), 0) / ess) if 0 < found < 1 else 0
    return bool(miss > noise and miss * centre**2 > 0.02 * draws.var())
