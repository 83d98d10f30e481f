"""The Laplace model in PyMC."""

from bayes_laplace.bayes.fit import Fit
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.sampled import SampledMethod, effort_for


class PyMC(SampledMethod):
    summary = "The posterior of μ from PyMC's Laplace model, sampled by NUTS (nutpie)."
    approximates_reference = True
    takes_priors = True

    def _fit(self, sample: Samples, request: Request) -> Fit:
        from bayes_laplace.bayes.laplace import fit_laplace

        return fit_laplace(sample, request.settings.priors, effort_for(request), request.rng)

    def estimate_one(self, sample: Samples, request: Request) -> Estimates:
        estimates = super().estimate_one(sample, request)
        priors = request.settings.priors
        estimates.details["priors"] = str(priors)
        if priors.inverse_gamma is None:
            estimates.notes.append("δ shows the effect of the priors, not an error.")
        return estimates
