import pymc as pm
from pytensor.tensor import TensorVariable


def model(x: TensorVariable) -> None:
    """Laplace readings, with flat priors on μ and on σ itself; u needs n ≥ 5."""
    pm.Laplace("x", pm.Flat("mu"), pm.HalfFlat("sigma"), observed=x)
