import numpy as np


def population(rng: np.random.Generator, n: int) -> np.ndarray:
    """Laplace noise on a drift of one σ over the series; the true value is that at its middle."""
    return rng.laplace(size=n) + np.linspace(-0.5, 0.5, n)
