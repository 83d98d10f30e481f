"""The look that all figures share, and their rendering."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

from bayes_laplace.plot_style import own_settings
from bayes_laplace.report.document import Figure, one_line

Look = dict[str, Any]  # matplotlib's keywords for a line

# Okabe and Ito's colours, which colour-blind readers can tell apart; markers differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osD^vP<X>*h"
BAND = "#DDE3E8"
INK = "#333333"
_WIDTH = 7.6  # inches
_SAVED: dict[str, Any] = {
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"dpi": 220},
}


def series(index: int) -> Look:
    return {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def short(text: object, width: int = 36) -> str:
    """A user's label, cut to a length that leaves room for the plot."""
    line = one_line(text)
    line = f" {line}" if line.startswith("_") else line  # a legend would hide it
    return line if len(line) <= width else f"{line[: width - 1]}…"


def panels(
    figure: Any, titles: Sequence[str], columns: int = 2, height: float = 2.4, **share: Any
) -> list[Any]:
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure.set_size_inches(_WIDTH, rows * height + 0.5)
    grid = list(figure.subplots(rows, columns, squeeze=False, **share).flat)
    for axes in grid[len(titles) :]:
        axes.remove()
    for axes, title in zip(grid, titles, strict=False):
        axes.set_title(textwrap.fill(short(title, 120), 100 // columns), loc="left")
    return grid[: len(titles)]


def legend(figure: Any) -> None:
    """One legend under all the panels."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        columns = max(1, min(len(entries), 100 // (max(map(len, entries)) + 8)))
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)


def points(
    axes: Any,
    rows: Sequence[Mapping[str, Any]],
    y: str,
    error: str | None,
    scale: float = 1,
    **look: Any,
) -> None:
    """Figures against n, with bars of two standard errors."""
    shown = sorted((row for row in rows if row[y] is not None), key=lambda row: row["n"])
    bars = [2 * scale * (row[error] or 0) for row in shown] if error else []
    look = {"linestyle": "none", "elinewidth": 0.7, **look}
    if shown:
        heights = [scale * row[y] for row in shown]
        axes.errorbar([row["n"] for row in shown], heights, bars if any(bars) else None, **look)


def size_axis(axes: Any, sizes: Sequence[int]) -> None:
    axes.set_xlabel("sample size n")
    distinct = sorted(set(sizes))
    if distinct and distinct[-1] > 8 * distinct[0] and (len(distinct) <= 8 or distinct[-1] > 200):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
    else:
        axes.locator_params(axis="x", integer=True)
    if len(distinct) <= 6:
        axes.set_xticks(distinct)
    elif axes.get_xscale() == "log" and distinct[-1] <= 200:
        axes.set_xticks(
            [n for n in (2, 5, 10, 20, 50, 100, 200) if distinct[0] / 1.3 < n < distinct[-1] * 1.3]
        )


def delta_axis(axes: Any, tolerance: float, deltas: Sequence[float | None]) -> None:
    """δ with its band. Past the band the scale turns logarithmic, if far points need that."""
    axes.axhspan(-tolerance, tolerance, color=BAND, zorder=0, label=f"±{tolerance:g} %")
    axes.axhline(0, color=INK, linewidth=0.5, zorder=1)
    axes.set_ylabel("δ (%)")
    if max((abs(d) for d in deltas if d is not None), default=0) > 4 * tolerance:
        axes.set_yscale("symlog", linthresh=tolerance)
        steps = [tolerance * step for step in (1, 3, 10, 30, 100, 1000)]
        shown = [d for d in deltas if d is not None]
        low = 1.5 * min(*shown, -tolerance)
        high = 1.5 * max(*shown, tolerance)
        axes.set_ylim(low, high)
        axes.set_yticks([t for t in (0, *steps, *(-s for s in steps)) if low <= t <= high])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="y", which="minor", left=False)
        axes.set_ylabel("δ (%), log past the band")


def render(figure: Figure, kinds: Sequence[str] = ("svg", "pdf")) -> dict[str, bytes]:
    """No pyplot, so no window opens and the user's own settings stay."""
    import matplotlib.figure

    files = {}
    with own_settings():
        canvas = matplotlib.figure.Figure(layout="constrained")
        figure.draw(canvas)
        for suffix in kinds:
            content = BytesIO()
            canvas.savefig(content, format=suffix, **_SAVED[suffix])
            files[suffix] = content.getvalue()
    return files
