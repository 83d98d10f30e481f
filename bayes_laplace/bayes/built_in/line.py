"""The built-in line: Laplace errors, with priors on its value, its slope and σ."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.built_in.prior_data import prior_data, starts_near_readings
from bayes_laplace.bayes.compiling.built_in import built_in
from bayes_laplace.bayes.fit import Fit, SamplerSettings
from bayes_laplace.bayes.inference import sampler
from bayes_laplace.bayes.priors.specification import Prior, Priors
from bayes_laplace.distributions.line.design import check_points
from bayes_laplace.distributions.line.mode import mode_of


@dataclass(frozen=True, kw_only=True)
class LineModel:
    """`priors` are on the value at `at`, by default the mean covariate, and on σ."""

    at: float | None
    priors: Priors
    prior_slope: Prior


def fit_line(
    readings: Floats,
    covariate: Floats,
    *,
    model: LineModel,
    effort: SamplerSettings,
    rng: np.random.Generator,
) -> tuple[Fit, Fit]:
    """The same chains as a fit of the value and as one of the slope, for points of shape (n,).

    What is sampled is free of units: the residuals about the median regression over their mean
    size, against the covariate less its mean over its spread.
    """
    x, design = check_points(readings, covariate)
    mode = mode_of(x, design)
    offset = design.offset_of(model.at)
    value = float(mode.level + mode.slope * offset)
    slope = float(mode.slope)
    unit = float(np.abs(mode.residuals).mean())
    unit_of_slope = unit / design.spread
    data = {
        "readings": mode.residuals / unit,
        "covariate": design.centred / design.spread,
        "at": offset / design.spread,
        **prior_data("mu", model.priors.mu.shifted(Decimal(value)), unit=unit),
        **prior_data("slope", model.prior_slope.shifted(Decimal(slope)), unit=unit_of_slope),
        **prior_data("sigma", model.priors.sigma, unit=unit),
    }
    graph = built_in("line", model.priors.mu.name, model.prior_slope.name, model.priors.sigma.name)
    starts = starts_near_readings(("mu", "slope", "sigma"), data, n=design.n)
    chains = sampler.sample(graph.with_data(data), starts, effort, rng)
    of_value = Fit(
        centre=value,
        unit=unit,
        standardised=chains.draws["mu"],
        others={
            "slope": slope + unit_of_slope * chains.draws["slope"],
            "sigma": unit * chains.draws["sigma"],
        },
        diagnostics=chains.diagnostics,
        sample_stats=chains.sample_stats,
        observed=x,
    )
    of_slope = replace(
        of_value, centre=slope, unit=unit_of_slope, standardised=chains.draws["slope"]
    )
    return of_value, of_slope
