"""A compiled model at many points, in a loop that Numba compiles."""

from typing import Any

import numba
import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.bayes.compiling.compiled import Compiled


@numba.njit  # type: ignore[untyped-decorator, unused-ignore]
def _each_logp(function: Any, data: Any, points: Any, logs: Any, gradients: Any) -> None:
    size = points.shape[1]
    for i in range(len(points)):
        function(size, points[i].ctypes.data, gradients[i].ctypes.data, logs[i:].ctypes.data, data)


@numba.njit  # type: ignore[untyped-decorator, unused-ignore]
def _each_expand(function: Any, data: Any, points: Any, out: Any) -> None:
    for i in range(len(points)):
        function(points.shape[1], out.shape[1], points[i].ctypes.data, out[i].ctypes.data, data)


def _as_rows(model: Compiled, points: Floats) -> Floats:
    """One point to a row, in memory as C expects it."""
    return np.array(points, dtype=float, order="C").reshape(-1, model.size)


def logs_and_gradients(model: Compiled, points: Floats) -> tuple[Floats, Floats]:
    """The log density, (count,), and its gradient, (count, size), at points of shape (…, size).

    A log density that is NaN or +∞ is given as −∞.
    """
    rows = _as_rows(model, points)
    logs = np.full(len(rows), -np.inf)
    gradients = np.zeros_like(rows)
    _each_logp(*model.logp, rows, logs, gradients)
    return np.where(logs < np.inf, logs, -np.inf), gradients


def variables_at(model: Compiled, points: Floats) -> dict[str, Floats]:
    """Every variable by name, with shape (…, its own), at points of shape (…, size)."""
    rows = _as_rows(model, points)
    out = np.full((len(rows), model.for_nutpie.n_expanded), np.nan)
    _each_expand(*model.expand, rows, out)
    names, places, shapes = model.for_nutpie.shape_info
    return {
        name: out[:, place].reshape(*points.shape[:-1], *shape)
        for name, place, shape in zip(names, places, shapes, strict=True)
    }
