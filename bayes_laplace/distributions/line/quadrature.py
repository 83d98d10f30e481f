"""A density on the whole axis as Chebyshev panels, which are halved until they fit it.

The variable is v, with x = centre + width·sinh v. That is linear near the centre, and turns a tail
that falls as a power of x into one that falls exponentially.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.numerics import chebyshev
from bayes_laplace.errors import NoAnswerError

DEGREE = 12
_NODES = chebyshev.nodes(DEGREE)
_WEIGHTS = chebyshev.weights(DEGREE)
# Values times this give a series' last two coefficients, which stand for its error.
_TO_LAST_TERMS = chebyshev.coefficients(np.eye(DEGREE + 1))[:, -2:]

# The first edges in v. The slowest tail of a line's posterior is exp(−|v|), and exp(−40) = 4e-18.
_STEPS = np.array([1, 2, 3, 4.5, 7, 10, 14, 19, 25, 32, 40])
FURTHEST = float(_STEPS[-1])
_FIRST_EDGES = np.r_[-_STEPS[::-1], 0, _STEPS]
_NARROWEST = 1e-12  # of |v|, so that a panel's nodes stay distinct doubles
_MOST_PANELS = 4000  # a guard on the time; `Panels.error` tells what was reached


@dataclass(frozen=True)
class Axis:
    """x = centre + width·sinh v, from `lower` to `upper`.

    `marks` are x at which a panel must end, so that a narrow peak there is seen. `kinks` are x at
    which the density has a corner; a panel that does not fit is cut at one, if it holds any.
    """

    centre: float
    width: float
    lower: float = -math.inf
    upper: float = math.inf
    marks: Floats | tuple[()] = ()
    kinks: Floats | tuple[()] = ()

    def x(self, v: Floats) -> Floats:
        return np.clip(self.centre + self.width * np.sinh(v), self.lower, self.upper)

    def v(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.arcsinh((x - self.centre) / self.width)

    def first_edges(self) -> Floats:
        bounds = self.v(np.array([self.lower, self.upper]))
        edges = np.concatenate([_FIRST_EDGES, self.v(np.asarray(self.marks))])
        return np.unique(edges.clip(*bounds.clip(-FURTHEST, FURTHEST)))


@dataclass(frozen=True)
class Panels:
    """`v` is (panel, node) and rises. `density` is that of v there, and integrates to 1.

    `log_mass` is the logarithm of the integral before that scaling. `error` is the sum of the
    panels' estimated errors, as a probability.
    """

    axis: Axis
    v: Floats
    density: Floats
    log_mass: float
    error: float

    @property
    def half(self) -> Floats:
        """Half of each panel's length."""
        return (self.v[:, -1] - self.v[:, 0]) / 2

    def expectation(self, values: Floats) -> float:
        """The mean of a function given at the nodes, by the Clenshaw-Curtis rule."""
        return float(self.half @ (self.density * values) @ _WEIGHTS)


def fit_panels(
    log_density: Callable[[Floats], Floats], axis: Axis, *, tolerance: float, order: int = 0
) -> Panels:
    """The panels of a density, which `log_density` gives up to a constant for a flat array of x.

    A panel fits when its error is below tolerance·√P, where P is the probability of the panel and
    of the tail beyond it; so quantiles keep their accuracy well into the tails. The same is asked
    of the density times |x − mean|ᵒʳᵈᵉʳ, for the sake of the moments up to that order.
    """

    def logs_at(v: Floats) -> Floats:
        return log_density(axis.x(v.ravel())).reshape(v.shape) + np.log(axis.width * np.cosh(v))

    edges = axis.first_edges()
    edges = edges[_worth_keeping(edges, logs_at(edges), tolerance=tolerance, order=order)]
    kinks = axis.v(np.asarray(axis.kinks))
    v = chebyshev.spread_over(edges[:-1], edges[1:], _NODES)
    logs = logs_at(v)
    while True:
        half = (v[:, -1] - v[:, 0]) / 2
        values = np.exp(logs - logs.max())
        errors, misfit = _judge(values, half, tolerance)
        if order:
            distance = _distance(np.sinh(v), masses=half[:, None] * values * _WEIGHTS)
            misfit |= _judge(values * distance**order, half, tolerance)[1]
        misfit &= half > _NARROWEST * np.abs(v[:, 0])
        if not misfit.any() or len(v) > _MOST_PANELS:
            mass = float(half @ values @ _WEIGHTS)
            log_mass = float(logs.max()) + math.log(mass)
            return Panels(axis, v, values / mass, log_mass, float(errors.sum()))
        start = v[misfit, 0]
        end = v[misfit, -1]
        cut = _cuts(start, end, kinks)
        parts = chebyshev.spread_over(np.append(start, cut), np.append(cut, end), _NODES)
        v = np.vstack([v[~misfit], parts])
        logs = np.vstack([logs[~misfit], logs_at(parts)])
        rising = np.argsort(v[:, 0])
        v = v[rising]
        logs = logs[rising]


def _distance(x: Floats, *, masses: Floats) -> Floats:
    """|x − mean|, with its corner rounded off over the mean of that distance."""
    shares = masses / masses.sum()
    distance = np.abs(x - np.vdot(shares, x))
    return np.hypot(distance, np.vdot(shares, distance))


def _worth_keeping(edges: Floats, logs: Floats, *, tolerance: float, order: int) -> slice:
    """The edges up to the first on each side from which the integrals stay below tolerance²."""
    if len(edges) < 2 or not np.isfinite(logs.max()):
        raise NoAnswerError("The posterior has no finite density where it was sought.")
    masses = np.exp(logs - logs.max()) * np.gradient(edges)
    moments = masses * _distance(np.sinh(edges), masses=masses) ** order
    least = tolerance**2
    kept = np.flatnonzero((masses >= least * masses.sum()) | (moments > least * moments.sum()))
    return slice(max(kept[0] - 1, 0), kept[-1] + 2)


def _judge(values: Floats, half: Floats, tolerance: float) -> tuple[Floats, np.ndarray]:
    """Each panel's error as a share of the whole integral, and whether it is too large."""
    masses = half * (values @ _WEIGHTS)
    total = masses.sum()
    errors = half * np.abs(values @ _TO_LAST_TERMS).sum(axis=1) / total
    beyond = np.minimum(np.cumsum(masses), np.cumsum(masses[::-1])[::-1]) / total
    return errors, errors > tolerance * np.maximum(np.sqrt(beyond), tolerance)


def _cuts(start: Floats, end: Floats, kinks: Floats) -> Floats:
    """Where to cut each panel: at the middle one of the kinks inside it, or else in half."""
    middle = (start + end) / 2
    if not kinks.size:
        return middle
    first = np.searchsorted(kinks, start, side="right")
    after_last = np.searchsorted(kinks, end, side="left")
    chosen = np.minimum((first + after_last) // 2, len(kinks) - 1)
    return np.where(after_last > first, kinks[chosen], middle)
