"""The built-in model: Laplace readings with priors on μ and σ, sampled free of units."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.built_in.prior_data import prior_data, starts_near_readings
from bayes_laplace.bayes.compiling.built_in import built_in
from bayes_laplace.bayes.fit import Fit, Groups, SamplerSettings, TraceMaker
from bayes_laplace.bayes.inference import sampler
from bayes_laplace.bayes.priors.densities import moments_of
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet

_NO_END = 1e100  # of a censored reading's interval: infinity would make the gradient NaN


def _observed(sample: DataSet) -> dict[str, Any]:
    """The model's data: readings that are known exactly, and intervals, if there are any."""
    if sample.plain:
        return {"readings": sample.standardised[0]}
    low, high = np.clip(sample.bounds(), -_NO_END, _NO_END)
    ends, counts = np.unique([low[low < high], high[low < high]], axis=1, return_counts=True)
    data = {"readings": low[low == high], "low": ends[0], "high": ends[1], "counts": counts}
    return {name: values for name, values in data.items() if values.size}


def _trace_groups(priors: Priors, x: Floats, seed: int, draws: Mapping[str, Floats]) -> Groups:
    from bayes_laplace.bayes.traces.trace_groups import of_laplace  # imports PyMC

    return of_laplace(priors, x, seed, draws)


def _new_readings(n: int, draws: Mapping[str, Floats], rng: np.random.Generator) -> Floats:
    """A data set from Laplace(μ, σ) for each draw, as (draw, n)."""
    mu = draws["mu"].reshape(-1, 1)
    sigma = draws["sigma"].reshape(-1, 1)
    return mu + sigma * rng.laplace(size=(len(mu), n))


def fit_laplace(
    sample: DataSet, priors: Priors, effort: SamplerSettings, rng: np.random.Generator
) -> Fit:
    """Draws of μ and σ for one data set, whose readings may be censored or rounded.

    Readings and priors are put in terms of (x − m)/s for the sampler. Raises NoAnswerError where
    the posterior is improper.
    """
    moments_below = moments_of(sample, priors)
    centre = float(sample.median[0])
    unit = sample.unit
    data = _observed(sample)
    model = built_in("laplace", priors.mu.name, priors.sigma.name, tuple(data))
    trace_maker = TraceMaker(
        make=partial(_trace_groups, priors),
        readings=sample.readings[0],
        centre=centre,
        replicate=partial(_new_readings, sample.n),
    )
    priors = priors.shifted(Decimal(centre))
    data |= prior_data("mu", priors.mu, unit=unit) | prior_data("sigma", priors.sigma, unit=unit)
    starts = starts_near_readings(("mu", "sigma"), data, n=sample.n)
    chains = sampler.sample(model.with_data(data), starts, effort, rng)
    others = {"sigma": unit * chains.draws["sigma"]}
    fit = chains.as_fit(
        centre=centre,
        unit=unit,
        standardised=chains.draws["mu"],
        others=others,
        observed=sample.readings[0],
        moments_below=moments_below,
    )
    # A trace's likelihood is that of exact readings.
    return replace(fit, trace_maker=trace_maker) if sample.plain else fit
