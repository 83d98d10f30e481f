import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable


def model(x: TensorVariable, resolution: float, sigma_in_steps: float = 5.0) -> None:
    """Laplace readings, each rounded to the instrument's resolution."""
    mu = pm.Flat("mu")
    # Rounded readings cannot rule out σ = 0, so the prior 1/σ may give no posterior at all.
    sigma = pm.HalfCauchy("sigma", sigma_in_steps * resolution)
    distance = pt.abs(x - mu) / sigma
    half = resolution / (2 * sigma)
    # The probability of a reading's step, which lies wholly to one side of μ or else spans it.
    aside = half - distance + pt.log1mexp(-2 * half)
    near = pt.minimum(distance, half)
    spanning = pt.log(-pt.expm1(near - half) - pt.expm1(-near - half))
    pm.Potential("x", pt.switch(distance >= half, aside, spanning) - pt.log(2.0))
