"""The posterior of (μ − m)/s pooled over data sets, which under the prior 1/σ is τ.

u is taken about m, and U is a quantile of the mixture. For a sampled posterior, the closed
form on the same data sets is a control variate; its own mean comes from many more data sets,
so the exact distribution, which the result is compared with, plays no part.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import worst_diagnostics
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.summarise.figures import (
    Figures,
    standard_error,
    with_factor_influences,
    with_factors,
)
from bayes_laplace.methods.monte_carlo import NO_FOURTH_MOMENT
from bayes_laplace.methods.posterior import centred_posterior

_CONTROL_SETS_PER_FIT = 400
_MOST_CONTROL_READINGS = 5_000_000


@dataclass(frozen=True)
class _Ensemble:
    """For each data set, E[τ² | x] and P(|τ| > t | x)."""

    second_moments: Floats
    tails: Callable[[float], Floats]

    def __sub__(self, other: "_Ensemble") -> "_Ensemble":
        with np.errstate(invalid="ignore"):
            moments = self.second_moments - other.second_moments
        return _Ensemble(moments, lambda t: self.tails(t) - other.tails(t))


def _closed_form(samples: Samples, priors: Priors) -> _Ensemble:
    posterior, s = centred_posterior(samples, priors), samples.spread
    moments = np.hypot(posterior.std(), posterior.mean()) ** 2 / s**2
    return _Ensemble(moments, lambda t: posterior.sf(t * s) + posterior.cdf(-t * s))


def _sampled(distances: list[Floats]) -> _Ensemble:
    return _Ensemble(
        np.array([np.mean(ordered**2) for ordered in distances]),
        lambda t: np.array([1 - np.searchsorted(d, t) / len(d) for d in distances]),
    )


def _figures(parts: list[_Ensemble], probabilities: Floats, moments_below: float) -> Figures:
    """`parts` are independent, and their means add up to the pooled posterior."""

    def tail(t: float) -> float:
        return float(sum(part.tails(t).mean() for part in parts))

    second = float(sum(part.second_moments.mean() for part in parts))
    second = second if moments_below > 2 and 0 < second < math.inf else math.nan
    values = [math.sqrt(second) if moments_below > 2 else math.inf]
    influences = [[part.second_moments / (2 * second)] for part in parts]
    for p in probabilities:
        logarithm = optimize.brentq(lambda x, p=p: tail(math.exp(x)) - (1 - p), -40, 40, xtol=1e-7)
        values.append(expanded := math.exp(logarithm))
        slope = (tail(expanded * math.exp(-0.05)) - tail(expanded * math.exp(0.05))) / 0.1
        for rows, part in zip(influences, parts, strict=True):
            rows.append(part.tails(expanded) / (slope if slope > 0 else math.nan))
    relative = [standard_error(with_factor_influences(np.array(rows))) for rows in influences]
    figures = with_factors(np.array(values))
    return Figures(figures, figures * np.linalg.norm(relative, axis=0))


def pooled(cell: Cell, candidate: Candidate, samples: Samples, table: Replications) -> Figures:
    probabilities = np.array(cell.probabilities)
    if not candidate.traits.samples:
        priors = candidate.settings.priors
        shape, _ = priors.inverse_gamma or (0.0, 0.0)
        figures = _figures([_closed_form(samples, priors)], probabilities, cell.n - 1 + shape)
        return replace(figures, trials=samples.count)

    failures, flags = table.estimates.failures, table.estimates.flags
    if not table.draws:
        raise NoAnswerError(failures[0])
    drawn = _sampled([np.sort(np.abs(draws), axis=None) for draws in table.draws.values()])
    count = min(_CONTROL_SETS_PER_FIT * samples.count, _MOST_CONTROL_READINGS // cell.n)
    control = Samples(cell.rng("control").laplace(size=(max(count, samples.count), cell.n)))
    parts = [
        drawn - _closed_form(Samples(samples.readings[list(table.draws)]), Priors()),
        _closed_form(control, Priors()),
    ]
    figures = _figures(parts, probabilities, table.moments_below)
    plain = _figures([drawn], probabilities, table.moments_below)
    if table.moments_below <= 4:
        unknown = np.r_[True, np.repeat([False, True], len(probabilities))]
        figures.errors[unknown] = plain.errors[unknown] = math.nan
    details = [
        {"plain_value": value, "plain_error": error, "control_data_sets": control.count}
        for value, error in zip(plain.values, plain.errors, strict=True)
    ]
    details[0]["diagnostics"] = worst_diagnostics(table.estimates.sampling)
    notes = (NO_FOURTH_MOMENT,) * (2 < table.moments_below <= 4)
    return Figures(figures.values, figures.errors, samples.count, failures, flags, notes, details)
