"""Is a Laplace population plausible for these readings, and are they independent?"""

import math

import numpy as np
from scipy import special

from bayes_laplace.arrays import Floats, Record
from bayes_laplace.distributions.pieces import Pieces
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.reading import Readings

_FEWEST_FOR_FIT, _FEWEST_FOR_ORDER = 5, 8
_NULL_SAMPLES = 1999
# The null distribution has reached its limit by this n, to within the simulation's error.
_LARGEST_NULL_SIZE = 1000
_FIT_LEVEL, _ORDER_LEVEL = 0.05, 0.01
_STRONG_EVIDENCE = 10


def anderson_darling(samples: Samples) -> Floats:
    """A² against the Laplace distribution with μ = m and σ = s."""
    z = samples.standardised
    far = -np.abs(z) - math.log(2)
    near = np.log1p(-np.exp(far))
    log_cdf, log_sf = np.where(z < 0, far, near), np.where(z < 0, near, far)
    ranks = 2 * np.arange(samples.n) + 1
    return np.asarray(-samples.n - ((log_cdf + log_sf[:, ::-1]) * ranks).mean(axis=1))


def goodness_of_fit(sample: Samples, rng: np.random.Generator) -> Record | None:
    """A² is free of μ and σ, so simulation gives its exact null distribution.

    `scipy.stats.goodness_of_fit` does the same, but importing it doubles the start-up time.
    """
    if sample.n < _FEWEST_FOR_FIT:
        return None
    statistic = float(anderson_darling(sample)[0])
    null = Samples(rng.laplace(size=(_NULL_SAMPLES, min(sample.n, _LARGEST_NULL_SIZE))))
    p_value = (1 + int((anderson_darling(null) >= statistic).sum())) / (_NULL_SAMPLES + 1)
    error = math.sqrt(p_value * (1 - p_value) / _NULL_SAMPLES)
    return {"statistic": statistic, "p_value": p_value, "p_value_error": error}


def log_bayes_factor(sample: Samples) -> float:
    """Laplace against normal. Both have the prior 1/σ, whose arbitrary constant cancels."""
    n, z = sample.n, sample.standardised
    total = float(Pieces(sample, 0.0, 0.0).total[0])
    laplace = math.lgamma(n) - n * math.log(2) + (1 - n) * math.log(n) + math.log(total)
    squares = n * float(z.var())
    normal = math.lgamma((n - 1) / 2) - (n - 1) / 2 * math.log(math.pi * squares)
    return laplace - normal + math.log(2 * math.sqrt(n))


def serial_order(sample: Samples) -> Record | None:
    """Lag-1 autocorrelation, tested by Bartels's rank version of von Neumann's ratio."""
    x, n = sample.readings[0], sample.n
    if n < _FEWEST_FOR_ORDER:
        return None
    _, group, counts = np.unique(x, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[group]
    ranks -= ranks.mean()
    steps = np.diff(ranks)
    # A slip or two, as in a table sorted by hand, still counts as sorted.
    against = min((steps > 0).sum(), (steps < 0).sum())
    if against <= n // 15 and abs(np.corrcoef(ranks, np.sort(ranks))[0, 1]) > 0.99:
        return {"sorted": True, "lag_1": None, "p_value": None}
    centred = (x - x.mean()) / sample.spread[0]
    variance = 4 * (n - 2) * (5 * n**2 - 2 * n - 9) / (5 * n * (n + 1) * (n - 1) ** 2)
    score = (steps @ steps / (ranks @ ranks) - 2) / math.sqrt(variance)
    return {
        "sorted": False,
        "lag_1": float(centred[1:] @ centred[:-1] / (centred @ centred)),
        "p_value": float(2 * special.ndtr(-abs(score))),
    }


def ties(sample: Samples) -> Record:
    values, counts = np.unique(sample.ordered[0], return_counts=True)
    step, n = float(np.diff(values).min()), sample.n
    at_median = int(counts[np.abs(values - sample.median[0]).argmin()])
    # A step above u matters even when most values are distinct: the median moves by steps.
    coarse = at_median >= 3 and step > sample.spread[0] / math.sqrt(n)
    heavy = bool(coarse or counts.max() >= max(3, n / 4))
    return {"distinct": len(values), "most_equal": int(counts.max()), "step": step, "heavy": heavy}


def assess(readings: Readings) -> tuple[Record, list[str]]:
    """The checks and their warnings. The seed is fixed: they depend on the readings alone."""
    sample = Samples(readings.values)
    fit = goodness_of_fit(sample, np.random.default_rng(0))
    evidence, order, tied = log_bayes_factor(sample), serial_order(sample), ties(sample)
    warnings = []
    if fit and fit["p_value"] <= _FIT_LEVEL:
        warnings.append(
            f"The readings fit a Laplace distribution poorly (Anderson-Darling p = "
            f"{fit['p_value']:.2g}): the order-statistic interval does not assume one."
        )
    if evidence < -math.log(_STRONG_EVIDENCE):
        warnings.append(
            "The readings favour a normal population over a Laplace one. For normal readings "
            "the Laplace methods understate u, and the mean is the better estimate."
        )
    if order and not order["sorted"] and order["p_value"] < _ORDER_LEVEL:
        effect = "understates" if order["lag_1"] > 0 else "may overstate"
        warnings.append(
            f"The readings show serial correlation (lag-1 autocorrelation {order['lag_1']:.3f}): "
            f"every method here takes them as independent and so {effect} the uncertainty."
        )
    if tied["heavy"]:
        warnings.append(
            f"The readings have heavy ties ({tied['distinct']} distinct values among {sample.n}, "
            f"at least {tied['step']:.3g} apart): the median moves in steps, so allow for the "
            "instrument's resolution."
        )
    checks = {
        "goodness_of_fit": fit,
        "log10_bayes_factor": evidence / math.log(10),
        "serial_order": order,
        "ties": tied,
    }
    return checks, warnings
