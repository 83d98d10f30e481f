"""The paper's Tables 1 to 5, each cell beside its recomputed value."""

import csv
import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import resources

import numpy as np
from scipy import special

from bayes_laplace.arrays import Record
from bayes_laplace.distributions.base import SymmetricDistribution
from bayes_laplace.distributions.exact.median_over_gamma import MedianOverGamma
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.distributions.exact.sample_median import SampleMedian
from bayes_laplace.methods.normal_normal import normal_normal_cdf

ROUNDING = "within rounding"
MONTE_CARLO = "within Monte Carlo error"
DISCREPANT = "discrepant"
PAPER_TRIALS = 100_000
_FALSE_ALARM_RATE = 0.01  # for all the simulated cells together
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
_ROUNDING_OF_Z = 0.0005  # Table 5 prints its argument to three decimals


@dataclass(frozen=True)
class Recomputed:
    value: float
    error: float = 0.0  # the standard error of the paper's own simulation
    slack: float = 0.0  # from the rounding of a printed argument
    inverse: float = math.nan  # a δ with candidate and reference exchanged


def _moment_beyond(tau: Pivot, start: float, order: int) -> float:
    """E[τᵒʳᵈᵉʳ; |τ| > start], by Gauss-Legendre over 0 < x < 1, with t = start + u·x/(1 − x).

    The two tails double the integral, and the change from (−1, 1) to (0, 1) halves it.
    """
    x = (_NODES + 1) / 2
    t = start + tau.std() * x / (1 - x)
    stretch = tau.std() / (1 - x) ** 2
    return float((_WEIGHTS * stretch * t**order * tau.pdf(t)).sum())


@cache
def _kurtosis_term(n: int) -> float:
    """M times the relative variance of a standard deviation simulated in M trials.

    By the delta method it is (κ − 1)/4, for the kurtosis κ = E[τ⁴]/E[τ²]².
    """
    return (_moment_beyond(Pivot(n), 0, 4) / Pivot(n).var() ** 2 - 1) / 4


def simulated_factor(n: int, p: float) -> Recomputed:
    """The exact k, with the error that the paper's simulation has by theory.

    k = U/u, with both from the same M trials and f the density of τ. M times the variance of
    log U is that of a quantile, p(1 − p)/(2Uf(U))², and M times its covariance with log u is
    (E[τ²; |τ| > U]/u² − (1 − p))/(4Uf(U)).
    """
    tau = Pivot(n)
    expanded = float(tau.interval(p)[1])
    slope = 2 * expanded * float(tau.pdf(expanded))
    covariance = (_moment_beyond(tau, expanded, 2) / tau.var() - (1 - p)) / (2 * slope)
    variance = p * (1 - p) / slope**2 + _kurtosis_term(n) - 2 * covariance
    factor = expanded / tau.std()
    return Recomputed(factor, factor * math.sqrt(variance / PAPER_TRIALS))


def _delta(approximate: float, exact: float) -> Recomputed:
    return Recomputed(100 * (approximate / exact - 1), inverse=100 * (exact / approximate - 1))


def _table_1(n: int) -> dict[str, Recomputed]:
    exact = Pivot(n).std()
    approximate = SampleMedian(n - 2).std()
    return {
        "sigma_exact": Recomputed(exact),
        "sigma_approx": Recomputed(approximate),
        "sigma_mod_exact": Recomputed(exact * math.sqrt(n - 3)),
        "sigma_mod_approx": Recomputed(approximate * math.sqrt(n - 3)),
        "delta_percent": _delta(approximate, exact),
    }


def _table_2(n: int, p: float) -> dict[str, Recomputed]:
    both: dict[str, SymmetricDistribution] = {"exact": Pivot(n), "approx": SampleMedian(n - 2)}
    expanded = {name: float(distribution.interval(p)[1]) for name, distribution in both.items()}
    return {
        **{f"expanded_{name}": Recomputed(value) for name, value in expanded.items()},
        **{f"k_{name}": Recomputed(value / both[name].std()) for name, value in expanded.items()},
        "delta_percent": _delta(expanded["approx"], expanded["exact"]),
    }


def _table_3(n: int) -> dict[str, Recomputed]:
    known = _table_1(n)
    exact = known["sigma_mod_exact"].value
    simulated = Recomputed(exact, exact * math.sqrt(_kurtosis_term(n) / PAPER_TRIALS))
    return {"sigma_mod_approx": known["sigma_mod_approx"], "sigma_mod_mc": simulated}


def _table_4(n: int, p: float) -> dict[str, Recomputed]:
    return {"k_mc": simulated_factor(n, p), "k_approx": _table_2(n, p)["k_approx"]}


def _table_5(n: int, z: float) -> dict[str, Recomputed]:
    functions = {
        "exact": Pivot(n).cdf,
        "median_chi2": MedianOverGamma(n).cdf,
        "normal_normal": lambda t: normal_normal_cdf(t, n),
        "n_minus_2": SampleMedian(n - 2).cdf,
    }
    cells = {}
    for name, cdf in functions.items():
        value, moved = (float(cdf(point / math.sqrt(n))) for point in (z, z + _ROUNDING_OF_Z))
        cells[name] = Recomputed(value, slack=moved - value)
    exact = cells["exact"]
    error = math.sqrt(exact.value * (1 - exact.value) / PAPER_TRIALS)
    return {**cells, "mc": Recomputed(exact.value, error, exact.slack)}


def _printed_cells() -> Iterator[tuple[Record, Recomputed]]:
    for number, recompute in enumerate((_table_1, _table_2, _table_3, _table_4, _table_5), 1):
        text = (resources.files(__package__) / "tables" / f"table{number}.csv").read_text("utf-8")
        for line in csv.DictReader(text.splitlines()):
            n = int(line.pop("n"))
            others = {key: float(line.pop(key)) for key in ("p", "z") if key in line}
            values = recompute(n, **others)  # type: ignore[operator]
            for column, printed in line.items():
                if printed:
                    place = {"table": number, "n": n, "p": None, "z": None, **others}
                    yield {**place, "column": column, "printed": printed}, values[column]


def classify(
    printed: str, recomputed: Recomputed, standard_errors: float
) -> tuple[str, str | None]:
    """The class of one cell, and what can be said of a discrepancy.

    Rounding allows half a unit of the last printed digit, and a simulated cell so many
    `standard_errors` more. The inverse formula is named if it comes within 1.5 units.
    """
    unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    allowed = unit / 2 * (1 + 1e-9) + recomputed.slack
    miss = abs(float(printed) - recomputed.value)
    if miss <= allowed:
        return ROUNDING, None
    if miss <= allowed + standard_errors * recomputed.error:
        return MONTE_CARLO, None
    if recomputed.error:
        return DISCREPANT, f"{miss / recomputed.error:.1f} standard errors off"
    if abs(float(printed) - recomputed.inverse) <= 1.5 * unit < miss:
        return DISCREPANT, "matches exact/approximate − 1, the inverse of the stated formula"
    return DISCREPANT, f"{miss / unit:.3g} units off in the last digit"


def audit_tables() -> list[Record]:
    """Every printed cell with its class. The simulated ones share the false alarm rate equally."""
    cells = list(_printed_cells())
    simulated = sum(recomputed.error > 0 for _, recomputed in cells)
    standard_errors = float(-special.ndtri(_FALSE_ALARM_RATE / (2 * simulated)))
    audited = []
    for cell, recomputed in cells:
        status, remark = classify(cell["printed"], recomputed, standard_errors)
        figures = {"recomputed": recomputed.value, "paper_error": recomputed.error}
        audited.append({**cell, **figures, "status": status, "remark": remark})
    return audited
