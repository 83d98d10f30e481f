"""Where a formula is undefined, jumps or has a pole among the rows.

Breaks are found from the formula's values alone. So those deep inside a formula are found, and
those that cancel, as in sin(x)/x or cos(atan2(y, x)), raise no alarm.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bayes_laplace.arrays import Floats
from bayes_laplace.propagation.first_order import LinearBudget
from bayes_laplace.propagation.formula import Formula

_GRID = np.linspace(0, 1, 18)
_ZOOMS = 7  # each onto 2 of the grid's 17 steps, which makes a smooth bend 8.5² times smaller
_BATCH = 4096  # lines searched at once, which bounds the memory
_NEGLIGIBLE = 1e-3  # of the spread of the formula's values: a smaller jump is not sought
_ROUNDING = 64 * np.finfo(float).eps  # a margin for the roundings of a formula's many steps
# Rows on both sides of a break agree if their scatter is below this share of the leap that the
# columns would cause one at a time, and the far ones lie within so many times that scatter.
# Both are round numbers, not fitted.
_SHARE_OF_LEAP = 0.05
_SCATTERS_APART = 5
_SIGN_TEST_TAIL = 0.025  # one side of a test at 95 %


def _jumps(
    formula: Formula, names: tuple[str, ...], *, start: Floats, ends: Floats, floor: float
) -> NDArray[np.bool_]:
    """Whether each line from `start` (k,) to a column of `ends` (k, lines) crosses a break.

    Under magnification a bend flattens out, while a jump stays and a pole grows. So the grid
    closes in on its largest second difference, and a line is broken if that stays above `floor`.
    """
    lines = ends.shape[1]
    live = np.arange(lines)
    # The stretch of each live line that is searched, as shares of its length.
    low = np.zeros(lines)
    width = 1.0
    for _ in range(_ZOOMS):
        along = low[:, None] + width * _GRID
        points = start[:, None, None] + (ends[:, live] - start[:, None])[..., None] * along
        values = formula(dict(zip(names, points, strict=True)), quadrants=True)
        with np.errstate(all="ignore"):
            bends = np.nan_to_num(np.abs(np.diff(values, 2)))
        sharp = bends.max(axis=1) > floor
        live = live[sharp]
        low = (low + width * _GRID[bends.argmax(axis=1)])[sharp]
        width *= _GRID[2]
        if not live.size:
            break
    broken = np.zeros(lines, dtype=bool)
    broken[live] = True
    return broken


def _parted(
    formula: Formula, names: tuple[str, ...], *, start: Floats, ends: Floats, spread: float
) -> NDArray[np.bool_]:
    """As `_jumps`, for breaks that matter beside `spread` and are not the formula's rounding.

    Rounding moves f by about ε·(|f| + Σ|xᵢ·∂f/∂xᵢ|).
    """
    value, slopes = formula.linearise(dict(zip(names, start, strict=True)))
    terms = np.abs(slopes * start)
    rounding = _ROUNDING * (abs(value) + terms[np.isfinite(terms)].sum())
    floor = max(_NEGLIGIBLE * spread, rounding)
    batches = np.array_split(ends, math.ceil(ends.shape[1] / _BATCH), axis=1)
    return np.concatenate(
        [_jumps(formula, names, start=start, ends=batch, floor=floor) for batch in batches]
    )


@dataclass(frozen=True)
class Breaks:
    n: int
    undefined: NDArray[np.intp]  # rows outside the domain
    beyond: int = 0  # rows that a break parts from the middle one
    sides_agree: bool = False  # as for V/I when both change sign
    spread: float = 0.0  # the rows' median distance from the middle one, or else the mean one

    @classmethod
    def among(cls, formula: Formula, columns: Mapping[str, Floats], rows: Floats) -> "Breaks":
        """Sought from the row with the middle value to each other. `rows` (n,) are the values."""
        n = len(rows)
        defined = np.isfinite(rows)
        undefined = np.flatnonzero(~defined)
        if not (formula.may_break and defined.any()):
            return cls(n, undefined)
        table = np.array(list(columns.values()))[:, defined]
        rows = rows[defined]
        middle = np.argsort(rows)[len(rows) // 2]
        start = table[:, middle]
        gaps = np.abs(rows - rows[middle])
        spread = float(np.median(gaps) or gaps.mean())
        beyond = _parted(formula, tuple(columns), start=start, ends=table, spread=spread)
        if not beyond.any():
            return cls(n, undefined)
        _, slopes = formula.linearise(dict(zip(columns, start, strict=True)))
        with np.errstate(invalid="ignore"):
            leaps = np.abs(slopes) @ np.abs(table[:, beyond] - start[:, None])
        scatter = np.quantile(gaps, 0.75)
        agree = (
            scatter < _SHARE_OF_LEAP * np.median(leaps)
            and np.median(gaps[beyond]) <= _SCATTERS_APART * scatter
        )
        return cls(n, undefined, beyond=int(beyond.sum()), sides_agree=bool(agree), spread=spread)

    @property
    def count(self) -> int:
        return len(self.undefined) + self.beyond

    @property
    def move_the_median(self) -> bool:
        """Whether several rows lie beyond a break, and could move the median by half its u.

        Each may move it by one rank, and its u is √n/2 ranks.
        """
        return self.beyond > max(1, math.sqrt(self.n) / 4)

    @property
    def _spare_most_rows(self) -> bool:
        """Three quarters of them, or a majority by the sign test."""
        return self.count <= self.n / 4 or special.bdtr(self.count, self.n, 0.5) <= _SIGN_TEST_TAIL

    def spare(self, formula: Formula, budget: LinearBudget, factor: float) -> bool:
        """Whether most rows, and the inputs within `factor` times their u, are clear of breaks.

        Each input is moved alone, and then all together by V·c/√(cᵀ·V·c), which is the step of one
        standard uncertainty that moves the result most.
        """
        if not self._spare_most_rows:
            return False
        inputs = budget.inputs
        steps = np.diag(inputs.standard_uncertainties)
        if budget.variance > 0:
            steepest = inputs.matrix @ budget.sensitivities / math.sqrt(budget.variance)
            steps = np.column_stack([steps, steepest])
        ends = inputs.values[:, None] + factor * np.hstack([steps, -steps])
        if not np.isfinite(formula(dict(zip(inputs.names, ends, strict=True)))).all():
            return False
        if not self.beyond:
            return True
        parted = _parted(formula, inputs.names, start=inputs.values, ends=ends, spread=self.spread)
        return not parted.any()
