"""A prior as the data of a built-in model, and where that model's chains start."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.inference import sampler
from bayes_laplace.bayes.priors.specification import Prior

# A uniform prior is cut this many units from the data, where the likelihood has long vanished:
# on the logit scale of a wider one, the posterior would be too narrow for doubles.
_WIDEST_UNIFORM = 1e7


def prior_data(variable: str, prior: Prior, *, unit: float) -> dict[str, float]:
    """Its parameters in this unit, under the names that `graphs.py` gives them."""
    parameters = prior.in_units_of(unit)
    if prior.name == "Uniform":
        lower, upper = parameters.values()
        parameters["lower"] = max(lower, min(upper, 0) - _WIDEST_UNIFORM)
        parameters["upper"] = min(upper, max(lower, 0) + _WIDEST_UNIFORM)
    return {f"{variable}_{key}": value for key, value in parameters.items()}


def starts_near_readings(
    variables: Iterable[str], data: Mapping[str, Any], *, n: int
) -> sampler.Starts:
    """For n standardised readings, since a vague prior's centre can be any distance away."""

    def start(name: str, jitter: Floats) -> Floats:
        near = sampler.scatter(n) * jitter  # a location, or log σ
        if f"{name}_lower" not in data:
            return near
        # PyMC samples a variable with a uniform prior on the logit scale.
        lower = data[f"{name}_lower"]
        upper = data[f"{name}_upper"]
        value = np.exp(near) if name == "sigma" else near
        return special.logit((value - lower) / (upper - lower))

    return {name: partial(start, name) for name in variables}
