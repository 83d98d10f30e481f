import pymc as pm
from pytensor.tensor import TensorVariable


def model(x: TensorVariable, nu: float = 4.0) -> None:
    """Student-t readings with ν degrees of freedom, a flat prior on μ and the prior 1/σ."""
    sigma = pm.Deterministic("sigma", pm.math.exp(pm.Flat("log_sigma")))
    pm.StudentT("x", nu=nu, mu=pm.Flat("mu"), sigma=sigma, observed=x)
