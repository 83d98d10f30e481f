"""R-hat, effective sample sizes and Monte Carlo errors (Vehtari et al. 2021).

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

_TAILS = 0.05, 0.95
_FEWEST_DRAWS = 4
_DRAWS_AT_ONCE = 1 << 17


def _split(draws: Floats) -> Floats:
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., draws.shape[-1] - half :]], axis=-2)


@lru_cache(4)
def _scores_by_rank(count: int) -> Floats:
    """For the ranks 1, 1½, 2, …: a rejected step repeats a draw, and ties share their mean rank."""
    return special.ndtri((np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4))


def _normal_scores(draws: Floats) -> Floats:
    flat = draws.reshape(len(draws), -1)
    scores, by_rank = np.empty_like(flat), _scores_by_rank(flat.shape[1])
    for values, out in zip(flat, scores, strict=True):
        order = values.argsort()
        ordered = values[order]
        edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
        out[order] = np.repeat(by_rank[edges[:-1] + edges[1:] - 1], np.diff(edges))
    return scores.reshape(draws.shape)


def _r_hat(draws: Floats) -> Floats:
    between, within = draws.mean(-1).var(-1, ddof=1), draws.var(-1, ddof=1).mean(-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(between / within + 1 - 1 / draws.shape[-1])


def _ess(draws: Floats) -> Floats:
    """Of chains that are split already, by Geyer's initial monotone sequence."""
    chains, length = draws.shape[-2:]
    means, size = draws.mean(-1, keepdims=True), fft.next_fast_len(2 * length, real=True)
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
    time += np.where((last_even > 0) | (last_pair >= 0), last_even, 0)
    every = chains * length
    return np.where(total[..., 0] > 0, every / np.maximum(time, 1 / math.log10(every)), every)


def _figures(draws: Floats) -> Floats:
    """R-hat, bulk ESS and tail ESS, of (parameter, chain, draw)."""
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
    """Each variable is (chain, draw, …). One that never moved, or is not finite, gives NaN."""
    series = np.concatenate([np.moveaxis(v.reshape(*v.shape[:2], -1), -1, 0) for v in variables])
    count, chains, length = series.shape
    worst = math.nan, math.nan, math.nan
    if length >= _FEWEST_DRAWS and np.isfinite(series).all() and np.ptp(series, (1, 2)).all():
        parts = np.array_split(series, min(count, 1 + series.size // _DRAWS_AT_ONCE))
        r_hat, bulk, tail = np.concatenate([_figures(part) for part in parts], axis=1)
        worst = float(r_hat.max()) if chains > 1 else math.nan, float(bulk.min()), float(tail.min())
    return Diagnostics(*worst, divergences, chains, length, attempts, inference=inference)


def _effective_size(draws: Floats) -> float:
    usable = draws.shape[-1] >= _FEWEST_DRAWS and np.isfinite(draws).all()
    return float(_ess(_split(np.atleast_2d(draws)))) if usable else math.nan


def mean_error(draws: Floats) -> float:
    return float(draws.std(ddof=1)) / math.sqrt(_effective_size(draws))


def deviation_error(draws: Floats) -> float:
    """By the delta method."""
    return mean_error((draws - draws.mean()) ** 2) / (2 * float(draws.std()))


def quantile_error(draws: Floats, probability: float) -> float:
    """Half the span of the draws whose rank lies within a standard error of the quantile's."""
    ordered = np.sort(draws, axis=None)
    size = _effective_size((draws <= np.quantile(ordered, probability)).astype(float))
    if math.isnan(size + ordered[-1]):
        return math.nan
    shapes = size * probability + 1, size * (1 - probability) + 1
    low, high = special.betaincinv(*shapes, special.ndtr([-1, 1])) * ordered.size - 1
    return float(ordered[math.ceil(high)] - ordered[math.floor(max(low, 0))]) / 2
