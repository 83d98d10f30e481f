"""Figures of a study: δ, coverage and calibration."""

from typing import Any

import numpy as np

from bayes_laplace.arrays import Record
from bayes_laplace.report.document import grouped
from bayes_laplace.report.plots.style import (
    BAND,
    INK,
    delta_axis,
    legend,
    panels,
    points,
    series,
    short,
    size_axis,
)


def quantity_title(quantity: str, p: float | None) -> str:
    return quantity if p is None else f"{quantity} at p = {p:g}"


def _tolerance(rows: list[Record]) -> float:
    return min((row["tolerance"] for row in rows if row.get("tolerance")), default=1.0)


def deltas(figure: Any, rows: list[Record]) -> None:
    """One method against one reference: a panel for u, and one for U at each p."""
    groups = grouped(rows, "quantity", "p")
    grid = panels(figure, [quantity_title(*key) for key in groups], 2, 2.1)
    for axes, group in zip(grid, groups.values(), strict=True):
        for parity, label in enumerate(("even n", "odd n")):
            chosen = [row for row in group if row["n"] % 2 == parity]
            points(axes, chosen, "delta", "delta_error", label=label, **series(parity))
        size_axis(axes, [row["n"] for row in group])
        delta_axis(axes, _tolerance(group), [row["delta"] for row in group])
    legend(figure)


def performance(figure: Any, rows: list[Record], axis: str) -> None:
    """Coverage or the ratio of u to the true spread: a panel for each population."""
    groups, methods = grouped(rows, "population"), list(grouped(rows, "method"))
    p = rows[0]["p"]
    grid = panels(figure, list(groups), 3 if len(groups) > 4 else 2)
    for axes, group in zip(grid, groups.values(), strict=True):
        for method, chosen in grouped(group, "method").items():
            look = {"linestyle": "-", "label": short(method), **series(methods.index(method))}
            points(axes, chosen, "value", "error", 100 if p else 1, **look)
        target, width = (100 * p, _tolerance(rows)) if p else (1, 0.05)
        label = f"p ± {width:g} %" if p else "±5 %"
        axes.axhspan(target - width, min(target + width, 100), color=BAND, zorder=0, label=label)
        axes.axhline(target, color=INK, linewidth=0.5)
        axes.set_ylabel(axis)
        size_axis(axes, [row["n"] for row in group])
    legend(figure)


def ranks(figure: Any, rows: list[Record]) -> None:
    groups, sizes = grouped(rows, "quantity"), list(grouped(rows, "n"))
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
