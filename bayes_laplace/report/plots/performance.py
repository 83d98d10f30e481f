"""A quantity of a study against n or against a grid, with a panel for each population."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bayes_laplace.records.numbers import present
from bayes_laplace.records.study import Grids, RowRecord
from bayes_laplace.report.document import grouped
from bayes_laplace.report.plots.study import is_unreliable, tolerance_of
from bayes_laplace.report.plots.style import (
    BAND,
    INK,
    Look,
    legend,
    panels,
    series,
    short,
    size_axis,
)

_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))
_WIDEST_LINEAR = 20  # the largest value over the smallest, beyond which the axis is logarithmic


def family_of(method: str, grids: Grids) -> str:
    return method.partition("(")[0] if method in grids else method


def looks_of(methods: Iterable[str], grids: Grids) -> dict[str, Look]:
    """One look for each method, in every figure. The points of a grid share a colour."""
    families: dict[str, list[str]] = {}
    looks = {}
    for i, method in enumerate(methods):
        members = families.setdefault(family := family_of(method, grids), [])
        colour = series(list(families).index(family))["color"]
        looks[method] = series(i) | {
            "color": colour,
            "linestyle": _DASHES[len(members) % len(_DASHES)],
        }
        members.append(method)
    return looks


@dataclass(frozen=True)
class Chart:
    rows: list[RowRecord]
    axis: str
    scale: float  # 100 for a share
    looks: Mapping[str, Look]

    def against_size(self, figure: Any) -> None:
        for axes, group in self._panels(figure):
            for method, rows in grouped(group, "method").items():
                rows = sorted(rows, key=lambda row: row["n"])
                self._line(
                    axes, [row["n"] for row in rows], rows, short(method), self.looks[method]
                )
            size_axis(axes, [row["n"] for row in group])
        legend(figure)

    def against_grid(self, figure: Any, key: str, grids: Grids) -> None:
        """A line for each size, and for each value of the grid's other keys."""

        def label(row: RowRecord) -> str:
            others = (f"{k} = {v}" for k, v in grids[row["method"]].items() if k != key)
            return ", ".join([f"n = {row['n']}", *others])

        labels = list(dict.fromkeys(map(label, self.rows)))
        values = list({str(v := grids[row["method"]][key]): v for row in self.rows}.values())
        numeric = all(type(value) in (int, float) for value in values)

        def place(row: RowRecord) -> Any:
            value = grids[row["method"]][key]
            return value if numeric else values.index(value)

        for axes, group in self._panels(figure):
            for i, name in enumerate(labels):
                rows = sorted((row for row in group if label(row) == name), key=place)
                look = self.looks[group[0]["method"]] | {"linestyle": _DASHES[i % len(_DASHES)]}
                self._line(axes, list(map(place, rows)), rows, name, look | {"marker": ""})
            axes.set_xlabel(short(key))
            if not numeric:
                axes.set_xticks(range(len(values)), [short(value, 16) for value in values])
        legend(figure)

    def _line(self, axes: Any, x: list[Any], rows: list[RowRecord], label: str, look: Look) -> None:
        heights = [self.scale * present(row["value"]) for row in rows]
        axes.plot(x, heights, label=label, **look)
        for place, height, row in zip(x, heights, rows, strict=True):
            own = self.looks[row["method"]] | {"linestyle": "none", "elinewidth": 0.7}
            if is_unreliable(row):
                axes.errorbar(place, height, **own, markerfacecolor="white", markersize=5)
            else:
                axes.errorbar(place, height, 2 * self.scale * (row["error"] or 0), **own)

    def _panels(self, figure: Any) -> Iterable[tuple[Any, list[RowRecord]]]:
        groups = grouped(self.rows, "population")
        target = self.rows[0]["reference_value"]
        grid = panels(figure, list(groups), 3 if len(groups) > 4 else 2)
        for axes, group in zip(grid, groups.values(), strict=True):
            axes.set_ylabel(self.axis)
            values = [*(present(row["value"]) for row in group), *filter(None, [target])]
            if self.scale == 1 and 0 < _WIDEST_LINEAR * min(values) < max(values):
                axes.set_yscale("log")
                axes.yaxis.set_major_formatter("{x:g}")
                axes.yaxis.set_minor_formatter("")
            if target:
                axes.axhline(self.scale * target, color=INK, linewidth=0.5)
            if target and self.scale != 1:
                width = tolerance_of(self.rows)
                band = 100 * target - width, min(100 * target + width, 100)
                axes.axhspan(*band, color=BAND, zorder=0, label=f"p ± {width:g} %")
            yield axes, group
