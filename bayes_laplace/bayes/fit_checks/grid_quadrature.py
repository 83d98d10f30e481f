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
Box = list[tuple[float, float]]  # the ends of t on each axis

# These are chosen limits, not derived ones: `integrate` measures the error that results.
_LIMIT = 30.0  # of t, the asinh of a distance in widths: 5e12 widths
_FAR = 20.0  # 2e8 widths
_FAR_SHARE = 1e-3  # a moment that gains this share beyond _FAR is taken not to exist
_NEGLIGIBLE = 1e-8  # a node's share of a moment, below which the box need not hold it
_SURVEY = 49  # nodes on each axis while the box is sought
# Nodes on each axis at first, by the number of axes. With 2ᵏ + 1, every other node is a grid too.
_FIRST_NODES = {1: 513, 2: 65}
_MOST_NODES = 1025**2  # in the whole grid
_WORST_ERROR = 0.02  # as a share of the width, past which there is no answer
_MOST_ON_EDGE = 1e-4  # of the mass, on the box's outermost nodes
_LIGHTEST_NODE = 1e-14  # lighter ones are left out of quantiles
_NARROWEST_CELL = 1e-9  # where the measurand is level between nodes
_LARGEST_VALUE = 1e150  # its square is still a double
_KERNEL_REACH = 2  # in cells, beyond which the cubic kernel is zero


class ModeAxis:
    """A change of variable from y to t, the mean over the modes of asinh((y − centre)/width).

    `places` has each mode's centre and width on this axis.
    """

    def __init__(self, places: Sequence[tuple[float, float]]) -> None:
        kept: list[tuple[float, float]] = []
        for centre, width in places:
            # A mode within two widths of another adds nothing, unless it is five times narrower.
            if not any(abs(centre - c) < 2 * w and w < 5 * width for c, w in kept):
                kept.append((centre, width))
        self._centres, self._widths = np.array(kept).T[..., None]
        # Steps of 0.1 in each mode's own t, to well past the limit, from which to invert t(y).
        table = np.sinh(np.linspace(-_LIMIT - 10, _LIMIT + 10, 801))
        self._table = np.sort(self._centres + self._widths * table, axis=None)

    def t(self, y: Floats) -> Floats:
        return np.arcsinh((y - self._centres) / self._widths).mean(axis=0)

    def _slope(self, y: Floats) -> Floats:
        """dt/dy."""
        return (1 / np.hypot(y - self._centres, self._widths)).mean(axis=0)

    def nodes(self, t: Floats) -> tuple[Floats, Floats]:
        """y(t), by two Newton steps from the table, and the log weights log(dy/dt); as t is."""
        y = np.interp(t, self.t(self._table), self._table)
        for _ in range(2):
            y -= (self.t(y) - t) / self._slope(y)
        return y, -np.log(self._slope(y))


def _step(z: Floats) -> Floats:
    """The integral of Keys's cubic kernel up to z: a step that spreads a node without widening it.

    With a = |z|, the kernel is 1 − 5a²/2 + 3a³/2 up to 1, and 2 − 4a + 5a²/2 − a³/2 from 1 to 2.
    Its integral is 1 and its second moment 0.
    """
    a = np.minimum(np.abs(z), _KERNEL_REACH)
    inner = a * (1 + a * a * (3 / 8 * a - 5 / 6))
    outer = a * (2 + a * (a * (5 / 6 - a / 8) - 2)) - 1 / 6
    return 0.5 + np.sign(z) * np.where(a < 1, inner, outer)


@dataclass(frozen=True)
class GridPosterior:
    """The measurand's posterior as weighted nodes. The arrays have an axis for each variable."""

    logs: Floats  # of the nodes' weights
    values: Floats  # of the measurand
    moments_below: float  # 1, 2, or infinite where it has a variance
    error: float = math.nan  # as a share of the width

    @cached_property
    def _weights(self) -> Floats:
        return special.softmax(self.logs)

    @cached_property
    def _cells(self) -> tuple[Floats, Floats, Floats]:
        """Each node's weight, the asinh of its value, and how far that moves from node to node."""
        places = np.arcsinh(self.values)
        kept = self._weights > _LIGHTEST_NODE
        spans = np.sqrt(sum(np.gradient(places, axis=i) ** 2 for i in range(places.ndim)))
        return self._weights[kept], places[kept], np.fmax(spans[kept], _NARROWEST_CELL)

    def mean(self) -> float:
        return float((self._weights * self.values).sum()) if self.moments_below > 1 else math.nan

    def std(self) -> float:
        if self.moments_below <= 2:
            return math.inf
        return float(np.linalg.norm(np.sqrt(self._weights) * (self.values - self.mean())))

    def ppf(self, q: ArrayLike) -> Floats:
        """The quantiles, as a flat array: where Σ weight·step((asinh y − place)/span) is q."""
        weights, places, spans = self._cells

        def excess(place: float, share: float) -> float:
            z = (place - places) / spans
            near = np.abs(z) < _KERNEL_REACH
            return float(weights[z >= _KERNEL_REACH].sum() + weights[near] @ _step(z[near]) - share)

        low = (places - _KERNEL_REACH * spans).min()
        high = (places + _KERNEL_REACH * spans).max()
        roots = [optimize.brentq(excess, low, high, args=(p,), xtol=1e-7) for p in np.ravel(q)]
        return np.sinh(roots)

    def shares(self, power: int) -> Floats:
        """Each node's share of E[(1 + y²)^(power/2)], which exists if that moment of y does."""
        return special.softmax(self.logs + power * np.log(np.hypot(1, self.values)))


def _on_grid(integrand: Integrand, axes: Sequence[ModeAxis], ts: Sequence[Floats]) -> GridPosterior:
    """The posterior on the product of the nodes `ts`, which are evenly spaced on each axis."""
    places, weights = zip(*(axis.nodes(t) for axis, t in zip(axes, ts, strict=True)), strict=True)
    points = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1)
    logs, values = (part.reshape(points.shape[:-1]) for part in integrand(points))
    logs = np.where(np.isnan(values), -np.inf, logs) + reduce(np.add.outer, weights)
    if not np.isfinite(logs).any():
        raise NoAnswerError("The density vanishes at every node.")
    return GridPosterior(
        logs, np.nan_to_num(values).clip(-_LARGEST_VALUE, _LARGEST_VALUE), math.inf
    )


def _extent(found: GridPosterior, ts: Sequence[Floats], power: int, modes: Box) -> Box:
    """What holds the modes, and all that matters to the moments up to `power`."""
    matters = np.maximum(found.shares(0), found.shares(power)) > _NEGLIGIBLE
    box = []
    for t, kept, (low, high) in zip(ts, np.nonzero(matters), modes, strict=True):
        step = t[1] - t[0]
        low = min(t[kept.min()], low) - step
        high = max(t[kept.max()], high) + step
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
) -> GridPosterior:
    """The measurand's posterior, with the step halved until its error is within `tolerance`.

    `centres` and `widths` are (mode, variable), and the integrand takes points (…, variable). The
    error is the difference from the rule on every other node. Raises NoAnswerError if the density
    has no integral, or the rule does not converge.
    """
    axes = [
        ModeAxis(list(zip(*pair, strict=True))) for pair in zip(centres.T, widths.T, strict=True)
    ]
    places = [axis.t(column) for axis, column in zip(axes, centres.T, strict=True)]
    box, lacking = _survey(integrand, axes, [(t.min(), t.max()) for t in places])
    count = _FIRST_NODES[len(axes)]
    while True:
        grid = _on_grid(integrand, axes, [np.linspace(low, high, count) for low, high in box])
        alternate = (slice(None, None, 2),) * len(axes)
        fine = GridPosterior(grid.logs, grid.values, lacking)
        coarse = GridPosterior(grid.logs[alternate], grid.values[alternate], lacking)
        error = _difference(fine, coarse) if np.isfinite(coarse.logs).any() else math.inf
        if error <= tolerance or count ** len(axes) >= _MOST_NODES:
            break
        count = 2 * count - 1
    inside = fine.shares(0)[(slice(1, -1),) * len(axes)].sum()
    if not (error <= _WORST_ERROR and inside > 1 - _MOST_ON_EDGE):
        raise NoAnswerError("The quadrature does not converge.")
    return GridPosterior(grid.logs, grid.values, lacking, error)


def _difference(fine: GridPosterior, coarse: GridPosterior) -> float:
    """The largest change in the 95 % interval's ends, the median, the mean or u.

    It is a share of a quarter of that interval, which is about u and always exists.
    """
    ours, theirs = (
        np.r_[one.ppf([0.025, 0.5, 0.975]), one.mean(), one.std()] for one in (fine, coarse)
    )
    known = np.isfinite(ours)
    return float(np.abs(ours[known] - theirs[known]).max() / ((ours[2] - ours[0]) / 4))
