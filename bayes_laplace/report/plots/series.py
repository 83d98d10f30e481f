"""Figures of a series in time: run order, the Allan deviation and the autocorrelation."""

from typing import Any

import numpy as np

from bayes_laplace.notation import Scale
from bayes_laplace.records.evaluate import EvaluateRecord
from bayes_laplace.records.numbers import present
from bayes_laplace.records.series import AllanDeviation, Autocorrelation
from bayes_laplace.report.plots.readings import to_axis
from bayes_laplace.report.plots.style import BAND, COLOURS, INK, legend, panels, short

_RANGE = "#AEB8C2"  # darker than BAND, so that a single spike shows
_WIDE_RANGE = 100  # a logarithmic axis that spans more has labels only at powers of ten
_MOST_STEMS = 60  # more lags are drawn as a line


def run_order(figure: Any, record: EvaluateRecord, scale: Scale) -> None:
    curves = record["series_curves"]
    place, _ = to_axis(record, scale)
    (axes,) = panels(figure, [""], height=2.7)
    run = curves["run_order"]
    edges = np.array(run["edges"]) + 0.5  # readings are counted from 1
    centres = (edges[1:] + edges[:-1]) / 2
    if len(centres) == record["n"]:
        axes.plot(centres, place(run["median"]), color=_RANGE, linewidth=0.6)
        axes.plot(centres, place(run["median"]), "o", color=INK, markersize=2.5, label="readings")
    else:
        axes.fill_between(
            centres,
            place(run["minimum"]),
            place(run["maximum"]),
            step="mid",
            color=_RANGE,
            linewidth=0.4,
            label="range of readings",
        )
        axes.plot(centres, place(run["median"]), color=INK, linewidth=0.6, label="local median")
    axes.axhline(place([0.0])[0], color=COLOURS[0], linestyle="--", label="median")
    if batches := curves["batches"]:
        ends = np.array(batches["edges"]) + 0.5
        axes.hlines(
            place(batches["median"]),
            ends[:-1],
            ends[1:],
            color=COLOURS[1],
            linewidth=2.2,
            zorder=3,
            label="batch medians",
        )
    axes.set_xlabel("number of the reading")
    axes.set_ylabel(short(scale.label("reading", record["input"]["unit"]), 48))
    axes.locator_params(axis="x", integer=True)
    legend(figure)


def allan_deviation(figure: Any, record: EvaluateRecord, curve: AllanDeviation) -> None:
    """Zeros, which rounded readings can give, have no place on logarithmic axes."""
    lengths = np.array(curve["lengths"])
    deviation = np.array(curve["deviation"]) * present(record["mean_absolute_deviation"])
    shown = deviation > 0
    (axes,) = panels(figure, [""], height=2.5)
    axes.loglog(lengths[shown], deviation[shown], "o-", color=COLOURS[0], label="batch medians")
    falling = deviation[0] / np.sqrt(lengths)
    axes.loglog(lengths, falling, "--", color=INK, linewidth=0.8, label="1/√length")
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    # The default labels of a logarithmic axis are TeX, which these figures do not parse.
    low, high = axes.get_ylim()
    steps = (1, 2, 3, 5, 7) if high < _WIDE_RANGE * low else (1,)
    axes.yaxis.get_major_locator().set_params(subs=steps)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    unit = record["input"]["unit"]
    axes.set_xlabel("readings in a batch")
    axes.set_ylabel(short(f"Allan deviation ({unit})" if unit else "Allan deviation", 48))
    legend(figure)


def autocorrelation(figure: Any, curve: Autocorrelation) -> None:
    correlation = np.array(curve["correlation"])
    lags = np.arange(1, len(correlation) + 1)
    (axes,) = panels(figure, [""], height=2.3)
    axes.stairs(
        curve["high"],
        np.arange(len(lags) + 1) + 0.5,
        baseline=curve["low"],
        fill=True,
        color=BAND,
        label="95 % of independent series",
    )
    axes.axhline(0, color=INK, linewidth=0.5)
    if len(lags) <= _MOST_STEMS:
        axes.vlines(lags, 0, correlation, color=COLOURS[0], linewidth=0.8)
        axes.plot(lags, correlation, "o", color=COLOURS[0], markersize=3, label="readings")
    else:
        axes.plot(lags, correlation, color=COLOURS[0], label="readings")
    axes.use_sticky_edges = False
    axes.set(xlabel="lag, in readings", ylabel="autocorrelation")
    axes.locator_params(axis="x", integer=True)
    legend(figure)
