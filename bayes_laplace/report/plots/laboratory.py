"""Figures of a budget, and of the measurand's distribution beside its limits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bayes_laplace.notation import Scale
from bayes_laplace.records.laboratory import BudgetLine, Density
from bayes_laplace.records.numbers import present
from bayes_laplace.report.plots.style import COLOURS, INK, legend, panels, short


def shares(figure: Any, lines: Sequence[BudgetLine]) -> None:
    (axes,) = panels(figure, [""], height=0.4 + 0.26 * len(lines))
    widths = [100 * present(line["share"]) for line in lines]
    axes.bar_label(axes.barh(range(len(lines)), widths, color=COLOURS[0]), fmt="%.1f", padding=3)
    axes.set_yticks(range(len(lines)), [short(line["name"], 28) for line in lines])
    axes.set(xlim=(0, 105), ylim=(len(lines) - 0.5, -0.5), ylabel="component")
    axes.set_xlabel("share of u² (%)")


def densities(
    figure: Any, curves: Mapping[str, Density], limits: Sequence[float], scale: Scale, label: str
) -> None:
    (axes,) = panels(figure, [""], height=2.7)
    for i, (name, curve) in enumerate(curves.items()):
        x = list(map(scale.position, curve["x"]))
        heights = np.array(curve["density"])
        line = ("-", "--", "-.")[i % 3]
        axes.plot(x, heights / scale.factor, line, color=COLOURS[i], label=short(name))
    low, high = axes.get_xlim()
    for at in map(scale.position, limits):
        if 2 * low - high < at < 2 * high - low:  # a distant limit would squeeze the curves
            axes.axvline(at, color=INK, linestyle=":", label="specification limit")
    axes.set(xlabel=short(label, 80), ylabel="probability density", ylim=(0, None))
    legend(figure)
