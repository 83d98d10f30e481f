"""The built-in model: Laplace readings with priors on μ and σ, sampled free of units."""

from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_laplace.bayes.fit import Effort, Fit, Workflow
from bayes_laplace.bayes.kernels import moments_of
from bayes_laplace.bayes.priors import FAMILIES, Priors
from bayes_laplace.bayes.sampler import Sampler, start_near
from bayes_laplace.bayes.workflow import of_laplace
from bayes_laplace.distributions.samples import Samples

# A uniform prior is cut this many s from the data, where the likelihood has long vanished:
# on the logit scale of a wider one, the posterior would be too narrow for doubles.
_WIDEST_UNIFORM = 1e7
_NO_END = 1e100  # of a censored reading's interval: infinity would make the gradient NaN


def _prior(variable: str, target: str, family: str) -> Any:
    roles = FAMILIES[target][family].roles
    parameters = {key: pm.Data(f"{variable}_{key}", float(i + 1)) for i, key in enumerate(roles)}
    return getattr(pm, family)(variable, **parameters)


def _in_intervals(mu: Any, sigma: Any) -> None:
    """F(high) − F(low) for each distinct interval, on the side of the smaller tail."""
    low, high = pm.Data("low", np.array([-1.0, 0.0])), pm.Data("high", np.array([0.0, 1.0]))
    down, up = (mu - low) / sigma, (high - mu) / sigma
    nearer = pt.minimum(down, up)
    aside = nearer + pt.log(-pt.expm1((low - high) / sigma))
    spanning = pt.log(-pt.expm1(-pt.maximum(down, 0)) - pt.expm1(-pt.maximum(up, 0)))
    counts = pm.Data("counts", np.ones(2))
    pm.Potential("intervals", counts * pt.switch(nearer < 0, aside, spanning))


def _observed(sample: Samples) -> dict[str, Any]:
    """The model's data: readings that are known exactly, and intervals, if there are any."""
    if sample.plain:
        return {"readings": sample.standardised[0]}
    low, high = np.clip(sample.bounds(), -_NO_END, _NO_END)
    ends, counts = np.unique([low[low < high], high[low < high]], axis=1, return_counts=True)
    data = {"readings": low[low == high], "low": ends[0], "high": ends[1], "counts": counts}
    return {name: values for name, values in data.items() if values.size}


@cache
def _sampler(mu_family: str, sigma_family: str, observed: tuple[str, ...]) -> Sampler:
    """The readings and the priors' parameters are data, so each pair compiles once."""
    with pm.Model() as model:
        if sigma_family == "1/sigma":
            sigma = pm.Deterministic("sigma", pm.math.exp(pm.Flat("log_sigma")))
        else:
            sigma = _prior("sigma", "σ", sigma_family)
        if mu_family == "Flat":
            # μ/σ has no funnel at small n, where μ itself has. The potential is the Jacobian.
            mu = pm.Deterministic("mu", pm.Flat("mu_over_sigma") * sigma)
            pm.Potential("flat_in_mu", pm.math.log(sigma))
        else:
            mu = _prior("mu", "μ", mu_family)
        if "readings" in observed:
            readings = pm.Data("readings", np.array([-1.0, 0.0, 2.0]))
            pm.Laplace("x", mu, sigma, observed=readings, shape=readings.shape)
        if "counts" in observed:
            _in_intervals(mu, sigma)
    free = {rv.name for rv in model.free_RVs}
    return Sampler(model, started=tuple(name for name in ("mu", "sigma") if name in free))


def fit_laplace(sample: Samples, priors: Priors, effort: Effort, rng: np.random.Generator) -> Fit:
    moments_below = moments_of(sample, priors)
    centre, unit = float(sample.median[0]), sample.unit
    data = _observed(sample)
    sampler = _sampler(priors.mu.name, priors.sigma.name, tuple(data))
    workflow = Workflow(partial(of_laplace, priors), sample.readings[0], centre)
    priors = priors.shifted(Decimal(centre))
    for name, prior in (("mu", priors.mu), ("sigma", priors.sigma)):
        parameters = prior.in_units_of(unit)
        if prior.name == "Uniform":
            lower, upper = parameters.values()
            parameters["lower"] = max(lower, min(upper, 0) - _WIDEST_UNIFORM)
            parameters["upper"] = min(upper, max(lower, 0) + _WIDEST_UNIFORM)
        data |= {f"{name}_{key}": value for key, value in parameters.items()}
    chains = sampler.sample(data, start_near(0.0, 1.0, sample.n), effort, rng)
    others = {"sigma": unit * chains.draws["sigma"]}
    fit = chains.as_fit(centre, unit, chains.draws["mu"], others, sample.readings[0], moments_below)
    return replace(fit, workflow=workflow) if sample.plain else fit  # its likelihood is of points
