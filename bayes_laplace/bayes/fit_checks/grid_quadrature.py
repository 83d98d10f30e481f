"""The posterior of the measurand by quadrature of a model's own density, in one or two variables.

The trapezoid rule runs on axes that are dense at each mode and thin out geometrically.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import NoAnswerError

# From points to the log density and the measurand, which is near 0 and about 1 wide.
Integrand = Callable[[Floats], tuple[Floats, Floats]]
Box = list[tuple[float, float]]

# As asinh of a distance in widths. A moment that gains its share beyond _FAR does not exist.
_LIMIT, _FAR, _FAR_SHARE = 30.0, 20.0, 1e-3
_NEGLIGIBLE, _SURVEY, _MOST_NODES, _WORST_ERROR = 1e-8, 49, 1025, 0.02


class ModeAxis:
    """t is the mean of asinh((y − centre)/width) over the modes."""

    def __init__(self, places: Sequence[tuple[float, float]]) -> None:
        kept: list[tuple[float, float]] = []
        for centre, width in places:
            if not any(abs(centre - c) < 2 * w and w < 5 * width for c, w in kept):
                kept.append((centre, width))
        self._centres, self._widths = np.array(kept).T[..., None]
        table = np.sinh(np.linspace(-_LIMIT - 10, _LIMIT + 10, 801))
        self._table = np.sort(self._centres + self._widths * table, axis=None)

    def t(self, y: Floats) -> Floats:
        return np.arcsinh((y - self._centres) / self._widths).mean(axis=0)

    def _slope(self, y: Floats) -> Floats:
        return (1 / np.hypot(y - self._centres, self._widths)).mean(axis=0)

    def nodes(self, t: Floats) -> tuple[Floats, Floats]:
        """Places, and the logarithms of their weights."""
        y = np.interp(t, self.t(self._table), self._table)
        for _ in range(2):
            y -= (self.t(y) - t) / self._slope(y)
        return y, -np.log(self._slope(y))


def _step(z: Floats) -> Floats:
    """The integral of Keys's cubic kernel: a step that spreads a node without widening it."""
    a = np.minimum(np.abs(z), 2)
    inner = a * (1 + a * a * (3 / 8 * a - 5 / 6))
    outer = a * (2 + a * (a * (5 / 6 - a / 8) - 2)) - 1 / 6
    return 0.5 + np.sign(z) * np.where(a < 1, inner, outer)


@dataclass(frozen=True)
class OwnPosterior:
    logs: Floats  # of the nodes' weights
    values: Floats
    moments_below: float  # 1, 2, or infinite where it has a variance
    error: float = math.nan  # as a share of the width

    @cached_property
    def _weights(self) -> Floats:
        return special.softmax(self.logs)

    @cached_property
    def _cells(self) -> tuple[Floats, Floats, Floats]:
        places, kept = np.arcsinh(self.values), self._weights > 1e-14
        spans = np.sqrt(sum(np.gradient(places, axis=i) ** 2 for i in range(places.ndim)))
        return self._weights[kept], places[kept], np.fmax(spans[kept], 1e-9)

    def mean(self) -> float:
        return float((self._weights * self.values).sum()) if self.moments_below > 1 else math.nan

    def std(self) -> float:
        if self.moments_below <= 2:
            return math.inf
        return float(np.linalg.norm(np.sqrt(self._weights) * (self.values - self.mean())))

    def ppf(self, q: ArrayLike) -> Floats:
        weights, places, spans = self._cells

        def excess(place: float, share: float) -> float:
            z = (place - places) / spans
            near = np.abs(z) < 2
            return float(weights[z >= 2].sum() + weights[near] @ _step(z[near]) - share)

        ends = (places - 2 * spans).min(), (places + 2 * spans).max()
        return np.sinh([optimize.brentq(excess, *ends, (p,), xtol=1e-7) for p in np.ravel(q)])

    def shares(self, power: int) -> Floats:
        """Of each node, in a moment."""
        return special.softmax(self.logs + power * np.log(np.hypot(1, self.values)))


def _on_grid(integrand: Integrand, axes: Sequence[ModeAxis], ts: Sequence[Floats]) -> OwnPosterior:
    places, weights = zip(*(axis.nodes(t) for axis, t in zip(axes, ts, strict=True)), strict=True)
    points = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1)
    logs, values = (part.reshape(points.shape[:-1]) for part in integrand(points))
    logs = np.where(np.isnan(values), -np.inf, logs) + reduce(np.add.outer, weights)
    if not np.isfinite(logs).any():
        raise NoAnswerError("The density vanishes at every node.")
    return OwnPosterior(logs, np.nan_to_num(values).clip(-1e150, 1e150), math.inf)


def _extent(found: OwnPosterior, ts: Sequence[Floats], power: int, modes: Box) -> Box:
    """What holds the modes, and all that matters to the moments up to `power`."""
    matters, box = np.maximum(found.shares(0), found.shares(power)) > _NEGLIGIBLE, []
    for t, kept, (low, high) in zip(ts, np.nonzero(matters), modes, strict=True):
        step = t[1] - t[0]
        low, high = min(t[kept.min()], low) - step, max(t[kept.max()], high) + step
        box.append((max(low, -_LIMIT), min(high, _LIMIT)))
    return box


def _survey(integrand: Integrand, axes: Sequence[ModeAxis], modes: Box) -> tuple[Box, float]:
    """Where to integrate, and the order of the first moment that does not exist."""
    ts = [np.linspace(-_LIMIT, _LIMIT, _SURVEY) for _ in axes]
    box = _extent(_on_grid(integrand, axes, ts), ts, 2, modes)
    # A long tail of μ follows a ridge in log σ, which shows once that axis is finer.
    shortest = int(np.argmin(np.diff(box)))
    ts[shortest] = np.linspace(*box[shortest], _SURVEY)
    found = _on_grid(integrand, axes, ts)
    distances = np.abs([np.arcsinh(found.values), *np.meshgrid(*ts, indexing="ij")])
    far = distances.max(axis=0) > _FAR
    lacking = next((j for j in range(3) if found.shares(j)[far].sum() > _FAR_SHARE), math.inf)
    if lacking == 0:
        raise NoAnswerError("The density has no finite integral.")
    return _extent(found, ts, int(min(lacking - 1, 2)), modes), lacking


def integrate(
    integrand: Integrand, centres: Floats, widths: Floats, tolerance: float
) -> OwnPosterior:
    """`centres` and `widths` are by (mode, variable). Halves the step until within `tolerance`."""
    axes = [
        ModeAxis(list(zip(*pair, strict=True))) for pair in zip(centres.T, widths.T, strict=True)
    ]
    places = [axis.t(column) for axis, column in zip(axes, centres.T, strict=True)]
    box, lacking = _survey(integrand, axes, [(t.min(), t.max()) for t in places])
    count = 65 if len(axes) == 2 else 513
    while True:
        grid = _on_grid(integrand, axes, [np.linspace(*ends, count) for ends in box])
        alternate = (slice(None, None, 2),) * len(axes)
        fine = OwnPosterior(grid.logs, grid.values, lacking)
        coarse = OwnPosterior(grid.logs[alternate], grid.values[alternate], lacking)
        error = _difference(fine, coarse) if np.isfinite(coarse.logs).any() else math.inf
        if error <= tolerance or count ** len(axes) >= _MOST_NODES**2:
            break
        count = 2 * count - 1
    inside = fine.shares(0)[(slice(1, -1),) * len(axes)].sum()
    if not (error <= _WORST_ERROR and inside > 1 - 1e-4):
        raise NoAnswerError("The quadrature does not converge.")
    return OwnPosterior(grid.logs, grid.values, lacking, error)


def _difference(fine: OwnPosterior, coarse: OwnPosterior) -> float:
    ours, theirs = (
        np.r_[one.ppf([0.025, 0.5, 0.975]), one.mean(), one.std()] for one in (fine, coarse)
    )
    known = np.isfinite(ours)
    return float(np.abs(ours[known] - theirs[known]).max() / ((ours[2] - ours[0]) / 4))
