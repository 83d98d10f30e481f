import pymc as pm
from pytensor.tensor import TensorVariable


def model(
    x: TensorVariable, mu_mean: float = 0.0, mu_sd: float = 1.0, sigma_scale: float = 1.0
) -> None:
    """Laplace readings, with a normal prior on μ and a half-normal prior on σ."""
    mu = pm.Normal("mu", mu_mean, mu_sd)
    sigma = pm.HalfNormal("sigma", sigma_scale)
    pm.Laplace("x", mu, sigma, observed=x)
