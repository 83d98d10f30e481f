"""Studies whose figures are known from theory, for `validator.py`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, special, stats

import bayes_laplace as bl

Readings = NDArray[np.float64]
Answer = tuple[float, float, float]
P = 0.95
_NOMINAL = {"coverage": P, "equivalence": P, "u_ratio": 1.0}


@dataclass(frozen=True)
class Case:
    """A study of one cell. `values` and `deltas` are its true figures, by quantity."""

    check: str
    title: str
    table: dict[str, Any]
    values: dict[str, float]
    deltas: dict[str, float]
    define: dict[str, Any]
    counts: tuple[int, ...]  # the numbers of data sets, or of trials, to try
    count_key: str = "data_sets"


def _case(
    check: str,
    title: str,
    method: Any,
    n: int,
    truths: dict[str, float] | None = None,
    deltas: dict[str, float] | None = None,
    counts: tuple[int, ...] = (10, 50, 1000),
    count_key: str = "data_sets",
    **table: Any,
) -> Case:
    define = {} if isinstance(method, str) else {"own": method}
    nominal = {name: _NOMINAL[name] for name in deltas or () if name in _NOMINAL}
    table = {"methods": "own" if define else method, "sizes": n, **table}
    if check in ("consensus", "propagation"):
        table["name"] = title
    return Case(
        check,
        f"{title}, n = {n}",
        table,
        nominal | (truths or {}),
        deltas or {},
        define,
        counts,
        count_key,
    )


_N = 10
_U = float(bl.pivot(_N).std())
_EXPANDED = float(bl.pivot(_N).isf((1 - P) / 2))
_TOLERANCE = 0.005  # of JCGM 101, for two digits of that u
_NONE = dict.fromkeys("uUk", 0.0)


def _exact(x: Readings, p: float) -> Answer:
    spread = float(np.abs(x - (median := float(np.median(x)))).mean())
    return median, _U * spread, _EXPANDED * spread


def _scattered(x: Readings, p: float) -> Answer:
    """Factors with means 1/0.7 (a Pareto tail of index 3.3) and 1 (an exponential, squared)."""
    value, standard, expanded = _exact(x, p)
    return value, standard * math.exp(0.3 * abs(x[0])), expanded * x[1] ** 2 / 2


def _moved(x: Readings, p: float) -> Answer:
    value, standard, expanded = _exact(x, p)
    return value + 0.1 * standard * x[0], standard, expanded


def _noisy(x: Readings, p: float, rng: np.random.Generator, shift: float, odd: bool) -> Answer:
    value, standard, expanded = _exact(x, p)
    shift *= np.sign(x[0]) if odd else 1
    return value + standard * (shift + 0.05 * rng.standard_normal()), standard, expanded


def _shifts(per_cent: float) -> dict[str, float]:
    return {"shift": per_cent, "end_shift": per_cent, "jcgm": per_cent / 100 * _U / _TOLERANCE}


def _agreement() -> Iterator[Case]:
    for n, p, trials in ((6, 0.9, 1000), (9, 0.99, 2000), (30, 0.95, 1000)):
        tau = bl.pivot(n)
        values = {"u": tau.std(), "U": tau.interval(p)[1], "jcgm": 0.0}
        values["k"] = values["U"] / values["u"]
        counts = trials, 30_000
        yield _case(
            "agreement",
            "Monte Carlo",
            "monte-carlo",
            n,
            values,
            _NONE,
            counts,
            "trials",
            probabilities=p,
        )
    for n, p in ((4, 0.9), (7, 0.99), (20, 0.95)):
        yield _case(
            "agreement",
            "pooled",
            "posterior",
            n,
            {"jcgm": 0, "u": bl.pivot(n).std()},
            _NONE,
            probabilities=p,
        )
    deltas = {"u": 100 / 0.7 - 100, "U": 0, "k": -30}
    yield _case("agreement", "scattered", {"method": _scattered}, _N, {"u": _U / 0.7}, deltas)
    yield _case("agreement", "moved", {"method": _moved}, _N, _shifts(10))
    for shift, odd in ((0, False), (0.02, False), (0.3, True)):
        own = {"method": _noisy, "options": {"shift": shift, "odd": odd}}
        yield _case(
            "agreement",
            f"noisy, moved by {shift} u",
            own,
            _N,
            _shifts(100 * shift),
            counts=(10, 300),
        )
    simulated = {"references": "monte-carlo", "trials": 1000, "counts": (10, 300)}
    yield _case(
        "agreement", "against Monte Carlo", {"method": _exact}, _N, {"jcgm": 0}, _NONE, **simulated
    )


def _of_means(bias: float, deviation: float, n: int) -> dict[str, float]:
    spread = deviation / math.sqrt(n)
    return {"bias": bias, "spread": spread, "reported_u": spread, "rmse": math.hypot(bias, spread)}


def _of_normal_means(deviation: float, n: int) -> dict[str, float]:
    mean_deviation = math.sqrt(2 / (n - 1)) * special.poch((n - 1) / 2, 0.5)
    return _of_means(0, deviation, n) | {
        **dict.fromkeys(("miss_below", "miss_above"), (1 - P) / 2),
        "coverage_2u": 2 * stats.t.cdf(2, n - 1) - 1,
        "length": 2 * stats.t.ppf((1 + P) / 2, n - 1) * mean_deviation * deviation / math.sqrt(n),
    }


def _median_spread(distribution: Any, n: int) -> float:
    middle = stats.beta((n + 1) / 2, (n + 1) / 2)
    return math.sqrt(integrate.quad(lambda q: distribution.ppf(q) ** 2 * middle.pdf(q), 0, 1)[0])


def _coverage() -> Iterator[Case]:
    def case(method: str, population: str, n: int, *truths: Any, **keys: Any) -> Case:
        return _case(
            "coverage",
            f"{method}, {population}",
            method,
            n,
            *truths,
            populations=population,
            **keys,
        )

    nominal = {"coverage": 0.0, "u_ratio": 0.0}
    yield case("mean", "normal", 3, _of_normal_means(1, 3), nominal)
    yield case("mean", "normal(59.4, 0.1)", 20, _of_normal_means(0.1, 20), nominal)
    for name in (
        "laplace",
        "expon",
        "t(3)",
        "t(5)",
        "lognorm(1)",
        "lognorm(2)",
        "lognorm(3)",
        "poisson(0.3)",
    ):
        family, _, shape = name.rstrip(")").partition("(")
        x = getattr(stats, family)(*map(float, filter(None, [shape])))
        n = 100 if family == "poisson" else 5  # so that no data set is without spread
        yield case(
            "mean", f"scipy.{name}", n, _of_means(x.mean() - x.median(), x.std(), n), {"u_ratio": 0}
        )
    for share, width in ((0.1, 5), (0.001, 100), (0.00002, 1000)):
        truths = _of_means(0, math.sqrt(1 - share + share * width**2), 5)
        yield case("mean", f"contaminated-normal({share}, {width})", 5, truths, {"u_ratio": 0})
    yield case(
        "exact", "laplace", 5, {"bias": 0, "spread": bl.sample_median(5).std()}, {"coverage": 0}
    )
    yield case("monte-carlo", "laplace", 9, {}, {"coverage": 0}, counts=(10, 20_000), trials=1000)
    for n in (7, 21):
        yield case(
            "exact", "scipy.cauchy", n, {"bias": 0, "spread": _median_spread(stats.cauchy, n)}
        )
    # Readings 2 and 8 of 9, whose gaps are exponential.
    truths = {"coverage": 1 - 20 / 512, "length": sum(1 / i for i in range(2, 8))}
    yield case("order-statistic", "scipy.expon", 9, truths)


def _against_the_mean() -> Iterator[Case]:
    def case(method: str, population: str, n: int, truths: dict[str, float]) -> Case:
        keys = {"populations": population, "against": "mean"}
        return _case("coverage", f"{method} against mean, {population}", method, n, truths, **keys)

    yield case("exact", "laplace", 5, {"efficiency": 2 / 5 / bl.sample_median(5).var()})
    for name, x in (("student-t(3)", stats.t(3)), ("student-t(5)", stats.t(5))):
        yield case("exact", name, 7, {"efficiency": x.var() / 7 / _median_spread(x, 7) ** 2})
    eighth = integrate.quad(lambda q: stats.norm.ppf(q) * stats.beta.pdf(q, 8, 2), 0, 1)[0]
    truths = {"length_ratio": 2 * eighth / _of_normal_means(1, 9)["length"]}
    truths["efficiency"] = 1 / 9 / _median_spread(stats.norm, 9) ** 2
    yield case("order-statistic", "normal", 9, truths)


def _invariance() -> Iterator[Case]:
    """An invariant method misses by its own noise, which is a quarter of what is allowed."""
    own = {"method": _noisy, "options": {"shift": 0, "odd": False}}
    yield _case("invariance", "noisy", own, _N, {"invariance": 0.25}, counts=(10, 40))


def _comparisons() -> Iterator[Case]:
    nominal = {"coverage": 0.0, "equivalence": 0.0, "u_ratio": 0.0}
    for n in (3, 12):
        truths = {"bias": 0, "coverage_2u": 2 * stats.norm.cdf(2) - 1}
        yield _case("consensus", "consistent", "weighted-mean", n, truths, nominal, (10, 50, 300))
    typical = (3 - 1 / 3) / (2 * math.log(3))  # the mean of u², log-uniform over a ratio of 3
    truths = _of_means(0, math.sqrt(typical + 0.002 * 100**2), 5)
    outliers = {"outliers": 0.002, "outlier_size": 100}
    yield _case(
        "consensus", "rare outliers", "mean", 5, truths, {"u_ratio": 0}, (10, 300), **outliers
    )


def _propagation() -> Iterator[Case]:
    inputs = {"values": {"x": 1, "y": 4}, "scales": {"x": 3, "y": 1}, "counts": (10, 200)}
    truths = _of_normal_means(math.sqrt(7), 7)
    nominal = {"coverage": 0.0, "u_ratio": 0.0}
    linear = {"model": "x - 2*y", "correlation": 0.5, **inputs}
    yield _case("propagation", "x − 2y", "mean", 7, truths, nominal, **linear)
    gaps = 1 / np.arange(5, 10)  # below the median of nine exponentials
    truths = {"bias": gaps.sum() - math.log(2), "spread": float(np.linalg.norm(gaps))}
    skewed = {"model": "0*x + y", "correlation": 0.7, "population": "scipy.expon", **inputs}
    yield _case("propagation", "correlated exponentials", "median", 9, truths, **skewed)
    truths = {"bias": math.exp(4) * (math.exp(2.25 / 4) - 1)}
    truths["spread"] = float(stats.lognorm(1.5 / math.sqrt(2), scale=math.exp(4)).std())
    curved = {"model": "exp(y)", "values": {"y": 4}, "scales": {"y": 1.5}, "counts": (10, 200)}
    yield _case("propagation", "exp(y)", "mean", 2, truths, **curved)


def _calibration() -> Iterator[Case]:
    """Under a prior this sharp the readings do not matter, so moving it moves the ECDF of ranks."""
    yield _case("calibration", "right", "posterior", 6, {"calibration": 0}, counts=(10, 100))
    for points, count in ((40, 60), (20, 260)):
        scale = 1e6 + 2e3 * stats.norm.ppf(0.5 + points / 200)
        own = {"method": "posterior", "prior_sigma": "InverseGamma(1e6, 1e6)"}
        truth = {"prior_sigma": f"InverseGamma(1e6, {scale})", "counts": (count,)}
        yield _case(
            "calibration", f"off by {points} points", own, 3, {"calibration": points}, **truth
        )


def _sampled() -> Iterator[Case]:
    yield _case("agreement", "PyMC, pooled", "pymc", _N, {"shift": 0, "jcgm": 0}, _NONE, (10,))
    against = {"references": "posterior", "counts": (10,)}
    yield _case("agreement", "PyMC, paired", "pymc", _N, _shifts(0), _NONE, **against)


# Studies that also run with `until_decided`, by title and quantity.
LOOKED_AT_AGAIN = {
    "Monte Carlo, n = 30": "U",
    "pooled, n = 20": "u",
    "mean, normal, n = 3": "spread",
    "exact, laplace, n = 5": "coverage",
    "exact against mean, laplace, n = 5": "efficiency",
    "mean, scipy.lognorm(1), n = 5": "rmse",
}


def cases(with_pymc: bool) -> list[Case]:
    families = [_agreement, _coverage, _against_the_mean, _comparisons, _propagation]
    families += [_calibration, _invariance]
    return [case for family in (*families, *[_sampled] * with_pymc) for case in family()]
