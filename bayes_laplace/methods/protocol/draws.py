"""u and a coverage interval from independent draws, with their standard errors."""

import math
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.support import reaches, shortfall
from bayes_laplace.methods.protocol.estimates import Errors

NO_FOURTH_MOMENT = (
    "With so few readings the simulated u may be far off: it has no finite standard error."
)
_CHUNK = 1 << 13  # small enough to need no fresh pages of memory
_WINDOW = 1.6  # the density at a tail is taken between this factor less and this factor more


@dataclass(frozen=True)
class DrawnFigures:
    mean: float
    standard: float
    low: Floats
    high: Floats
    errors: Errors
    notes: tuple[str, ...]


def reachable(tails: Floats, count: float) -> tuple[Floats, tuple[str, ...]]:
    """One where enough draws fall beyond an end to place it, NaN elsewhere; and why."""
    enough = reaches(tails, count)
    notes = tuple(
        f"No interval at p = {1 - 2 * tail:.10g}: {shortfall(tail, count)}."
        for tail in tails[~enough]
    )
    return np.where(enough, 1.0, math.nan), notes


def _sort_ends(draws: Floats, share: float) -> None:
    """In place. The middle stays in no order, which saves most of the time."""
    count = math.ceil(share * len(draws)) + 2
    if 4 * count > len(draws):
        draws.sort()
        return
    draws.partition(count)
    draws[count:].partition(-count)
    draws[:count].sort()
    draws[-count:].sort()


def summarise(draws: Floats, tails: Floats) -> DrawnFigures:
    """The mean, u and intervals of M independent draws, of shape (M,), which it reorders.

    `tails` has t = (1 − p)/2 for each probability; the ends and their errors have its shape. The
    errors follow from the influence functions of u and of the quantiles. With a and b the
    reciprocal densities at the lower and upper end, and μ₄ the fourth central moment:

        M·var(u)    = (μ₄ − u⁴)/(4u²)
        M·var(U)    = (t(1 − t)(a² + b²) − 2t²ab)/4
        M·cov(u, U) = (a·e₋ + b·e₊)/(4u)
        var(k)      = (var(U) − 2k·cov(u, U) + k²·var(u))/u²

    where e₋ and e₊ are the sums of (x − mean)² − u² over the draws beyond each end, divided by M.
    """
    count = len(draws)
    _sort_ends(draws, _WINDOW * tails.max(initial=0))
    mean = float(draws.mean())

    def power_sum(values: Floats, power: int) -> float:
        pieces = (values[i : i + _CHUNK] - mean for i in range(0, len(values), _CHUNK))
        return sum(float(((piece * piece) ** (power // 2)).sum()) for piece in pieces)

    def quantile(q: Floats) -> Floats:
        place = np.clip(q * count - 0.5, 0, count - 1)  # as in JCGM 101, annex D
        index = np.minimum(place.astype(int), count - 2)
        return np.asarray(draws[index] + (place - index) * (draws[index + 1] - draws[index]))

    known, notes = reachable(tails, count)
    variance = power_sum(draws, 2) / (count - 1)
    standard = math.sqrt(variance)
    low = quantile(tails) * known
    high = quantile(1 - tails) * known
    # 1/density at each end. Quantiles are nearly straight in log tail, so the window can be wide.
    window = 2 * tails * math.log(_WINDOW)
    inner = tails * _WINDOW
    outer = tails / _WINDOW
    down = (quantile(inner) - quantile(outer)) / window * known
    up = (quantile(1 - outer) - quantile(1 - inner)) / window * known

    beyond = np.ceil(tails * count).astype(int)
    excess_low = np.array([power_sum(draws[:k], 2) - k * variance for k in beyond]) / count
    excess_high = np.array([power_sum(draws[-k:], 2) - k * variance for k in beyond]) / count
    of_expanded = (tails * (1 - tails) * (down**2 + up**2) - 2 * tails**2 * down * up) / 4
    expanded = (high - low) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        of_standard = np.float64(max(power_sum(draws, 4) / count - variance**2, 0)) / (4 * variance)
        covariance = (down * excess_low + up * excess_high) / (4 * standard)
        factor = expanded / standard
        of_factor = (of_expanded - 2 * factor * covariance + factor**2 * of_standard) / variance
    errors = Errors(
        value=standard / math.sqrt(count),
        standard=math.sqrt(of_standard / count),
        expanded=np.sqrt(of_expanded / count),
        factor=np.sqrt(np.maximum(of_factor, 0) / count),
        end=np.maximum(down, up) * np.sqrt(tails * (1 - tails) / count),
    )
    return DrawnFigures(
        mean=mean, standard=standard, low=low, high=high, errors=errors, notes=notes
    )
