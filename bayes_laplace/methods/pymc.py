"""The Laplace model in PyMC."""

from bayes_laplace.bayes.fit import Fit
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.sampled import SampledMethod, effort_for


class PyMC(SampledMethod):
    summary = "The posterior of μ from PyMC's Laplace model, sampled by NUTS (nutpie)."
    approximates_reference = True
    takes_priors = True

    def reference_under(self, priors: Priors) -> str:
        return "quadrature" if priors.inverse_gamma is None else "posterior"

    def _fit(self, sample: Samples, request: Request) -> Fit:
        from bayes_laplace.bayes.cross_check import doubts_from_quadrature
        from bayes_laplace.bayes.laplace import fit_laplace

        priors = request.settings.priors
        fit = fit_laplace(sample, priors, effort_for(request), request.rng)
        if priors == Priors():  # one mode, and tails that are known
            return fit
        return fit.doubted(*doubts_from_quadrature(fit, sample, priors, request.tails))

    def estimate_one(self, sample: Samples, request: Request) -> Estimates:
        estimates = super().estimate_one(sample, request)
        estimates.details["priors"] = str(request.settings.priors)
        return estimates
