"""The priors as densities that quadrature can use, in units of (x − m)/s and without PyMC."""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.priors import Prior, Priors
from bayes_laplace.distributions.factors import Factors, Kernel, LaplaceLikelihood
from bayes_laplace.distributions.integrated_posterior import IntegratedPosterior
from bayes_laplace.distributions.samples import NO_SPREAD, Samples
from bayes_laplace.errors import NoAnswerError


def _normal(z: Floats) -> Floats:
    return -z * z / 2


def _student(nu: float) -> Callable[[Floats], Floats]:
    def log(z: Floats) -> Floats:
        # In logarithms, since z² can overflow where the density still matters.
        return -(nu + 1) / 2 * np.logaddexp(0, 2 * np.log(np.abs(z) + 1e-300) - math.log(nu))

    return log


def _scaled(log: Callable[[Floats], Floats], origin: float, width: float) -> Kernel:
    return Kernel(lambda d: log(d / width), origin, width)


def _gamma(alpha: float, peak: float, power: float) -> Kernel:
    """Of log σ, where σ to this power has a gamma distribution."""
    width = 1 / math.sqrt(max(alpha, 1))
    return Kernel(lambda d: alpha * (power * d - np.expm1(power * d)), peak, width)


def _half_student(nu: float, log_scale: float) -> Kernel:
    return Kernel(lambda d: d - (nu + 1) / 2 * np.logaddexp(0, 2 * d - math.log(nu)), log_scale)


# Each takes the family's parameters in their own units, then s or its logarithm.
_OF_MU: dict[str, Callable[..., Kernel]] = {
    "Flat": lambda s: Kernel(np.zeros_like),
    "Normal": lambda a, b, s: _scaled(_normal, a / s, b / s),
    "Laplace": lambda a, b, s: _scaled(lambda z: -np.abs(z), a / s, b / s),
    "StudentT": lambda nu, a, b, s: _scaled(_student(nu), a / s, b / s),
    "Cauchy": lambda a, b, s: _scaled(_student(1), a / s, b / s),
}
_OF_LOG_SIGMA: dict[str, Callable[..., Kernel]] = {
    "1/sigma": lambda log_s: Kernel(np.zeros_like),
    "HalfFlat": lambda log_s: Kernel(np.positive),
    "HalfNormal": lambda b, log_s: _gamma(0.5, math.log(b) - log_s, 2),
    "HalfCauchy": lambda b, log_s: _half_student(1, math.log(b) - log_s),
    "HalfStudentT": lambda nu, b, log_s: _half_student(nu, math.log(b) - log_s),
    "Exponential": lambda rate, log_s: _gamma(1, -math.log(rate) - log_s, 1),
    "Gamma": lambda a, rate, log_s: _gamma(a, math.log(a) - math.log(rate) - log_s, 1),
    "InverseGamma": lambda a, b, log_s: _gamma(a, math.log(b) - math.log(a) - log_s, -1),
    "LogNormal": lambda a, b, log_s: _scaled(_normal, a - log_s, b),
}


def kernel_of_mu(prior: Prior, median: float, spread: float) -> Kernel:
    if prior.name != "Uniform":
        return _OF_MU[prior.name](*prior.shifted(Decimal(median)).numbers, spread)
    nearest = sorted([*prior.values, Decimal(median)])[1]
    lower, upper = (float(end - nearest) / spread for end in prior.values)
    origin = float(nearest - Decimal(median)) / spread
    return Kernel(np.zeros_like, origin, min(upper - lower, 1), lower, upper)


def kernel_of_log_sigma(prior: Prior, spread: float) -> Kernel:
    if prior.name != "Uniform":
        return _OF_LOG_SIGMA[prior.name](*prior.numbers, math.log(spread))
    nearest = sorted([*prior.values, Decimal(spread)])[1]
    lower, upper = (float((end / nearest).ln()) for end in prior.values)
    origin = float((nearest / Decimal(spread)).ln())
    return Kernel(np.positive, origin, min(upper - lower, 1), lower, upper)


def integrated_posterior(sample: Samples, priors: Priors) -> IntegratedPosterior:
    """The posterior of μ − m for one data set."""
    median, spread = float(sample.median[0]), float(sample.spread[0])
    if spread == 0:
        raise NoAnswerError(NO_SPREAD)
    factors = Factors(
        LaplaceLikelihood(sample.standardised[0]),
        kernel_of_mu(priors.mu, median, spread),
        kernel_of_log_sigma(priors.sigma, spread),
        priors.check_proper(sample.n),
    )
    return IntegratedPosterior(factors, spread)
