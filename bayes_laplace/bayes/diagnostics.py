"""ArviZ, called in the ways that its versions 0 and 1 share."""

from collections.abc import Iterable

import arviz as az
import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import NUTPIE, Diagnostics


def diagnose(
    variables: Iterable[Floats], divergences: int, attempts: int, inference: str = NUTPIE
) -> Diagnostics:
    figures = []
    for draws in variables:
        chains, length = draws.shape[:2]
        for series in np.moveaxis(draws.reshape(chains, length, -1), -1, 0):
            spread = np.ptp(series)
            if not 0 < spread < np.inf:
                figures.append((np.nan, np.nan, np.nan))
                continue
            # ArviZ takes a range below 1e-15 for a constant, whatever the units.
            scaled = (series - series.min()) / spread
            bulk = az.ess(scaled, method="bulk")
            tail = az.ess(scaled, method="tail", prob=(0.05, 0.95))
            figures.append((float(az.rhat(scaled)), float(bulk), float(tail)))
    r_hat, bulk, tail = np.array(figures).T
    worst = float(r_hat.max()), float(bulk.min()), float(tail.min())
    return Diagnostics(*worst, divergences, chains, length, attempts, inference=inference)


def mean_error(draws: Floats) -> float:
    # ArviZ 0's variance cancels where the draws lie far from zero.
    return float(np.squeeze(az.mcse(draws - draws.mean(), method="mean")))


def deviation_error(draws: Floats) -> float:
    # The delta method, as in ArviZ's method="sd", which fails in 0.23 beside NumPy 2.4.
    return mean_error((draws - draws.mean()) ** 2) / (2 * float(draws.std()))


def quantile_error(draws: Floats, probability: float) -> float:
    return float(np.squeeze(az.mcse(draws, method="quantile", prob=probability)))
