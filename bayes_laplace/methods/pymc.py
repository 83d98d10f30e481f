"""The Laplace model in PyMC."""

from bayes_laplace.bayes.fit import Fit
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.sampled import SampledMethod, sampler_settings_for


class PyMC(SampledMethod):
    summary = "The posterior of μ from PyMC's Laplace model, sampled by NUTS (nutpie)."
    approximates_reference = True
    takes_priors = takes_censored = takes_rounded = assumes_laplace = True

    def reference_under(self, priors: Priors, plain: bool = True) -> str:
        return "quadrature" if priors.inverse_gamma is None or not plain else "posterior"

    def fit(self, sample: DataSet, request: Request) -> Fit:
        return self._fit(sample.answerable(), request)  # rounded readings may all be equal

    def _fit(self, sample: DataSet, request: Request) -> Fit:
        from bayes_laplace.bayes.built_in.laplace import fit_laplace
        from bayes_laplace.bayes.fit_checks.against_quadrature import doubts_from_quadrature

        priors = request.settings.priors
        fit = fit_laplace(sample, priors, sampler_settings_for(request), request.rng)
        if priors == Priors() and sample.plain:  # one mode, and tails that are known
            return fit
        return fit.doubted(*doubts_from_quadrature(fit, sample, priors, request.tails))

    def estimate_one(self, sample: DataSet, request: Request) -> Estimates:
        estimates = super().estimate_one(sample, request)
        estimates.details["priors"] = str(request.settings.priors)
        return estimates
