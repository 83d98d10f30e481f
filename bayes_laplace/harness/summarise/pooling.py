"""The posterior of (μ − m)/s pooled over data sets, which under the prior 1/σ is τ.

u is taken about m, and U is a quantile of the mixture. For any other posterior, the closed
form on the same data sets is a control variate; its own mean comes from many more data sets,
so the exact distribution, which the result is compared with, plays no part. See "Pooling" in
docs/mathematics.md.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from bayes_laplace.arrays import Floats, Record
from bayes_laplace.bayes.priors.specification import Priors
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.rows import commonest
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Measured, coefficient_names
from bayes_laplace.harness.summarise.noise import Noise
from bayes_laplace.methods.posterior import centred_posterior
from bayes_laplace.methods.protocol.computed import Posteriors

# The control's own mean then has 1/√400 = 5 % of the standard error of the plain figure.
_CONTROL_SETS_PER_FIT = 400
_MOST_CONTROL_READINGS = 5_000_000  # a limit on memory: 40 MB an array

# In log t, for a central difference of the tail. Measured on τ for n from 4 to 1000, at p = 0.9 to
# 0.99, the slope is then within 1 %. A shorter step would be noisier for draws.
_SLOPE_STEP = 0.05
# Of the search for a quantile, in log t. The first bracket is a factor 2 on each side of the guess.
_NEAR_BRACKET = 0.7
_WIDE_BRACKET = 40
_QUANTILE_TOLERANCE = 1e-6  # far below the Monte Carlo error
_LEAST_TAIL = 1e-3  # of that wanted: with a control variate, a far tail may be zero or negative


@dataclass(frozen=True)
class Pooled:
    """A method's coefficients at one n, in units of s, with the details of each."""

    figures: list[Measured]  # u, U at each p, k at each p
    details: list[Record]
    shift: Measured | None = None  # the mean of (μ − m)/s, unless symmetry makes it zero


@dataclass(frozen=True)
class _Ensemble:
    """For each data set, E[τ | x], E[τ² | x] and P(|τ| > t | x), each as (data set,)."""

    means: Floats
    second_moments: Floats
    tails: Callable[[float], Floats]

    def __sub__(self, other: "_Ensemble") -> "_Ensemble":
        with np.errstate(invalid="ignore"):
            return _Ensemble(
                means=self.means - other.means,
                second_moments=self.second_moments - other.second_moments,
                tails=lambda t: self.tails(t) - other.tails(t),
            )


def _computed(posteriors: Posteriors, s: Floats) -> _Ensemble:
    """From the posteriors of μ − m, and each data set's s."""
    means = posteriors.mean() / s
    return _Ensemble(
        means=means,
        second_moments=(posteriors.std() / s) ** 2 + means**2,
        tails=lambda t: posteriors.sf(t * s) + posteriors.cdf(-t * s),
    )


def _closed_form(samples: DataSet) -> _Ensemble:
    """From the posteriors under the prior 1/σ."""
    return _computed(centred_posterior(samples, Priors()), samples.spread)


def _sampled(draws: Sequence[Floats]) -> _Ensemble:
    """From each data set's draws of (μ − m)/s."""
    distances = [np.sort(np.abs(one), axis=None) for one in draws]
    return _Ensemble(
        means=np.array([one.mean() for one in draws]),
        second_moments=np.array([np.mean(ordered**2) for ordered in distances]),
        tails=lambda t: np.array([1 - np.searchsorted(d, t) / len(d) for d in distances]),
    )


def _figures(
    parts: list[_Ensemble], probabilities: Sequence[float], moments_below: float
) -> list[Measured]:
    """u, U at each p and k at each p. The means of the independent `parts` add up to the mixture.

    u² is the mean of E[τ² | x], and U is the t at which the mean of P(|τ| > t | x) is 1 − p. By the
    delta method a data set's influences, but for a constant, are

        on log u:  E[τ² | x]/2u²,
        on log U:  P(|τ| > U | x)/slope,  where slope = −d(mean tail)/d log t,
        on log k:  the second less the first.
    """

    def tail(t: float) -> float:
        return float(sum(part.tails(t).mean() for part in parts))

    def measured(value: float, influences: list[Floats]) -> Measured:
        noises = [Averaging(len(one)).noise(one) for one in influences]
        return Measured.positive(value, *noises)

    has_variance = moments_below > 2
    second = float(sum(part.second_moments.mean() for part in parts))
    if not (has_variance and 0 < second < math.inf):
        second = math.nan
    of_standard = [part.second_moments / (2 * second) for part in parts]
    standard = measured(math.sqrt(second) if has_variance else math.inf, of_standard)

    expanded = []
    factors = []
    guess = 2 * math.sqrt(second) if second > 0 else 1.0  # k = 2
    for p in probabilities:
        end = _quantile(tail, wanted=1 - p, guess=guess)
        fall = tail(end * math.exp(-_SLOPE_STEP)) - tail(end * math.exp(_SLOPE_STEP))
        slope = fall / (2 * _SLOPE_STEP) if fall > 0 else math.nan
        of_end = [part.tails(end) / slope for part in parts]
        of_factor = [a - b for a, b in zip(of_end, of_standard, strict=True)]
        expanded.append(measured(end, of_end))
        factors.append(measured(end / math.sqrt(second), of_factor))
    return [standard, *expanded, *factors]


def _quantile(tail: Callable[[float], float], wanted: float, guess: float) -> float:
    """The t at which `tail` is `wanted`, by Brent's method on log tail against log t."""

    def excess(logarithm: float) -> float:
        return math.log(max(tail(math.exp(logarithm)), _LEAST_TAIL * wanted) / wanted)

    low = math.log(guess) - _NEAR_BRACKET
    high = math.log(guess) + _NEAR_BRACKET
    if excess(low) * excess(high) > 0:
        low = -_WIDE_BRACKET
        high = _WIDE_BRACKET
    return math.exp(optimize.brentq(excess, low, high, xtol=_QUANTILE_TOLERANCE))


def _with_errors_of_expanded_only(
    figures: list[Measured], probabilities: Sequence[float]
) -> list[Measured]:
    """The same figures, with the standard errors of u and k unknown."""
    return [
        figure if quantity == "U" else replace(figure, noises=(Noise(math.nan),))
        for (quantity, _), figure in zip(coefficient_names(probabilities), figures, strict=True)
    ]


def pooled(cell: Cell, candidate: Candidate, samples: DataSet, table: Replications) -> Pooled:
    """The coefficients of a candidate's posteriors, pooled over the data sets that it answered.

    With the control variate, a mean is that of the candidate less the closed form on those data
    sets, plus that of the closed form on fresh Laplace ones.
    """
    failures = table.estimates.failures
    if len(failures) == samples.count:
        raise NoAnswerError(commonest(failures))
    samples = samples.rows(np.delete(np.arange(samples.count), list(failures)))
    if candidate.method.samples:
        own = _sampled(list(table.draws.values()))
        moments_below = table.moments_below
    else:
        priors = candidate.settings.priors
        own = _computed(candidate.method.posteriors(samples, priors), samples.spread)
        moments_below = priors.moments_below(cell.n)
    plain = _figures([own], cell.probabilities, moments_below)
    if candidate.method.reference is None:  # the closed form itself
        return Pooled(plain, details=[{}] * len(plain))

    count = min(_CONTROL_SETS_PER_FIT * samples.count, _MOST_CONTROL_READINGS // cell.n)
    control = DataSet(cell.rng("control").laplace(size=(max(count, samples.count), cell.n)))
    excess = own - _closed_form(samples)
    figures = _figures([excess, _closed_form(control)], cell.probabilities, moments_below)
    # Without a fourth moment, the mean square of draws has no standard error.
    if candidate.method.samples and moments_below <= 4:
        figures = _with_errors_of_expanded_only(figures, cell.probabilities)
        plain = _with_errors_of_expanded_only(plain, cell.probabilities)
    details = [
        {"plain_value": one.value, "plain_error": one.error, "control_data_sets": control.count}
        for one in plain
    ]
    # The closed form's own mean is zero by symmetry, so the excess is the whole shift.
    shift = Averaging(samples.count).measured(excess.means) if moments_below > 2 else None
    return Pooled(figures, details=details, shift=shift)
