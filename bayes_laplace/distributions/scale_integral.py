"""The inner integral of a posterior: over log σ, for each of many values of μ."""

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions import chebyshev
from bayes_laplace.distributions.factors import Factors

EPSILON = float(np.finfo(float).eps)
_FURTHEST = 400.0  # of log σ
_DROP = 32.0  # the integrand is followed until its logarithm has fallen by so much
_TOLERANCE = 1e-9
_DEGREES = (96, 192, 384, 1536)
_SEARCH = np.linspace(-1, 1, 17)
_MOST_SEARCHES = 150
_ROWS_AT_ONCE = 400  # few enough for the processor's cache


def _log_integrand(factors: Factors, mu: Floats, steps: Floats) -> Floats:
    """`steps` are log σ less the origin of its prior."""
    prior = factors.log_sigma
    with np.errstate(over="ignore"):
        return factors.likelihood.log(mu[:, None], prior.origin + steps) + prior.log(steps)


def _windows(factors: Factors, mu: Floats) -> tuple[Floats, Floats]:
    """Where the integrand matters. It has one peak, so a grid can close in on it."""
    prior = factors.log_sigma
    limits = np.clip(np.array([-_FURTHEST, _FURTHEST]) - prior.origin, prior.lower, prior.upper)
    start, end = np.full(len(mu), limits[0]), np.full(len(mu), limits[1])
    rows, last = np.arange(len(mu)), len(_SEARCH) - 1
    for _ in range(_MOST_SEARCHES):
        steps = chebyshev.spread_over(start[rows], end[rows], _SEARCH)
        logs = _log_integrand(factors, mu[rows], steps)
        top = logs.max(axis=1, keepdims=True)
        high = logs >= top - _DROP - 100 * EPSILON * np.abs(top)
        first = np.maximum(high.argmax(axis=1) - 1, 0)
        final = np.minimum(last - high[:, ::-1].argmax(axis=1) + 1, last)
        each = np.arange(len(rows))
        start[rows], end[rows] = steps[each, first], steps[each, final]
        rows = rows[final - first < 0.6 * last]
        if not rows.size:
            break
    return start, end


def _integrate(factors: Factors, mu: Floats) -> tuple[Floats, Floats]:
    prior, (start, end) = factors.log_sigma, _windows(factors, mu)
    length = np.maximum(end - start, np.spacing(np.abs(end)))
    logs, errors, rows = np.empty(len(mu)), np.empty(len(mu)), np.arange(len(mu))
    for degree in _DEGREES:
        steps = chebyshev.spread_over(start[rows], end[rows], chebyshev.nodes(degree))
        values = _log_integrand(factors, mu[rows], steps)
        top = values.max(axis=1).clip(min=-1e300)
        values = np.exp((values - top[:, None]).clip(min=-600))
        fine = values @ chebyshev.weights(degree)
        change = np.abs(values[:, ::2] @ chebyshev.weights(degree // 2) / fine - 1)
        # Only the prior's own bounds may cut the integrand short.
        cut = values[:, 0] * (start[rows] > prior.lower)
        cut += values[:, -1] * (end[rows] < prior.upper)
        logs[rows], errors[rows] = top + np.log(fine) + np.log(length[rows]), change + cut
        rows = rows[change > _TOLERANCE + 10 * EPSILON * np.abs(top)]
        if not rows.size:
            break
    return logs, errors


def integrate_scale(factors: Factors, mu: Floats) -> tuple[Floats, Floats]:
    """log ∫ likelihood × prior d(log σ), and the integral's relative error."""
    flat = mu.ravel()
    parts = [
        _integrate(factors, flat[i : i + _ROWS_AT_ONCE]) for i in range(0, flat.size, _ROWS_AT_ONCE)
    ]
    logs, errors = (np.concatenate(part).reshape(mu.shape) for part in zip(*parts, strict=True))
    return logs, errors


def draw_log_scale(factors: Factors, mu: Floats, rng: np.random.Generator) -> Floats:
    """One draw of log σ for each μ, by the inverse of its distribution function on a fine grid."""
    drawn, grid = [], np.linspace(-1, 1, 2049)
    for i in range(0, len(mu), _ROWS_AT_ONCE):
        part = mu[i : i + _ROWS_AT_ONCE]
        steps = chebyshev.spread_over(*_windows(factors, part), grid)
        logs = _log_integrand(factors, part, (steps[:, 1:] + steps[:, :-1]) / 2)
        masses = np.exp(logs - logs.max(axis=1, keepdims=True)).cumsum(axis=1)
        for edges, below in zip(steps, masses, strict=True):
            drawn.append(np.interp(rng.random() * below[-1], np.r_[0, below], edges))
    return factors.log_sigma.origin + np.array(drawn)
