"""The figure of a table of coefficients."""

from collections.abc import Sequence
from typing import Any

from bayes_laplace.records.table import CoefficientRow
from bayes_laplace.report.document import grouped
from bayes_laplace.report.plots.style import legend, panels, points, series, size_axis

_MOST_MARKED = 30  # sizes; more markers would hide the line
_WIDEST_LINEAR = 30  # the greatest coefficient over the least


def against_size(figure: Any, rows: Sequence[CoefficientRow]) -> None:
    by_p = grouped(rows, "p")
    parts = [("Standard uncertainty", "u/s", "standard_uncertainty", by_p[rows[0]["p"]])]
    parts += [
        (f"Expanded uncertainty, p = {p:.10g}", "U/s", "expanded_uncertainty", same)
        for p, same in by_p.items()
    ]
    sizes = list(grouped(rows, "n"))
    marks = {"marker": ""} if len(sizes) > _MOST_MARKED else {}
    grid = panels(figure, [title for title, *_ in parts])
    for axes, (_, label, key, shown) in zip(grid, parts, strict=True):
        for i, (method, own) in enumerate(grouped(shown, "method").items()):
            look = series(i) | marks | {"linestyle": ("-", "--", ":")[i % 3], "label": method}
            points(axes, own, y=key, error=f"{key}_error", scale=1, **look)
        size_axis(axes, sizes)
        axes.set_ylabel(label)
        if axes.dataLim.y1 > _WIDEST_LINEAR * axes.dataLim.y0 > 0:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
    legend(figure)
