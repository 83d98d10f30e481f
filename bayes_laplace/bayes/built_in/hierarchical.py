"""The hierarchical Laplace model of a comparison, sampled free of units."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.compiling.built_in import built_in
from bayes_laplace.bayes.fit import Fit, QuadratureFigures, SamplerSettings
from bayes_laplace.bayes.fit_checks.against_quadrature import differences, shares_differ
from bayes_laplace.bayes.inference.sampler import STARTS_TRIED, Starts, sample, scatter
from bayes_laplace.distributions.hierarchical.posterior import HierarchicalPosterior

_TAU_LEVELS = np.array([0.025, 0.5, 0.975])


def fit_hierarchical(
    values: Floats,
    uncertainties: Floats,
    freedom: Floats,
    scales: tuple[float, float],
    effort: SamplerSettings,
    rng: np.random.Generator,
    *,
    start_from: HierarchicalPosterior | None = None,
) -> Fit:
    """Draws of μ, τ and each σⱼ, for valueⱼ = μ + Laplace effect of sd τ + Normal(0, σⱼ).

    The three arrays have shape (laboratories,). σⱼ is the stated uncertainty where its degrees of
    freedom are infinite, and otherwise unknown. μ is flat; `scales` are those of the half-Cauchy
    priors on τ and on each unknown σⱼ.

    Chains start from draws of the integrated posterior, if there is one. From near the results,
    they can settle in a mode that holds no mass, and never leave it.
    """
    tau_scale, sigma_scale = scales
    centre = float(np.median(values))
    unit = math.hypot(tau_scale, float(np.median(uncertainties)))
    unknown = np.isfinite(freedom)
    order = np.argsort(~unknown, kind="stable")
    data: dict[str, Any] = {
        "values": (values[order] - centre) / unit,
        "uncertainties": uncertainties[order] / unit,
        "tau_scale": tau_scale / unit,
    }
    if unknown.any():
        data |= {"freedom": freedom[unknown], "sigma_scale": sigma_scale / unit}
    starts: Starts = {
        "mu": lambda jitter: scatter(len(values)) * jitter,
        "tau": lambda jitter: np.log(data["tau_scale"]) + jitter,
    }
    if start_from is not None:
        mu, tau, sigma = start_from.draw(STARTS_TRIED, rng)
        ratio = unit * sigma[:, unknown] / uncertainties[unknown]
        starts = {
            "mu": lambda _: mu[:, None],
            "tau": lambda _: np.log(tau)[:, None],
            "ratio": lambda _: np.log(ratio),
        }
    model = built_in("hierarchical", int(unknown.sum()))
    chains = sample(model.with_data(data), starts, effort, rng)
    others = {"tau": unit * chains.draws["tau"]}
    if unknown.any():
        others["sigma"] = np.tile(uncertainties, (*others["tau"].shape, 1))
        others["sigma"][..., unknown] *= chains.draws["ratio"]
    return chains.as_fit(
        centre=centre,
        unit=unit,
        standardised=chains.draws["mu"],
        others=others,
        observed=values,
        moments_below=len(values),
    )


def checked(fit: Fit, posterior: HierarchicalPosterior, tails: Floats) -> Fit:
    """The fit with the quadrature's figures, and with doubts where its μ or τ differs from them.

    The two have the same centre and unit.
    """
    mu = posterior.mu
    ess = fit.diagnostics.ess
    doubts = differences(fit.standardised, unit=1.0, ess=ess, posterior=mu, tails=tails)
    quantiles = fit.unit * posterior.tau.ppf(_TAU_LEVELS)
    if ess > 0 and shares_differ(fit.others["tau"], quantiles, _TAU_LEVELS, ess):
        doubts += ("its τ differs from quadrature beyond Monte Carlo error",)
    figures = QuadratureFigures(
        value=mu.mean(),
        standard=mu.std(),
        low=mu.ppf(tails),
        high=mu.isf(tails),
        error=posterior.error,
    )
    return replace(fit, reference=figures).doubted(*doubts)
