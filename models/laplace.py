import numpy as np
import pymc as pm
from numpy.typing import NDArray


def laplace(x: NDArray[np.float64]) -> pm.Model:
    """Laplace readings, with a flat prior on μ and the prior 1/σ."""
    with pm.Model() as model:
        mu = pm.Flat("mu")
        sigma = pm.Deterministic("sigma", pm.math.exp(pm.Flat("log_sigma")))
        pm.Laplace("x", mu, sigma, observed=x)
    return model
