"""The posterior of (μ − m)/s pooled over data sets, which under the prior 1/σ is τ.

u is taken about m, and U is a quantile of the mixture. For any other posterior, the closed
form on the same data sets is a control variate; its own mean comes from many more data sets,
so the exact distribution, which the result is compared with, plays no part.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from bayes_laplace.arrays import Floats, Record
from bayes_laplace.bayes.priors import Priors
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import commonest
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Measured
from bayes_laplace.harness.summarise.noise import Noise
from bayes_laplace.methods.posterior import centred_posterior
from bayes_laplace.methods.protocol.computed import Posteriors

_CONTROL_SETS_PER_FIT = 400
_MOST_CONTROL_READINGS = 5_000_000


@dataclass(frozen=True)
class Pooled:
    figures: list[Measured]  # u, U at each p, k at each p
    details: list[Record]
    shift: Measured | None = None  # the mean of (μ − m)/s, unless symmetry makes it zero


@dataclass(frozen=True)
class _Ensemble:
    """For each data set, E[τ | x], E[τ² | x] and P(|τ| > t | x)."""

    means: Floats
    second_moments: Floats
    tails: Callable[[float], Floats]

    def __sub__(self, other: "_Ensemble") -> "_Ensemble":
        with np.errstate(invalid="ignore"):
            moments = self.means - other.means, self.second_moments - other.second_moments
        return _Ensemble(*moments, lambda t: self.tails(t) - other.tails(t))


def _computed(posteriors: Posteriors, s: Floats) -> _Ensemble:
    means = posteriors.mean() / s
    second = (posteriors.std() / s) ** 2 + means**2
    return _Ensemble(means, second, lambda t: posteriors.sf(t * s) + posteriors.cdf(-t * s))


def _closed_form(samples: Samples) -> _Ensemble:
    return _computed(centred_posterior(samples, Priors()), samples.spread)


def _sampled(draws: Sequence[Floats]) -> _Ensemble:
    distances = [np.sort(np.abs(one), axis=None) for one in draws]
    return _Ensemble(
        np.array([one.mean() for one in draws]),
        np.array([np.mean(ordered**2) for ordered in distances]),
        lambda t: np.array([1 - np.searchsorted(d, t) / len(d) for d in distances]),
    )


def _figures(
    parts: list[_Ensemble], probabilities: Sequence[float], moments: float
) -> list[Measured]:
    """`parts` are independent, and their means add up to the pooled posterior."""

    def tail(t: float) -> float:
        return float(sum(part.tails(t).mean() for part in parts))

    def measured(value: float, influences: list[Floats]) -> Measured:
        return Measured.positive(value, *(Averaging(len(one)).noise(one) for one in influences))

    second = float(sum(part.second_moments.mean() for part in parts))
    second = second if moments > 2 and 0 < second < math.inf else math.nan
    of_standard = [part.second_moments / (2 * second) for part in parts]
    standard = measured(math.sqrt(second) if moments > 2 else math.inf, of_standard)
    expanded, factors = [], []
    for p in probabilities:
        end = _quantile(tail, 1 - p, 2 * math.sqrt(second) if second > 0 else 1.0)
        slope = (tail(end * math.exp(-0.05)) - tail(end * math.exp(0.05))) / 0.1
        of_end = [part.tails(end) / (slope if slope > 0 else math.nan) for part in parts]
        expanded.append(measured(end, of_end))
        of_factor = [a - b for a, b in zip(of_end, of_standard, strict=True)]
        factors.append(measured(end / math.sqrt(second), of_factor))
    return [standard, *expanded, *factors]


def _quantile(tail: Callable[[float], float], wanted: float, guess: float) -> float:
    def excess(logarithm: float) -> float:
        return math.log(max(tail(math.exp(logarithm)), 1e-3 * wanted) / wanted)

    low, high = math.log(guess) - 0.7, math.log(guess) + 0.7
    if excess(low) * excess(high) > 0:
        low, high = -40, 40
    return math.exp(optimize.brentq(excess, low, high, xtol=1e-6))


def pooled(cell: Cell, candidate: Candidate, samples: Samples, table: Replications) -> Pooled:
    failures, priors = table.estimates.failures, candidate.settings.priors
    if len(failures) == samples.count:
        raise NoAnswerError(commonest(failures))
    samples = Samples(np.delete(samples.readings, list(failures), axis=0))
    if candidate.method.samples:
        own, moments = _sampled(list(table.draws.values())), table.moments_below
    else:
        own = _computed(candidate.method.posteriors(samples, priors), samples.spread)
        moments = priors.moments_below(cell.n)
    plain = _figures([own], cell.probabilities, moments)
    if candidate.method.reference is None:  # the closed form itself
        return Pooled(plain, [{}] * len(plain))

    count = min(_CONTROL_SETS_PER_FIT * samples.count, _MOST_CONTROL_READINGS // cell.n)
    control = Samples(cell.rng("control").laplace(size=(max(count, samples.count), cell.n)))
    excess = own - _closed_form(samples)
    figures = _figures([excess, _closed_form(control)], cell.probabilities, moments)
    if candidate.method.samples and moments <= 4:
        for i in (0, *range(1 + len(cell.probabilities), len(figures))):
            for found in (figures, plain):
                found[i] = replace(found[i], noises=(Noise(math.nan),))
    details = [
        {"plain_value": one.value, "plain_error": one.error, "control_data_sets": control.count}
        for one in plain
    ]
    shift = Averaging(samples.count).measured(excess.means) if moments > 2 else None
    return Pooled(figures, details, shift)
