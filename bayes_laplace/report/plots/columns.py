"""The figure of columns observed together."""

from itertools import combinations, islice
from typing import Any

from bayes_laplace.records.propagate import PropagateRecord
from bayes_laplace.report.plots.style import COLOURS, INK, legend, panels, short

_MOST_PAIRS = 6  # all those of four columns


def in_pairs(figure: Any, record: PropagateRecord) -> None:
    medians = record["medians"]
    pairs = list(islice(combinations(range(len(medians["names"])), 2), _MOST_PAIRS))
    for axes, pair in zip(panels(figure, [""] * len(pairs), height=2.8), pairs, strict=True):
        names = [medians["names"][i] for i in pair]
        axes.plot(*(record["curves"][name] for name in names), "o", color=INK, label="rows")
        for key, centres, colour, marker in (
            ("medians", medians, COLOURS[0], "D"),
            ("means", record["means"], COLOURS[1], "s"),
        ):
            x, y = (centres["values"][i] for i in pair)
            across, up = (centres["standard_uncertainties"][i] for i in pair)
            axes.errorbar(x, y, yerr=up, xerr=across, fmt=marker, color=colour, label=f"{key} ± u")
        units = [record["columns"][name]["unit"] for name in names]
        labels = [short(f"{n} ({u})" if u else n) for n, u in zip(names, units, strict=True)]
        axes.set(xlabel=labels[0], ylabel=labels[1])
    legend(figure)
