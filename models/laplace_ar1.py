import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable


def model(x: TensorVariable) -> None:
    """Each reading keeps the share ρ of the last one's deviation, plus a Laplace innovation."""
    mu = pm.Flat("mu")
    sigma = pm.Deterministic("sigma", pm.math.exp(pm.Flat("log_sigma")))
    # At ρ = 1 the readings say nothing of μ, so without this bound u would be infinite.
    bound = 1 - 1 / x.shape[0]
    rho = pm.Deterministic("rho", bound * pm.Uniform("rho_over_bound", -1, 1))
    # The first reading has no predecessor, and the variance of the whole series.
    centres = pt.concatenate([[mu], mu + rho * (x[:-1] - mu)])
    scales = pt.concatenate([[sigma / pt.sqrt(1 - rho**2)], sigma * pt.ones_like(x[1:])])
    pm.Laplace("x", mu=centres, b=scales, observed=x)
