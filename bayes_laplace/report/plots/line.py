"""Figures of a line: the points with the band, and the residuals."""

from typing import Any

import numpy as np

from bayes_laplace.notation import Scale, per_cent, reduced
from bayes_laplace.records.line import LineRecord
from bayes_laplace.records.numbers import Vector, present
from bayes_laplace.records.result import ResultRecord
from bayes_laplace.report.plots.style import COLOURS, INK, legend, panels, short

_MANY_POINTS = 200  # from which they are drawn small


def _covariate_label(record: LineRecord) -> str:
    covariate = record["covariate"]
    name = covariate["name"] or "covariate"
    if covariate["kind"] != "number":
        return f"time since {covariate['origin']} ({covariate['unit']})"
    if covariate["origin"] != "0":
        name = f"{name} − {covariate['origin']}"
    return short(f"{name} ({covariate['unit']})" if covariate["unit"] else name, 60)


def _dots(record: LineRecord) -> dict[str, Any]:
    size = 1.5 if record["n"] >= _MANY_POINTS else 3.5
    return {"linestyle": "none", "marker": "o", "markersize": size, "color": INK}


def band(figure: Any, record: LineRecord, *, stated: ResultRecord | None, scale: Scale) -> None:
    def heights(values: Vector) -> list[float]:
        return [scale.position(value) for value in values]

    curves = record["curves"]
    (axes,) = panels(figure, [""], height=3.4)
    axes.plot(curves["covariate"], heights(curves["readings"]), label="readings", **_dots(record))
    if found := curves["band"]:
        label = f"{per_cent(record['p'])} band ({found['method']})"
        low = heights(found["low"])
        high = heights(found["high"])
        shade = {"color": COLOURS[0], "alpha": 0.25, "linewidth": 0, "zorder": 3}
        axes.fill_between(found["at"], low, high, label=label, **shade)
        axes.plot(found["at"], heights(found["value"]), color=COLOURS[0], zorder=4)
    if stated:
        at = record["covariate"]["at"]
        ends = heights(present(reduced(stated)["interval"]))
        value = scale.position(present(reduced(stated)["value"]))
        axes.plot([at, at], ends, "_-", color=COLOURS[1], markersize=8, zorder=5)
        axes.plot(at, value, "D", color=COLOURS[1], label="stated value", zorder=5)
    source = record["input"]
    axes.set_xlabel(_covariate_label(record))
    axes.set_ylabel(short(scale.label(source["column"] or "reading", source["unit"]), 48))
    legend(figure)


def residuals(figure: Any, record: LineRecord) -> None:
    """Against the covariate, and in the order taken where that is another."""
    curves = record["curves"]
    steps = np.diff(curves["covariate"])
    across = {_covariate_label(record): curves["covariate"]}
    if (steps < 0).any() and (steps > 0).any():
        across["point, in the order taken"] = curves["number"]
    unit = record["input"]["unit"]
    grid = panels(figure, [""] * len(across), height=2.4, sharey=True)
    for axes, (label, positions) in zip(grid, across.items(), strict=True):
        axes.axhline(0, color=COLOURS[0], linewidth=0.8)
        axes.plot(positions, curves["residuals"], **_dots(record))
        axes.set_xlabel(label)
    grid[0].set_ylabel(short(f"residual ({unit})" if unit else "residual"))
