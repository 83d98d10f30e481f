"""The stated results of all the groups of a file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bayes_laplace.notation import Scale
from bayes_laplace.report.plots.style import COLOURS, legend, panels, short

_MOST_LABELS = 50  # groups whose names fit along the axis
_LEVEL_CHARACTERS = 90  # that fit along it before the names must be turned upright


class Point(NamedTuple):
    group: str
    warned: bool
    places: tuple[float, ...]  # the value and its interval's ends, if there is a result


def overview(figure: Any, points: Sequence[Point], scale: Scale, label: str) -> None:
    (axes,) = panels(figure, [""], height=3.2)
    size = 5 if len(points) <= _MOST_LABELS else 3
    for warned, name, marker in ((False, "no warning", "o"), (True, "with a warning", "s")):
        chosen = [
            (x, *map(scale.position, point.places))
            for x, point in enumerate(points)
            if point.places and point.warned == warned
        ]
        if chosen:
            x, values, lows, highs = zip(*chosen, strict=True)
            axes.vlines(x, lows, highs, color=COLOURS[warned], linewidth=size / 4)
            axes.plot(x, values, marker, color=COLOURS[warned], markersize=size, label=name)
    named = range(0, len(points), 1 if len(points) <= _MOST_LABELS else len(points) // 20)
    names = [short(points[x].group, 20) for x in named]
    crowded = len(names) * (max(map(len, names)) + 1) > _LEVEL_CHARACTERS
    axes.set_xticks(named, names, rotation=90 if crowded else 0)
    axes.set(xlabel="group", ylabel=short(label, 48), xlim=(-0.7, len(points) - 0.3))
    legend(figure)
