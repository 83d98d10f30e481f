"""Figures of a laboratory comparison."""

import math
from typing import Any

from bayes_laplace.notation import Scale, per_cent, reduced
from bayes_laplace.records.consensus import ConsensusRecord, SuitabilityRecord
from bayes_laplace.records.numbers import present
from bayes_laplace.records.result import ResultRecord
from bayes_laplace.report.document import grouped
from bayes_laplace.report.plots.style import BAND, COLOURS, INK, legend, panels, series, short

_MOST_LABELS = 60  # laboratories whose names fit along the axis
_LEVEL_CHARACTERS = 80  # that fit along it before the names must be turned upright


def _laboratories(
    axes: Any, record: ConsensusRecord, heights: list[float], bars: list[float]
) -> None:
    labs = record["laboratories"]
    order = sorted(range(len(labs)), key=lambda i: (math.isnan(heights[i]), heights[i]))
    many = len(labs) > _MOST_LABELS
    for included, label, marker in (
        (True, "in the reference value", "o"),
        (False, "left out", "s"),
    ):
        chosen = [(x, i) for x, i in enumerate(order) if labs[i]["included"] == included]
        if chosen:
            axes.errorbar(
                [x for x, _ in chosen],
                [heights[i] for _, i in chosen],
                [bars[i] for _, i in chosen],
                fmt=marker,
                color=COLOURS[0] if included else COLOURS[1],
                markerfacecolor=None if included else "white",
                markersize=2 if many else 5,
                capsize=0 if many else 2,
                elinewidth=0.3 if many else None,
                label=label,
            )
    names = [short(labs[i]["laboratory"], 20) for i in order]
    if len(names) <= _MOST_LABELS:
        crowded = len(names) * max(map(len, names)) > _LEVEL_CHARACTERS
        axes.set_xticks(range(len(names)), names, rotation=90 if crowded else 0)
    axes.set(
        xlabel="laboratories, by rank" if many else "laboratory", xlim=(-0.7, len(names) - 0.3)
    )


def _tolerance(axes: Any, centre: float, record: ConsensusRecord, scale: Scale) -> None:
    if not (tolerance := record["tolerance"]):
        return
    for sign in (-1, 1):
        level = centre + sign * tolerance * scale.factor
        axes.axhline(level, color=COLOURS[2], linestyle="--", label="tolerance")


def results(figure: Any, record: ConsensusRecord, stated: ResultRecord, scale: Scale) -> None:
    (axes,) = panels(figure, [""], height=3.4)
    centre = scale.position(present(reduced(stated)["value"]))
    labs = record["laboratories"]
    if stated["interval"]:
        ends = map(scale.position, present(reduced(stated)["interval"]))
        axes.axhspan(*ends, color=BAND, label=f"{per_cent(record['p'])} interval")
    axes.axhline(centre, color=INK, linewidth=1, label=stated["method"])
    _tolerance(axes, centre, record, scale)
    heights = [scale.position(lab["value_less_offset"]) for lab in labs]
    bars = [(lab["standard_uncertainty"] or 0) * scale.factor for lab in labs]
    _laboratories(axes, record, heights, bars)
    axes.set_ylabel(short(scale.label("result", record["input"]["unit"]), 48))
    legend(figure)


def equivalence(figure: Any, record: ConsensusRecord, stated: ResultRecord, scale: Scale) -> None:
    (axes,) = panels(figure, [""], height=3.0)
    degrees = present(stated["degrees_of_equivalence"])
    axes.axhline(0, color=INK, linewidth=1)
    _tolerance(axes, 0, record, scale)
    differences = (degree["difference"] for degree in degrees)
    heights = [math.nan if d is None else d * scale.factor for d in differences]
    bars = [(degree["expanded_uncertainty"] or 0) * scale.factor for degree in degrees]
    _laboratories(axes, record, heights, bars)
    axes.set_ylabel(short(scale.label("difference d", record["input"]["unit"], shifted=False), 48))
    legend(figure)


def suitability(figure: Any, record: SuitabilityRecord, p: float) -> None:
    methods = grouped(record["rows"], "method")
    scenarios = grouped(record["rows"], "scenario")
    height = 0.8 + 0.36 * len(methods)
    coverages, lengths = panels(figure, ["", ""], height=height, sharey=True)
    coverages.axvspan(100 * record["least_coverage"], 100, color=BAND, label="counts as covering")
    coverages.axvline(100 * p, color=INK, linewidth=0.7)
    for index, (name, rows) in enumerate(scenarios.items()):
        shift = 0.17 * (index - (len(scenarios) - 1) / 2)
        shown = [(at + shift, row) for at, row in enumerate(rows) if row["coverage"] is not None]
        places = [at for at, _ in shown]
        look = {"linestyle": "none", **series(index)}
        shares = [100 * present(row["coverage"]) for _, row in shown]
        bars = [2 * 100 * present(row["coverage_error"]) for _, row in shown]
        coverages.errorbar(shares, places, xerr=bars, elinewidth=0.7, **look)
        lengths.plot([row["length"] for _, row in shown], places, label=name, **look)
    for axes in (coverages, lengths):
        for at in range(1, len(methods)):
            axes.axhline(at - 0.5, color=BAND, linewidth=0.5, zorder=0)
    coverages.set_yticks(range(len(methods)), [short(name, 24) for name in methods])
    coverages.set(xlabel="coverage (%)", ylim=(len(methods) - 0.5, -0.5))
    lengths.set(xlabel="mean length", xlim=(0, None))
    legend(figure)
