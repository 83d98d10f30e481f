import pymc as pm
from pytensor.tensor import TensorVariable


def model(x: TensorVariable) -> None:
    """Normal readings, with a flat prior on μ and the prior 1/σ."""
    sigma = pm.Deterministic("sigma", pm.math.exp(pm.Flat("log_sigma")))
    pm.Normal("x", pm.Flat("mu"), sigma, observed=x)
