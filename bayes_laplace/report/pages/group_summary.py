"""Every group's stated result, in one table and one figure."""

import re
import statistics
from collections.abc import Callable, Sequence
from functools import partial

from bayes_laplace import notation
from bayes_laplace.notation import MISSING, ON_AXIS, Scale, fixed, per_cent, reduced
from bayes_laplace.records.kinds import MethodsRecord
from bayes_laplace.records.result import ResultRecord
from bayes_laplace.report.document import Figure, Table, Text
from bayes_laplace.report.pages.parts.answers import offset_of, result_of
from bayes_laplace.report.pages.parts.simulations import simulations
from bayes_laplace.report.plots.groups import Point, overview

Writer = Callable[[float | None], str]


def _stated(groups: Sequence[MethodsRecord]) -> list[ResultRecord]:
    return [result for group in groups if (result := result_of(group, group["stated"]))]


def _units(groups: Sequence[MethodsRecord]) -> set[str | None]:
    return {group["input"]["unit"] for group in groups}


def tally(groups: Sequence[MethodsRecord], refused: int) -> Text:
    warned = sum(bool(group["warnings"]) for group in groups)
    text = f"Groups: {len(groups):,} evaluated, {warned:,} with a warning"
    unstated = len(groups) - len(_stated(groups))
    text += f", {unstated:,} with no result" * bool(unstated)
    return Text(text + f"; {refused:,} refused" * bool(refused) + ".", "lead")


def _figures(group: MethodsRecord, stated: ResultRecord, size_of: Writer) -> dict[str, str]:
    """Rounded as in the group's statement."""
    value, interval = reduced(stated)["value"], reduced(stated)["interval"]
    expanded, standard = stated["expanded_uncertainty"], stated["standard_uncertainty"]
    cells = {
        "method": stated["method"] + " FLAGGED" * bool(stated["flag"]),
        "U": size_of(expanded),
        "k": fixed(stated["coverage_factor"], 2),
        "u": "∞" if stated["infinite_standard_uncertainty"] else size_of(standard),
    }
    if value is not None:
        size, offset = expanded or standard or 0, offset_of(group)
        places = zip(("value", "from", "to"), (value, *(interval or ())), strict=False)
        cells |= {head: notation.rounded_like(x, size, value, offset) for head, x in places}
    return cells


def _gist(warnings: Sequence[str]) -> str:
    """The first sentence; the rest is in the group's section."""
    first = re.split(r"(?<=\.) (?=[A-Z])|(?<=\)): ", warnings[0])[0]
    return f"{first} (and {len(warnings) - 1} more)" if warnings[1:] else first


def _row(group: MethodsRecord, in_words: bool, size_of: Writer) -> dict[str, str]:
    stated, warnings = result_of(group, group["stated"]), group["warnings"]
    cells = {"group": str(group["input"]["group"]), "n": str(group["n"]), "warnings": ""}
    cells["unit"] = group["input"]["unit"] or MISSING
    if warnings:
        cells["warnings"] = _gist(warnings) if in_words else str(len(warnings))
    return cells | (_figures(group, stated, size_of) if stated else {})


def table(groups: Sequence[MethodsRecord], in_words: bool) -> Table:
    """A terminal has room only to count the warnings, which follow the table there."""
    sizes = [
        x for r in _stated(groups) for x in (r["standard_uncertainty"], r["expanded_uncertainty"])
    ]
    size_of = notation.alike(sizes, 2)
    rows = [_row(group, in_words, size_of) for group in groups]
    methods, units = {row["method"] for row in rows if "method" in row}, _units(groups)
    ends = any(map(notation.is_off_centre, _stated(groups)))
    columns = ["group", "n", "value", *(["from", "to"] if ends else ["U"]), "k", "u"]
    columns += ["unit"] * (len(units) > 1) + ["method"] * (len(methods) > 1) + ["warnings"]
    unit = f" ({units.pop()})" if len(units) == 1 and any(units) else ""
    by = f", by {methods.pop()}" if len(methods) == 1 else ""
    with_type_b = " with Type B" * any("budget" in group for group in groups)
    caption = f"Stated results{with_type_b}{unit} at p = {per_cent(groups[0]['p'])}{by}."
    align = "".join("l" if c in ("group", "unit", "method", "warnings") else "r" for c in columns)
    return Table(caption, columns, [[row.get(c, MISSING) for c in columns] for row in rows], align)


def _point(group: MethodsRecord, first: MethodsRecord) -> Point:
    """Less the first group's offset, since each group has its own."""
    stated, shift = result_of(group, group["stated"]), float(offset_of(group) - offset_of(first))
    name, warned = str(group["input"]["group"]), bool(group["warnings"])
    if stated is None or (value := reduced(stated)["value"]) is None:
        return Point(name, warned, ())
    low, high = reduced(stated)["interval"] or (value, value)
    return Point(name, warned, (value + shift, low + shift, high + shift))


def figures(groups: Sequence[MethodsRecord]) -> list[Figure]:
    points = [_point(group, groups[0]) for group in groups]
    if not (values := [point.places[0] for point in points if point.places]):
        return []
    stated, units = _stated(groups), _units(groups)
    typical = statistics.median_low(result["expanded_uncertainty"] or 0 for result in stated)
    scale = Scale.around(values[0], typical, offset_of(groups[0]), 2, values, ON_AXIS)
    label = scale.label("value", units.pop() if len(units) == 1 else "each group's unit")
    caption = f"Each group's stated value with its {per_cent(groups[0]['p'])} interval."
    draw = partial(overview, points=points, scale=scale, label=label)
    return [Figure("groups", caption + simulations(stated), draw)]
