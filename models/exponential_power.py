import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable


def model(x: TensorVariable, largest_power: float = 4.0) -> None:
    """Readings of density ∝ exp(−|x − μ|ᵝ/αᵝ) with β unknown: 1 is Laplace and 2 is normal."""
    mu = pm.Flat("mu")
    # Uniform in 1/β, as Box and Tiao's measure of kurtosis is.
    tails = pm.Uniform("tails", 1 / largest_power, 1.0)
    # The prior 1/σ is on the standard deviation, which depends less on β than α does.
    log_alpha = pm.Flat("log_deviation") + (pt.gammaln(tails) - pt.gammaln(3 * tails)) / 2
    power = pm.Deterministic("power", 1 / tails)
    distance = pt.abs(x - mu) / pt.exp(log_alpha)
    pm.Potential("x", -(distance**power) - log_alpha - pt.gammaln(1 + tails) - pt.log(2.0))
