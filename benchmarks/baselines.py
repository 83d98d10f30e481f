"""The same work done the plain way, with nothing from bayes-laplace."""

import logging
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import integrate, optimize


def simulate(sizes: Iterable[int], probabilities: Sequence[float], trials: int) -> None:
    """The paper's simulation in NumPy."""
    rng = np.random.default_rng(0)
    levels = [(1 + sign * p) / 2 for p in probabilities for sign in (-1, 1)]
    for n in sizes:
        x = rng.laplace(size=(trials, n))
        median = np.median(x, axis=1)
        tau = -median / np.abs(x - median[:, None]).mean(axis=1)
        tau.std()
        np.quantile(tau, levels)


def posterior_by_quadrature(x: np.ndarray) -> tuple[float, float, float]:
    """u and the 95 % interval of one data set. The readings are given as break points."""
    median = np.median(x)
    least = np.abs(x - median).sum()
    low, high = median - least, median + least  # the density has fallen by n⁻ⁿ there

    def integral(order: int, end: float) -> float:
        def integrand(mu: float) -> float:
            return (mu - median) ** order * (np.abs(x - mu).sum() / least) ** -len(x)

        return integrate.quad(integrand, low, end, points=x[x < end], limit=200)[0]

    total, first, second = (integral(order, high) for order in range(3))
    ends = [
        optimize.brentq(lambda end, q=q: integral(0, end) - q * total, low, high, xtol=1e-10)
        for q in (0.025, 0.975)
    ]
    return np.sqrt(second / total - (first / total) ** 2), ends[0], ends[1]


def sample_in_a_loop(data_sets: np.ndarray) -> float:
    """`pm.sample` with PyMC's own NUTS on two cores; the total bulk ESS of μ."""
    import arviz as az
    import pymc as pm

    logging.getLogger("pymc").setLevel(logging.ERROR)
    total = 0.0
    with pm.Model(), warnings.catch_warnings(action="ignore"):
        x = pm.Data("x", data_sets[0])
        pm.Laplace("y", pm.Flat("mu"), pm.math.exp(pm.Flat("log_sigma")), observed=x)
        for seed, readings in enumerate(data_sets):
            pm.set_data({"x": readings})
            trace = pm.sample(
                chains=4, cores=2, nuts_sampler="pymc", progressbar=False, random_seed=seed
            )
            total += float(az.ess(trace["posterior"]["mu"].to_numpy(), method="bulk"))
    return total
