"""The parts that reports on readings, comparisons and formulas share."""

import statistics
from decimal import Decimal
from functools import partial

from bayes_laplace import notation
from bayes_laplace.arrays import Record
from bayes_laplace.notation import MISSING, Scale, fixed, per_cent, reduced, significant
from bayes_laplace.report.document import Block, Figure, Heading, Items, Table, Text
from bayes_laplace.report.plots import readings as plots


def offset_of(record: Record) -> Decimal:
    return Decimal(record["input"]["offset"])


def result_of(record: Record, method: str | None) -> Record | None:
    return next((result for result in record["results"] if result["method"] == method), None)


def scale_of(record: Record, room: int = notation.ON_AXIS) -> Scale:
    answered = [r for r in record["results"] if reduced(r)["value"] is not None]
    first = result_of(record, record["stated"]) or answered[0]
    sizes = [r["standard_uncertainty"] or r["expanded_uncertainty"] for r in answered]
    typical = statistics.median_low(list(filter(None, sizes)) or [1])
    values = [reduced(result)["value"] for result in answered]
    return Scale.around(
        reduced(first)["value"], typical, offset_of(record), among=values, room=room
    )


def _table_scale(record: Record) -> Scale:
    """Results on readings share their lines with δ."""
    return scale_of(record, notation.TIGHT if record["kind"] == "evaluate" else notation.ROOMY)


def what_was_read(source: Record, columns: str, things: str) -> list[Block]:
    where = [
        columns,
        source["group"] and f"group {source['group']}",
        source["sheet"] and f"sheet {source['sheet']}",
        source["file"],
    ]
    origin = ", ".join(filter(None, where))
    skipped = f"; skipped {source['skipped']:,} empty or NA" if source["skipped"] else ""
    line = f"Read {source['values']:,} {things}{f' from {origin}' if origin else ''}{skipped}."
    return [Text(" ".join([line, *source["notes"]]))]


def column_name(source: Record) -> str:
    name = source["column"]
    if not name or (name.startswith(("column ", "row ")) and name.split()[-1].isdigit()):
        return name or ""
    return f'column "{name}"'


def stated_result(record: Record, title: str, unit: str | None) -> Text:
    stated = result_of(record, record["stated"])
    if stated is None:
        return Text("No method gave a result that can be stated.", "lead")
    line = notation.statement(stated, record["p"], offset_of(record), unit)
    if stated["unavailable"] and reduced(stated)["value"] is not None:
        line = f"{offset_of(record) + Decimal(repr(reduced(stated)['value']))}, with no uncertainty"
    flagged = " FLAGGED" if stated["flag"] else ""
    return Text(f"{title} ({stated['method']}{flagged}): {line}", "lead")


def warnings_of(record: Record) -> list[Block]:
    return [Text(f"Warning: {warning}", "warning") for warning in record["warnings"]]


def _name(result: Record) -> str:
    return str(result["method"]) + " !" * bool(result["flag"])


def results_table(record: Record, unit: str | None, deltas: bool) -> Table:
    scale = _table_scale(record)
    sizes = scale.narrow() if deltas else scale
    per = f"/1e{sizes.power}" * (sizes != scale)

    def row(result: Record) -> list[str]:
        infinite, errors = result["infinite_standard_uncertainty"], result["monte_carlo_errors"]
        cells = [
            _name(result),
            scale.value(reduced(result)["value"], result["standard_uncertainty"]),
            "∞" if infinite else sizes.size(result["standard_uncertainty"]),
            sizes.size(result["expanded_uncertainty"]),
            fixed(result["coverage_factor"], 3),
        ]
        changes = (
            notation.delta(result[k], errors.get(k, 0)).replace(" ", "")
            for k in ("delta_standard", "delta_expanded")
        )
        return [*cells, *changes, result["reference"] or MISSING] if deltas else cells

    caption = f"{scale.label('Values', unit)} at p = {per_cent(record['p'])}, with guard digits."
    if deltas:
        caption += " δ = (method/reference − 1)·100 %; ± is its Monte Carlo error."
    if any(result["flag"] for result in record["results"]):
        caption += " ! marks a flagged result."
    columns = ["method", "value", f"u{per}", f"U{per}", "k"]
    columns += ["δu %", "δU %", "reference"] * deltas
    return Table(
        caption, columns, list(map(row, record["results"])), "lrrrrrrl" if deltas else "lr"
    )


def intervals_table(record: Record, unit: str | None) -> Table:
    scale, results = (
        _table_scale(record),
        [result for result in record["results"] if result["interval"]],
    )
    verdicts = [result["jcgm"] for result in results if result["jcgm"]]
    simulated = any(result["monte_carlo_errors"] for result in results)

    def row(result: Record) -> list[str]:
        errors = result["monte_carlo_errors"]
        ends = (scale.value(x, result["expanded_uncertainty"]) for x in reduced(result)["interval"])
        cells = [_name(result), *ends]
        for key in ("value", "standard_uncertainty", "expanded_uncertainty") if simulated else ():
            error = errors.get(key, 0)
            cells.append(
                "?" if error is None else significant(error * scale.factor, 2) if error else MISSING
            )
        return cells + [result["jcgm"]["verdict"] if result["jcgm"] else MISSING] * bool(verdicts)

    caption, columns = f"{scale.label('Coverage intervals', unit)}.", ["method", "from", "to"]
    if simulated:
        caption += " se is a Monte Carlo standard error."
        columns += ["se value", "se u", "se U"]
    if verdicts:
        caption += (
            " JCGM 101 (section 8) validates an approximation whose ends match its "
            f"reference's to {verdicts[0]['digits']} digit(s) of u."
        )
    align = "l" + "r" * (len(columns) - 1) + "l" * bool(verdicts)
    return Table(caption, columns + ["JCGM 101"] * bool(verdicts), list(map(row, results)), align)


def describe_fit(found: Record) -> str:
    again = " (second attempt)" if found["attempts"] > 1 else ""
    return (
        f"{found['chains']} × {found['draws']} draws{again}, R-hat {fixed(found['r_hat'], 3)}, "
        f"bulk ESS {fixed(found['ess_bulk'], 0)}, tail ESS {fixed(found['ess_tail'], 0)}, "
        f"{found['divergences']} divergences."
    )


def notes_of(record: Record) -> list[Block]:
    """Methods with the same note share a line."""
    by_note: dict[str, list[str]] = {}
    for result in record["results"]:
        details, notes = result["details"], list(result["notes"])
        if result["unavailable"]:
            notes.append(f"No answer. {result['unavailable']}")
        if "trials" in details:
            notes.append(f"{details['trials']:,} trials.")
        if "diagnostics" in details:
            priors = f"{details['priors']}; " if "priors" in details else ""
            notes.append(priors + describe_fit(details["diagnostics"]))
        if notes:
            by_note.setdefault(" ".join(notes), []).append(result["method"])
    lines = [f"{', '.join(methods)}: {note}" for note, methods in by_note.items()]
    return [Items(lines)] if lines else []


def intervals_figure(record: Record) -> list[Figure]:
    caption = (
        f"Each method's value with ±u (thick) and its {per_cent(record['p'])} interval (thin)."
    )
    draw = partial(plots.intervals, record=record, scale=scale_of(record))
    return [Figure("intervals", caption, draw)] * any(r["interval"] for r in record["results"])


def methods_of(record: Record) -> list[Block]:
    return [
        Heading("Methods"),
        Items([f"{name}: {text}" for name, text in record["methods"].items()]),
    ]


def provenance_of(record: Record) -> list[Block]:
    source, origin = record["input"], record["provenance"]
    plugins = record.get("plugins", {})
    facts = {
        "Command": origin["command"],
        "Input": source.get("file"),
        "SHA-256 of the input": source.get("sha256"),
        **{f"SHA-256 of {name}": plugin.get("sha256") for name, plugin in plugins.items()},
        "Seed": record.get("seed"),
        "Software": ", ".join(f"{name} {version}" for name, version in origin["versions"].items()),
    }
    return [Heading("Provenance"), Items([f"{k}: {v}" for k, v in facts.items() if v is not None])]


def background_of(
    record: Record, notes: list[Block], assumptions: str, *checks: Block
) -> list[Block]:
    return [
        *methods_of(record),
        *([Heading("Notes and diagnostics"), *notes] if notes else []),
        Heading("Assumptions"),
        Text(assumptions),
        *checks,
        *provenance_of(record),
    ]


def tidy_results(record: Record) -> list[Record]:
    def row(result: Record) -> Record:
        low, high = result["interval"] or (None, None)
        flat = {k: v for k, v in result.items() if not isinstance(v, list | dict)}
        flat |= {f"{name}_error": error for name, error in result["monte_carlo_errors"].items()}
        for nested in ("interval", "degrees_of_equivalence"):
            flat.pop(nested, None)
        if "less_offset" in result:
            flat |= {"offset": offset_of(record), "value_less_offset": reduced(result)["value"]}
        flat["jcgm"] = result["jcgm"] and result["jcgm"]["verdict"]
        return {"n": record["n"], "p": record["p"], **flat, "low": low, "high": high}

    return list(map(row, record["results"]))
