"""`hierarchical-quadrature` against plain sums on fixed grids, which share no code with it.

    python validation/hierarchical_brute_force.py          the hard cases, as CSV
    python validation/hierarchical_brute_force.py 200      so many random ones, and the worst errors

The first gives tests/reference/hierarchical.csv.
"""

import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import interpolate, special, stats

import bayes_laplace as bl

INF = np.inf
Comparison = tuple[np.ndarray, np.ndarray, np.ndarray]  # results, u, degrees of freedom
FIGURES = "value", "u", "low", "high", "tau", "last_u_d"
CLOSE = [10.1, 10, 9.9, 10.05, 10.2, 9.95]
HARD = {
    "two": ([0, 1], [0.3, 0.5], INF),
    "two with freedom": ([0, 1], [0.3, 0.5], 1),
    "three": ([0, 1, 5], [0.3, 0.5, 0.1], INF),
    "three with half a degree": ([0, 1, 5], [0.3, 0.5, 0.1], 0.5),
    "equal values": ([1] * 5, 0.1, INF),
    "most values equal": ([1, 1, 1, 1, 3], [0.1, 0.2, 0.1, 0.3, 0.1], 3),
    "very unequal u": ([0, 1, 2, 0.5, -1], [1e-6, 1, 1e3, 1, 0.1], INF),
    "equal and precise": ([0, 0, 0, 1, 2, -1, 3], [1e-6] * 3 + [1] * 4, INF),
    "u far below the scatter": ([3, -1, 0.4, 7, 2, 2.5, -4, 1], 1e-4, INF),
    "a million degrees": ([*CLOSE, 100.2], 0.1, 1e6),
    "two clusters": ([0, 0.1, -0.1, 0.05, 50, 50.1, 49.9, 50.05], 0.1, 2),
    "two clusters as modes": ([0, 0.01, -0.01, 0, 5, 5.01, 4.99, 5], 0.01, 0.05),
    "several gross outliers": ([*CLOSE, 10.02, 9.97, 100, -50, 1e4], 0.1, [INF] * 8 + [1, 2, 1]),
    "both modes hold mass": ([*CLOSE, 100.2], 0.1, [INF] * 6 + [4]),
}


def comparison(x: object, u: object, freedom: object) -> Comparison:
    values, stated, degrees = np.broadcast_arrays(*(np.array(k, float) for k in (x, u, freedom)))
    return values, stated, degrees


def log_convolution(d: np.ndarray, sigma: np.ndarray, tau: float) -> np.ndarray:
    """Normal plus Laplace, as two exponentially modified normals; a normal if τ is negligible."""
    b = tau / np.sqrt(2)
    sides = [sign * d / b + special.log_ndtr(-sign * d / sigma - sigma / b) for sign in (1, -1)]
    exact = np.logaddexp(*sides) + (sigma / b) ** 2 / 2 - np.log(2 * b)
    normal = -((d / sigma) ** 2 + np.log(2 * np.pi * sigma**2)) / 2
    return np.where((sigma > 1e4 * b) & (d / sigma < sigma / b / 100), normal, exact)


def mu_grid(x: np.ndarray, u: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Panels that shrink towards each result (or 40 of them), with 8 Gauss points in each."""
    marks = np.unique(np.quantile(x, np.linspace(0, 1, min(len(x), 40)), method="nearest"))
    steps = np.exp(np.arange(np.log(u.min() / 30), np.log(reach), 0.4))
    edges = [marks, marks[0] - steps, marks[-1] + steps]
    for low, high in pairwise(marks):
        near = steps[steps < (high - low) / 2]
        edges += [low + near, high - near, np.linspace(low, high, 5)]
    edges = np.unique(np.concatenate(edges))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (1 + nodes), half * weights


def quantile(nodes: np.ndarray, masses: np.ndarray, weights: np.ndarray, q: float) -> float:
    """Within its panel, from the polynomial through the density at the Gauss points."""
    below = np.r_[0, masses.sum(axis=1).cumsum()]
    k = np.searchsorted(below, q) - 1
    middle = nodes[k].mean()
    half = weights[k].sum() / 2
    density = np.polynomial.Polynomial.fit(nodes[k] - middle, masses[k] / weights[k], 7)
    fine = np.linspace(-half, half, 2001)
    return float(
        middle + np.interp(q, below[k] + density.integ()(fine) - density.integ()(-half), fine)
    )


def brute_force(x: np.ndarray, u: np.ndarray, freedom: np.ndarray) -> list[float]:
    """The `FIGURES`: τ is its median, and the last is u(d) of the last laboratory."""
    n = len(x)
    centre = np.median(x)
    x = x - centre
    tau_scale = 1.4826 * np.median(np.abs(x)) or np.median(u)
    span = np.ptp(x) + u.max()
    reach = span * 10 ** (2 + 8 / max(n - 2, 1))
    nodes, weights = mu_grid(x, u, reach)
    mu = nodes.ravel()
    step = min(0.2, 0.6 / np.sqrt(n))
    log_taus = np.arange(np.log(min(u.min(), tau_scale) * 1e-9), np.log(10 * reach), step)

    @cache
    def with_freedom(stated: float, nu: float, tau: float) -> interpolate.CubicSpline:
        """The log density and the log mean of σ², tabulated in asinh(1000·d/u)."""
        if nu > 1000:
            logs = np.linspace(-12, 12, 41) / np.sqrt(2 * nu)
        else:
            logs = np.arange(-6, np.log(1e5 * span / stated), min(0.2, 0.6 / np.sqrt(nu)))
        sigma = stated * np.exp(logs)
        prior = stats.chi2.logpdf(nu * stated**2 / sigma**2, nu) - 2 * logs
        prior += stats.halfcauchy.logpdf(sigma, 0, np.median(u)) + logs
        grid = np.arange(0, np.arcsinh(3000 * reach / stated), 0.08)
        terms = prior + log_convolution(np.sinh(grid)[:, None] * stated / 1000, sigma, tau)
        density = special.logsumexp(terms, axis=1)
        terms += 2 * np.log(sigma)
        terms[:, -1] -= np.log(-np.expm1(-nu * (logs[1] - logs[0])))  # the rest of the series
        table = np.c_[density, special.logsumexp(terms, axis=1) - density]
        return interpolate.make_interp_spline(grid, table, k=5)

    logs, last_variance = np.zeros((2, len(log_taus), len(mu)))
    for row, tau in enumerate(np.exp(log_taus)):
        logs[row] = stats.halfcauchy.logpdf(tau, 0, tau_scale) + np.log(tau)
        for value, stated, nu in zip(x, u, freedom, strict=True):
            d = np.abs(value - mu)
            if nu == INF:
                own = log_convolution(d, stated, tau)
                log_variance = 2 * np.log(stated)
            else:
                own, log_variance = with_freedom(stated, nu, tau)(np.arcsinh(1000 * d / stated)).T
            logs[row] += own
        last_variance[row] = np.exp(np.minimum(log_variance, 300))
    masses = np.exp(logs - logs.max()) * weights.ravel()
    masses /= masses.sum()
    of_mu = masses.sum(axis=0)
    of_tau = masses.sum(axis=1)
    mean = of_mu @ mu
    variance = of_mu @ (mu - mean) ** 2 if n > 2 else INF
    low, high = (quantile(nodes, of_mu.reshape(nodes.shape), weights, q) for q in (0.025, 0.975))
    fine = np.linspace(log_taus[0], log_taus[-1], 100_001)
    below = interpolate.make_interp_spline(log_taus, of_tau / step, k=7).antiderivative()(fine)
    tau = np.exp(np.interp(0.5, below, fine))
    of_d = (masses * last_variance).sum() + of_tau @ np.exp(2 * log_taus) - variance
    u_d = np.sqrt(of_d) if n > 2 else np.nan
    return [centre + mean, np.sqrt(variance), centre + low, centre + high, tau, u_d]


def random_comparisons(count: int) -> Iterator[Comparison]:
    rng = np.random.default_rng(0)
    for _ in range(count):
        n = rng.choice([2, 3, 4, 5, 7, 10, 15])
        u = rng.choice([1, 3, 1000]) ** rng.uniform(-1, 1, n)
        x = rng.normal(0, u) + rng.choice([0, 1, 100]) * rng.laplace(size=n)
        far = rng.random(n) < rng.choice([0, 0.2, 0.5])
        x[far] += 10 ** rng.uniform(1, 4) * (
            rng.normal(size=far.sum()) if rng.random() < 0.5 else 1
        )
        freedom = np.full(n, INF)
        estimated = rng.permutation(n)[: rng.integers(4)]
        freedom[estimated] = rng.choice([0.5, 1, 2, 4, 9, 30], len(estimated))
        yield x.round(rng.choice([0, 6])), u, freedom


def errors(x: np.ndarray, u: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """As shares of u, or of U/2 where that is infinite; those of τ and u(d) are relative."""
    _, standard, low, high, tau, u_d = expected = brute_force(x, u, freedom)
    found = bl.reference_values(x, u, "hierarchical-quadrature", degrees_of_freedom=freedom)
    one = found.stated
    last = found.degrees_of_equivalence()[-1]
    ours = [one.value, one.standard_uncertainty, *one.interval, one.details["tau"]]
    measure = standard if standard < INF else (high - low) / 4
    with np.errstate(invalid="ignore"):
        differences = np.subtract([*ours, last["standard_uncertainty"]], expected)
    return np.abs(differences) / [measure, measure, measure, measure, tau, u_d]


def main() -> None:
    if len(sys.argv) > 1:
        worst = np.zeros(len(FIGURES))
        for count, each in enumerate(random_comparisons(int(sys.argv[1])), 1):
            worst = np.fmax(worst, errors(*each))
            figures = (f"{name} {error:.1e}" for name, error in zip(FIGURES, worst, strict=True))
            print(f"worst of {count}:", *figures, flush=True)
        return
    print(",".join(["case", "results", "uncertainties", "freedom", *FIGURES]))
    for name, given in HARD.items():
        columns = [" ".join(f"{k:g}" for k in column) for column in comparison(*given)]
        figures = [f"{k:.10g}" for k in brute_force(*comparison(*given))]
        print(",".join([name, *columns, *figures]), flush=True)


if __name__ == "__main__":
    main()
