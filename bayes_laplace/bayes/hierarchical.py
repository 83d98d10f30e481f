"""The hierarchical Laplace model of a comparison, with the laboratory effects integrated out."""

import math
from functools import cache
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import Effort, Fit
from bayes_laplace.bayes.sampler import Sampler, start_near


def _log_normal_laplace(distance: Any, sigma: Any, scale: Any) -> Any:
    """The log density of Normal(0, σ) + Laplace(0, scale)."""
    ratio = sigma / scale

    def one_side(z: Any) -> Any:
        # Each form overflows on the other's side, so each is given only its own.
        y = (ratio - z) / math.sqrt(2)
        normal_like = pt.log(pt.erfcx(pt.maximum(y, 0))) - z**2 / 2
        laplace_like = pt.log(pt.erfc(pt.minimum(y, 0))) + ratio * (ratio / 2 - z)
        return pt.switch(y > 0, normal_like, laplace_like)

    return pt.logaddexp(one_side(distance / sigma), one_side(-distance / sigma)) - pt.log(4 * scale)


@cache
def _sampler(estimated: int) -> Sampler:
    """The first `estimated` laboratories state degrees of freedom."""
    with pm.Model() as model:
        values = pm.Data("values", np.zeros(estimated + 2))
        sigma = stated = pm.Data("uncertainties", np.ones(estimated + 2))
        mu = pm.Flat("mu")
        tau = pm.HalfCauchy("tau", pm.Data("tau_scale", 1.0))
        if estimated:
            freedom = pm.Data("freedom", np.ones(estimated))
            scale = pm.Data("sigma_scale", 1.0) / stated[:estimated]
            ratio = pm.HalfCauchy("ratio", scale, shape=estimated, initval=np.ones(estimated))
            # ν·u²/σ² is χ²(ν), with σ = ratio·u.
            pm.Potential("stated", -freedom * (pt.log(ratio) + (ratio**-2 - 1) / 2))
            sigma = pt.concatenate([ratio * stated[:estimated], stated[estimated:]])
        pm.Potential("results", _log_normal_laplace(values - mu, sigma, tau / math.sqrt(2)))
    return Sampler(model, started=("mu",))


def fit_hierarchical(
    values: Floats,
    uncertainties: Floats,
    freedom: Floats,
    scales: tuple[float, float],
    effort: Effort,
    rng: np.random.Generator,
) -> Fit:
    """μ is flat; `scales` are those of the half-Cauchy priors on τ and on each unknown σⱼ."""
    tau_scale, sigma_scale = scales
    centre, unit = float(np.median(values)), math.hypot(tau_scale, float(np.median(uncertainties)))
    unknown = np.isfinite(freedom)
    order = np.argsort(~unknown, kind="stable")
    data: dict[str, Any] = {
        "values": (values[order] - centre) / unit,
        "uncertainties": uncertainties[order] / unit,
        "tau_scale": tau_scale / unit,
    }
    if unknown.any():
        data |= {"freedom": freedom[unknown], "sigma_scale": sigma_scale / unit}
    chains = _sampler(int(unknown.sum())).sample(data, start_near(0, 1, len(values)), effort, rng)
    others = {"tau": unit * chains.draws["tau"]}
    if unknown.any():
        others["sigma"] = np.tile(uncertainties, (*others["tau"].shape, 1))
        others["sigma"][..., unknown] *= chains.draws["ratio"]
    return chains.as_fit(centre, unit, chains.draws["mu"], others, values, len(values))
