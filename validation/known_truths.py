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
    *,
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
        check=check,
        title=f"{title}, n = {n}",
        table=table,
        values=nominal | (truths or {}),
        deltas=deltas or {},
        define=define,
        counts=counts,
        count_key=count_key,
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
            n=n,
            truths=values,
            deltas=_NONE,
            counts=counts,
            count_key="trials",
            probabilities=p,
        )
    for n, p in ((4, 0.9), (7, 0.99), (20, 0.95)):
        yield _case(
            "agreement",
            "pooled",
            "posterior",
            n=n,
            truths={"jcgm": 0, "u": bl.pivot(n).std()},
            deltas=_NONE,
            probabilities=p,
        )
    deltas = {"u": 100 / 0.7 - 100, "U": 0, "k": -30}
    yield _case(
        "agreement",
        "scattered",
        {"method": _scattered},
        n=_N,
        truths={"u": _U / 0.7},
        deltas=deltas,
    )
    yield _case("agreement", "moved", {"method": _moved}, n=_N, truths=_shifts(10))
    for shift, odd in ((0, False), (0.02, False), (0.3, True)):
        own = {"method": _noisy, "options": {"shift": shift, "odd": odd}}
        yield _case(
            "agreement",
            f"noisy, moved by {shift} u",
            own,
            n=_N,
            truths=_shifts(100 * shift),
            counts=(10, 300),
        )
    simulated = {"references": "monte-carlo", "trials": 1000, "counts": (10, 300)}
    yield _case(
        "agreement",
        "against Monte Carlo",
        {"method": _exact},
        n=_N,
        truths={"jcgm": 0},
        deltas=_NONE,
        **simulated,
    )


def _of_means(bias: float, deviation: float, n: int) -> dict[str, float]:
    spread = deviation / math.sqrt(n)
    return {"bias": bias, "spread": spread, "reported_u": spread, "rmse": math.hypot(bias, spread)}


def _of_normal_means(deviation: float, n: int) -> dict[str, float]:
    return _of_student(deviation / math.sqrt(n), freedom=n - 1)


def _of_student(spread: float, *, freedom: int) -> dict[str, float]:
    """Of an unbiased normal estimate whose u² is spread²·χ²/ν, with Student's interval."""
    mean_u = spread * math.sqrt(2 / freedom) * special.poch(freedom / 2, 0.5)
    return _of_means(0, spread, 1) | {
        **dict.fromkeys(("miss_below", "miss_above"), (1 - P) / 2),
        "coverage_2u": 2 * stats.t.cdf(2, freedom) - 1,
        "length": 2 * stats.t.ppf((1 + P) / 2, freedom) * mean_u,
    }


def _median_spread(distribution: Any, n: int) -> float:
    middle = stats.beta((n + 1) / 2, (n + 1) / 2)
    return math.sqrt(integrate.quad(lambda q: distribution.ppf(q) ** 2 * middle.pdf(q), 0, 1)[0])


def _coverage() -> Iterator[Case]:
    def case(method: str, population: str, n: int, **keys: Any) -> Case:
        return _case(
            "coverage",
            f"{method}, {population}",
            method,
            n=n,
            populations=population,
            **keys,
        )

    nominal = {"coverage": 0.0, "u_ratio": 0.0}
    yield case("mean", "normal", 3, truths=_of_normal_means(1, 3), deltas=nominal)
    yield case("mean", "normal(59.4, 0.1)", 20, truths=_of_normal_means(0.1, 20), deltas=nominal)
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
            "mean",
            f"scipy.{name}",
            n,
            truths=_of_means(x.mean() - x.median(), x.std(), n),
            deltas={"u_ratio": 0},
        )
    for share, width in ((0.1, 5), (0.001, 100), (0.00002, 1000)):
        truths = _of_means(0, math.sqrt(1 - share + share * width**2), 5)
        yield case(
            "mean",
            f"contaminated-normal({share}, {width})",
            5,
            truths=truths,
            deltas={"u_ratio": 0},
        )
    yield case(
        "exact",
        "laplace",
        5,
        truths={"bias": 0, "spread": bl.sample_median(5).std()},
        deltas={"coverage": 0},
    )
    yield case(
        "monte-carlo",
        "laplace",
        9,
        truths={},
        deltas={"coverage": 0},
        counts=(10, 20_000),
        trials=1000,
    )
    for n in (7, 21):
        yield case(
            "exact",
            "scipy.cauchy",
            n,
            truths={"bias": 0, "spread": _median_spread(stats.cauchy, n)},
        )
    # Readings 2 and 8 of 9, whose gaps are exponential.
    truths = {"coverage": 1 - 20 / 512, "length": sum(1 / i for i in range(2, 8))}
    yield case("order-statistic", "scipy.expon", 9, truths=truths)


def _against_the_mean() -> Iterator[Case]:
    def case(method: str, population: str, n: int, truths: dict[str, float]) -> Case:
        keys = {"populations": population, "against": "mean"}
        return _case(
            "coverage", f"{method} against mean, {population}", method, n=n, truths=truths, **keys
        )

    yield case("exact", "laplace", 5, truths={"efficiency": 2 / 5 / bl.sample_median(5).var()})
    for name, x in (("student-t(3)", stats.t(3)), ("student-t(5)", stats.t(5))):
        yield case("exact", name, 7, truths={"efficiency": x.var() / 7 / _median_spread(x, 7) ** 2})
    eighth = integrate.quad(lambda q: stats.norm.ppf(q) * stats.beta.pdf(q, 8, 2), 0, 1)[0]
    truths = {"length_ratio": 2 * eighth / _of_normal_means(1, 9)["length"]}
    truths["efficiency"] = 1 / 9 / _median_spread(stats.norm, 9) ** 2
    yield case("order-statistic", "normal", 9, truths=truths)


def _series() -> Iterator[Case]:
    """The variance of a series' mean is the mean of its covariances."""

    def case(population: str, n: int, truths: dict[str, float]) -> Case:
        title = f"series, {population}"
        return _case("coverage", title, "mean", n=n, truths=truths, populations=population)

    n = 6
    lags = np.abs(np.subtract.outer(range(n), range(n)))
    same_day = np.equal.outer(np.arange(n) // 3, np.arange(n) // 3)
    skew = (3 - stats.gamma(3).median()) / math.sqrt(3)  # the mean less the median
    for population, bias, covariances in (
        ("ar1(0.6, of=laplace)", 0, 2 * 0.6**lags),
        ("ar1(0.6, of=student-t(3))", 0, 3 * 0.6**lags),
        ("moving-average(3, of=scipy.expon)", skew, np.clip(1 - lags / 3, 0, None)),
        ("days(2, 1)", 0, same_day + np.eye(n)),
        ("spikes(0.001, 100, of=ar1(0.6))", 0, 0.6**lags + 0.001 * 100**2 * np.eye(n)),
        ("counter(0.95, 0.5)", 0, 2 * np.eye(n) - (lags == 1) + 0.5**2 * 0.95**lags),
    ):
        spread = math.sqrt(covariances.mean())
        yield case(
            population, n, {"bias": bias, "spread": spread, "rmse": math.hypot(bias, spread)}
        )
    # The sum and the difference of two normal readings are independent, so their t is Cauchy's,
    # stretched by √((1 + ρ)/(1 − ρ)) = 2.
    yield case(
        "ar1(0.6)", 2, {"coverage": 2 * stats.cauchy.cdf(stats.t.isf((1 - P) / 2, 1) / 2) - 1}
    )


def _lines() -> Iterator[Case]:
    """Least squares has the variance σ²/Sₜₜ for the slope, and σ²(1/n + (t − t̄)²/Sₜₜ) at t."""

    def case(method: str, population: str, measurand: str, **keys: Any) -> Case:
        table = {"populations": population, "measurands": measurand, "covariate": t.tolist()}
        title = f"{measurand} by {method}, {population}"
        return _case("line", title, method, n=len(t), at=at, **table, **keys)

    t = np.array([0.0, 1, 2, 3, 4, 10])
    at = 8.0
    squares = len(t) * t.var()
    spreads = {
        "slope": 1 / math.sqrt(squares),
        "value": math.sqrt(1 / len(t) + (at - t.mean()) ** 2 / squares),
    }
    nominal = {"coverage": 0.0, "u_ratio": 0.0}
    for measurand, spread in spreads.items():
        truths = _of_student(spread, freedom=len(t) - 2)
        yield case("least-squares", "normal", measurand, truths=truths, deltas=nominal)
        yield case("posterior", "laplace", measurand, deltas={"coverage": 0.0}, counts=(10,))
    truths = _of_means(1 - math.log(2), spreads["value"], 1)
    yield case("least-squares", "scipy.expon", "value", truths=truths)
    truths = _of_means(0, spreads["slope"] * math.sqrt(1 + 0.001 * 100**2), 1)
    yield case("least-squares", "spikes(0.001, 100)", "slope", truths=truths)


def _invariance() -> Iterator[Case]:
    """An invariant method misses by its own noise, which is a quarter of what is allowed."""
    own = {"method": _noisy, "options": {"shift": 0, "odd": False}}
    yield _case("invariance", "noisy", own, n=_N, truths={"invariance": 0.25}, counts=(10, 40))


def _comparisons() -> Iterator[Case]:
    nominal = {"coverage": 0.0, "equivalence": 0.0, "u_ratio": 0.0}
    for n in (3, 12):
        truths = {"bias": 0, "coverage_2u": 2 * stats.norm.cdf(2) - 1}
        yield _case(
            "consensus",
            "consistent",
            "weighted-mean",
            n=n,
            truths=truths,
            deltas=nominal,
            counts=(10, 50, 300),
        )
    typical = (3 - 1 / 3) / (2 * math.log(3))  # the mean of u², log-uniform over a ratio of 3
    truths = _of_means(0, math.sqrt(typical + 0.002 * 100**2), 5)
    outliers = {"outliers": 0.002, "outlier_size": 100}
    yield _case(
        "consensus",
        "rare outliers",
        "mean",
        n=5,
        truths=truths,
        deltas={"u_ratio": 0},
        counts=(10, 300),
        **outliers,
    )


def _propagation() -> Iterator[Case]:
    inputs = {"values": {"x": 1, "y": 4}, "scales": {"x": 3, "y": 1}, "counts": (10, 200)}
    truths = _of_normal_means(math.sqrt(7), 7)
    nominal = {"coverage": 0.0, "u_ratio": 0.0}
    linear = {"model": "x - 2*y", "correlation": 0.5, **inputs}
    yield _case("propagation", "x − 2y", "mean", n=7, truths=truths, deltas=nominal, **linear)
    gaps = 1 / np.arange(5, 10)  # below the median of nine exponentials
    truths = {"bias": gaps.sum() - math.log(2), "spread": float(np.linalg.norm(gaps))}
    skewed = {"model": "0*x + y", "correlation": 0.7, "population": "scipy.expon", **inputs}
    yield _case("propagation", "correlated exponentials", "median", n=9, truths=truths, **skewed)
    truths = {"bias": math.exp(4) * (math.exp(2.25 / 4) - 1)}
    truths["spread"] = float(stats.lognorm(1.5 / math.sqrt(2), scale=math.exp(4)).std())
    curved = {"model": "exp(y)", "values": {"y": 4}, "scales": {"y": 1.5}, "counts": (10, 200)}
    yield _case("propagation", "exp(y)", "mean", n=2, truths=truths, **curved)


def _calibration() -> Iterator[Case]:
    """Under a prior this sharp the readings do not matter, so moving it moves the ECDF of ranks."""
    yield _case(
        "calibration", "right", "posterior", n=6, truths={"calibration": 0}, counts=(10, 100)
    )
    for points, count in ((40, 60), (20, 260)):
        scale = 1e6 + 2e3 * stats.norm.ppf(0.5 + points / 200)
        own = {"method": "posterior", "prior_sigma": "InverseGamma(1e6, 1e6)"}
        truth = {"prior_sigma": f"InverseGamma(1e6, {scale})", "counts": (count,)}
        yield _case(
            "calibration",
            f"off by {points} points",
            own,
            n=3,
            truths={"calibration": points},
            **truth,
        )


def _sampled() -> Iterator[Case]:
    yield _case(
        "agreement",
        "PyMC, pooled",
        "pymc",
        n=_N,
        truths={"shift": 0, "jcgm": 0},
        deltas=_NONE,
        counts=(10,),
    )
    against = {"references": "posterior", "counts": (10,)}
    yield _case(
        "agreement", "PyMC, paired", "pymc", n=_N, truths=_shifts(0), deltas=_NONE, **against
    )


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
    families += [_calibration, _invariance, _series, _lines]
    if with_pymc:
        families.append(_sampled)
    return [case for family in families for case in family()]
