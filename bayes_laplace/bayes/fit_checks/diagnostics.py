"""R-hat, effective sample sizes and Monte Carlo errors of Markov chains.

The source is Vehtari et al., Bayesian Analysis 16, 667–718 (2021).

The tests hold them to ArviZ's, which take as long as a small model's sampling: these share their
ranks and take all of a model's parameters at once. Arrays here are (…, chain, draw).
"""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy import fft, special

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.fit import NUTPIE, Diagnostics

_TAILS = 0.05, 0.95  # the quantiles whose smaller ESS is the tail ESS
_FEWEST_DRAWS = 4  # each half of a chain needs two for a variance
_DRAWS_AT_ONCE = 1 << 17  # bounds the memory that a model with many parameters takes
_BLOM_OFFSET = 3 / 8  # Blom (1958), Statistical Estimates and Transformed Beta-Variables


def _split(draws: Floats) -> Floats:
    """The halves of each chain as chains of their own. An odd one's middle draw is left out."""
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., draws.shape[-1] - half :]], axis=-2)


@lru_cache(4)
def _scores_by_rank(count: int) -> Floats:
    """Φ⁻¹((r − 3/8)/(count + 1/4)) for the ranks r = 1, 1½, 2, … count.

    A rejected step repeats a draw, and ties share their mean rank.
    """
    ranks = np.arange(2, 2 * count + 1) / 2
    return special.ndtri((ranks - _BLOM_OFFSET) / (count + 1 - 2 * _BLOM_OFFSET))


def _normal_scores(draws: Floats) -> Floats:
    """Each of (parameter, chain, draw) replaced by the score of its rank over all the chains."""
    flat = draws.reshape(len(draws), -1)
    scores = np.empty_like(flat)
    by_rank = _scores_by_rank(flat.shape[1])
    for values, out in zip(flat, scores, strict=True):
        order = values.argsort()
        ordered = values[order]
        # Equal draws at the places a ≤ i < b have the mean rank (a + b + 1)/2.
        edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
        out[order] = np.repeat(by_rank[edges[:-1] + edges[1:] - 1], np.diff(edges))
    return scores.reshape(draws.shape)


def _r_hat(draws: Floats) -> Floats:
    """√(B/W + (N − 1)/N), of shape (…), for chains of N draws.

    B is the variance of the chains' means, and W the mean of their variances.
    """
    between = draws.mean(-1).var(-1, ddof=1)
    within = draws.var(-1, ddof=1).mean(-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(between / within + 1 - 1 / draws.shape[-1])


def _ess(draws: Floats) -> Floats:
    """The effective sample size S/τ, of shape (…), of S draws in chains that are split already.

    τ = −1 + 2·Σ Pₖ, where Pₖ = ρ(2k) + ρ(2k + 1) are pairs of autocorrelations. By Geyer's (1992)
    initial monotone sequence, the sum ends before the first pair that is not positive, and no pair
    counts for more than the one before. ρ(t) = 1 − (W − c(t))/V, with c the chains' mean
    autocovariance, W their mean variance, and V = c(0) plus the variance of their means.
    """
    chains, length = draws.shape[-2:]
    means = draws.mean(-1, keepdims=True)
    size = fft.next_fast_len(2 * length, real=True)  # padded, so that no lag wraps round
    spectra = fft.rfft(draws - means, size)
    power = (spectra.real**2 + spectra.imag**2).mean(-2)
    covariances = fft.irfft(power, size)[..., :length] / length
    total = covariances[..., :1] + means.var(-2, ddof=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        correlations = 1 - (covariances[..., :1] * length / (length - 1) - covariances) / total
    correlations[..., 0] = 1
    count = max((length - 1) // 2, 1)
    even = correlations[..., : 2 * count : 2]
    pairs = even + correlations[..., 1 : 2 * count : 2]
    counted = np.logical_and.accumulate(pairs > 0, axis=-1)
    counted[..., -1] = False
    last = counted.sum(-1, keepdims=True)
    last_even, last_pair = (np.take_along_axis(each, last, -1)[..., 0] for each in (even, pairs))
    time = 2 * np.where(counted, np.minimum.accumulate(pairs, axis=-1), 0).sum(-1) - 1
    # As in ArviZ, the next even lag counts too, and the ESS is at most S·log₁₀ S.
    time += np.where((last_even > 0) | (last_pair >= 0), last_even, 0)
    every = chains * length
    return np.where(total[..., 0] > 0, every / np.maximum(time, 1 / math.log10(every)), every)


def _figures(draws: Floats) -> Floats:
    """R-hat, bulk ESS and tail ESS as (3, parameter), from (parameter, chain, draw).

    R-hat is the larger of those of the draws' normal scores and of the scores of their distances
    from the median. The bulk ESS is that of the scores, and the tail ESS the smaller of those of
    the indicators of lying below the 5 % and the 95 % quantile.
    """
    halves = _split(draws)
    scores = _normal_scores(halves)
    folded = np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True))
    r_hat = np.fmax(_r_hat(scores), _r_hat(_normal_scores(folded)))
    beyond = halves <= np.quantile(draws, _TAILS, axis=(1, 2), keepdims=True)
    sizes = _ess(np.concatenate([scores[None], beyond]))
    return np.array([r_hat, sizes[0], sizes[1:].min(0)])


def diagnose(
    variables: Iterable[Floats], divergences: int, attempts: int, inference: str = NUTPIE
) -> Diagnostics:
    """The worst R-hat and effective sample sizes over all entries of the variables.

    Each variable is (chain, draw, …). One that never moved, or is not finite, gives NaN.
    """
    series = np.concatenate([np.moveaxis(v.reshape(*v.shape[:2], -1), -1, 0) for v in variables])
    count, chains, length = series.shape
    r_hat = ess_bulk = ess_tail = math.nan
    if length >= _FEWEST_DRAWS and np.isfinite(series).all() and np.ptp(series, (1, 2)).all():
        parts = np.array_split(series, min(count, 1 + series.size // _DRAWS_AT_ONCE))
        r_hats, bulk, tail = np.concatenate([_figures(part) for part in parts], axis=1)
        if chains > 1:
            r_hat = float(r_hats.max())
        ess_bulk = float(bulk.min())
        ess_tail = float(tail.min())
    return Diagnostics(
        r_hat=r_hat,
        ess_bulk=ess_bulk,
        ess_tail=ess_tail,
        divergences=divergences,
        chains=chains,
        draws=length,
        attempts=attempts,
        inference=inference,
    )


def _effective_size(draws: Floats) -> float:
    """The ESS of the mean of (chain, draw), or of one chain; NaN if it cannot be had."""
    usable = draws.shape[-1] >= _FEWEST_DRAWS and np.isfinite(draws).all()
    return float(_ess(_split(np.atleast_2d(draws)))) if usable else math.nan


def mean_error(draws: Floats) -> float:
    """The Monte Carlo standard error of the mean of (chain, draw): sd/√ESS."""
    return float(draws.std(ddof=1)) / math.sqrt(_effective_size(draws))


def deviation_error(draws: Floats) -> float:
    """That of their standard deviation: the variance's over 2·sd, by the delta method."""
    return mean_error((draws - draws.mean()) ** 2) / (2 * float(draws.std()))


def quantile_error(draws: Floats, probability: float) -> float:
    """That of their quantile at a probability p.

    The share of the posterior below it is taken as Beta(ESS·p + 1, ESS·(1 − p) + 1). The error is
    half the span of the draws between that distribution's quantiles at Φ(−1) and Φ(1).
    """
    ordered = np.sort(draws, axis=None)
    size = _effective_size((draws <= np.quantile(ordered, probability)).astype(float))
    if math.isnan(size + ordered[-1]):
        return math.nan
    below = size * probability + 1
    above = size * (1 - probability) + 1
    low, high = special.betaincinv(below, above, special.ndtr([-1, 1])) * ordered.size - 1
    return float(ordered[math.ceil(high)] - ordered[math.floor(max(low, 0))]) / 2
