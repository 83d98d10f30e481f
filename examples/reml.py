from typing import Any

import numpy as np
from scipy import optimize, stats


def reml(x: np.ndarray, u: np.ndarray, p: float) -> dict[str, Any]:
    """The mean with weights 1/(u² + τ²), with τ by restricted maximum likelihood."""

    def deviance(tau: float) -> Any:
        w = 1 / (u**2 + tau**2)
        return w @ (x - np.average(x, weights=w)) ** 2 - np.log(w).sum() + np.log(w.sum())

    grid = np.r_[0, np.geomspace(u.min() / 100, 2 * (np.ptp(x) + u.max()), 200)]
    best = np.argmin([deviance(tau) for tau in grid])  # there may be several minima
    ends = grid[max(best - 1, 0)], grid[best + 1]
    tau = optimize.fminbound(deviance, *ends, xtol=1e-9 * ends[1])
    w = 1 / (u**2 + tau**2)
    return {
        "value": np.average(x, weights=w),
        "standard_uncertainty": w.sum() ** -0.5,
        "expanded_uncertainty": w.sum() ** -0.5 * stats.norm.ppf((1 + p) / 2),
        "covariances": 1 / w.sum(),
        "tau": tau,
    }
