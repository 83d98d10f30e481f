"""Where a density of unknown units has its modes, and how wide they are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bayes_laplace.arrays import Floats

_DROP = 0.5  # of the log density, at one standard deviation of a normal one
_MARGIN = 1e12
_SETTLED = 0.05


@dataclass(frozen=True)
class Mode:
    point: Floats
    widths: Floats  # along each axis, the others being held
    height: float

    @property
    def log_mass(self) -> float:
        return self.height + float(np.log(self.widths).sum())


class Climber:
    """Searches one axis at a time, by steps of every size from far below `unit` to far above."""

    def __init__(self, log_density: Callable[[Floats], Floats], unit: float) -> None:
        self._log = log_density
        low, high = math.log(min(unit, 1) / _MARGIN), math.log(max(unit, 1) * _MARGIN)
        self._steps = np.exp(np.arange(math.floor(low), high))

    def _along(self, point: Floats, axis: int) -> tuple[float, float, float]:
        """The step to the nearest top, the height there, and the width about `point`."""
        steps = np.c_[np.zeros(2), np.outer([1, -1], self._steps)]
        points = np.tile(point, (steps.size, 1))
        points[:, axis] += steps.ravel()
        logs = self._log(points).reshape(steps.shape)
        fallen = np.logical_or.accumulate(logs < np.maximum.accumulate(logs, axis=1) - _DROP, 1)
        top = np.argmax(np.where(fallen, -np.inf, logs))
        reach = [abs(row[gone][0]) for row, gone in zip(steps, fallen, strict=True) if gone.any()]
        return steps.flat[top], logs.flat[top], 0.6 * np.mean(reach) if reach else 1.0

    def widths(self, point: Floats, axes: Sequence[int]) -> Floats:
        return np.array([self._along(point, axis)[2] for axis in axes])

    def climb(
        self, start: Floats, axes: Sequence[int], sweeps: int, known: Sequence[Mode] = ()
    ) -> Mode:
        """It stops early on reaching a mode that is `known`."""
        point, height = start.copy(), float(self._log(start)[0])
        for _ in range(sweeps):
            before = height
            for axis in axes:
                step, height, _ = self._along(point, axis)
                point[axis] += step
            for mode in known:
                if (np.abs(point - mode.point) < mode.widths).all():
                    return mode
            if not height > before + _SETTLED:
                break
        return Mode(point, self.widths(point, range(len(point))), float(height))
