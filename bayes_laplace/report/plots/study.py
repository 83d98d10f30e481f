"""Figures of a study: δ and calibration."""

from typing import Any

import numpy as np

from bayes_laplace.records.study import RowRecord
from bayes_laplace.report.document import grouped
from bayes_laplace.report.plots.style import (
    BAND,
    delta_axis,
    legend,
    panels,
    points,
    series,
    size_axis,
)


def quantity_title(quantity: str, p: float | None) -> str:
    return quantity if p is None else f"{quantity} at p = {p:g}"


def is_unreliable(row: RowRecord) -> bool:
    return bool(row["details"].keys() & {"unsteady", "unbounded"})


def tolerance_of(rows: list[RowRecord]) -> float:
    return min(filter(None, (row.get("tolerance") for row in rows)), default=1.0)


def deltas(figure: Any, rows: list[RowRecord]) -> None:
    """One method against one reference: a panel for u, and one for U at each p."""
    groups = grouped(rows, "quantity", "p")
    grid = panels(figure, [quantity_title(*key) for key in groups], 2, 2.1)
    for axes, group in zip(grid, groups.values(), strict=True):
        for parity, label in enumerate(("even n", "odd n")):
            chosen = [row for row in group if row["n"] % 2 == parity]
            points(axes, chosen, "delta", "delta_error", label=label, **series(parity))
        size_axis(axes, [row["n"] for row in group])
        delta_axis(axes, tolerance_of(group), [row["delta"] for row in group])
    legend(figure)


def ranks(figure: Any, rows: list[RowRecord]) -> None:
    groups = grouped(rows, "quantity")
    sizes = list(grouped(rows, "n"))
    for axes, group in zip(panels(figure, list(groups), 3, 2.1), groups.values(), strict=True):
        for row in group:
            curves = row["details"]
            x = np.r_[0, curves["levels"], 1]
            lower, upper, ecdf = (100 * np.r_[0, curves[k], 0] for k in ("lower", "upper", "ecdf"))
            axes.fill_between(x, lower, upper, color=BAND, zorder=0, label="simultaneous band")
            axes.plot(
                x, ecdf, label=f"n = {row['n']}", markersize=2.5, **series(sizes.index(row["n"]))
            )
        axes.set(xlabel="fractional rank", ylabel="ECDF − uniform (points)")
    legend(figure)
