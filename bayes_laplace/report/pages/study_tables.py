"""The tables of a study: short summaries in view, and every figure folded away beneath."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bayes_laplace import notation
from bayes_laplace.notation import MISSING, fixed, significant
from bayes_laplace.records.study import RowRecord
from bayes_laplace.report.document import Table, grouped
from bayes_laplace.report.plots.study import is_unreliable, quantity_title
from bayes_laplace.sizes import describe_sizes

if TYPE_CHECKING:
    from bayes_laplace.harness.checks.protocol import Quantity

_MARKS = {
    "!": "Its tails are too heavy for a standard error, and the figure may be far off.",
    "?": "No standard error exists.",
    "*": "Some data sets got no answer and are left out.",
    "#": "Some fits were flagged and are kept in.",
}
_BRACKETS = "Brackets hold the Monte Carlo standard error."


def _marks(row: RowRecord) -> str:
    unreliable = "!" * is_unreliable(row)
    return unreliable + "*" * bool(row["failed"]) + "#" * bool(row["flagged"])


def _captioned(caption: str, lines: list[list[str]], rows: list[RowRecord]) -> str:
    """Each mark is explained in the table's own caption, which goes wherever the table goes."""
    used = {mark for row in rows for mark in _marks(row)}
    if any(cell.rstrip("!*#").endswith(("(?)", "± ?")) for line in lines for cell in line):
        used.add("?")
    return " ".join([caption, *(f"{mark} {text}" for mark, text in _MARKS.items() if mark in used)])


def _value(row: RowRecord | None, digits: int = 5, scale: float = 1) -> str:
    if row is None or row["value"] is None:
        return "∞" if row and row["details"].get("infinite") else MISSING
    error = row["error"] and row["error"] * scale
    return notation.simulated(row["value"] * scale, error, digits) + _marks(row)


def _figure(row: RowRecord | None, quantity: "Quantity") -> str:
    return _value(row, 4, 100) if quantity.share else _value(row)


def _delta(row: RowRecord) -> str:
    return notation.delta(row["delta"], row["delta_error"]) + _marks(row)


def _by_quantity(rows: list[RowRecord]) -> dict[tuple[str, float | None], RowRecord]:
    return {(row["quantity"], row["p"]): row for row in rows}


def _largest(rows: list[RowRecord]) -> str:
    worst = max(
        (r for r in rows if r["delta"] is not None),
        key=lambda r: abs(r["delta"] or 0),
        default=None,
    )
    return f"{_delta(worst)} at n = {worst['n']}" if worst else MISSING


def agreement_summary(rows: list[RowRecord]) -> Table:
    lines = []
    for (method, reference), pair in grouped(rows, "method", "reference").items():
        parts = grouped(pair, "quantity", "p")
        for (quantity, p), part in parts.items():
            if quantity in ("u", "U") and method != reference:
                verdicts = [row["details"].get("verdict") for row in parts.get(("jcgm", p), [])]
                tally = Counter(verdicts)
                counts = "/".join(
                    str(tally[v]) for v in ("validated", "inconclusive", "not validated")
                )
                small, large = [r for r in part if r["n"] < 11], [r for r in part if r["n"] >= 11]
                names = [method, reference, str(part[0]["basis"]), quantity_title(quantity, p)]
                lines.append([*names, _largest(small), _largest(large), counts if p else ""])
    caption = (
        "The largest δ in per cent, ± its Monte Carlo standard error. JCGM 101 counts the sizes "
        "validated, inconclusive and not validated under its section 8, for s = 1."
    )
    columns = ["method", "reference", "basis", "quantity", "n < 11", "n ≥ 11", "JCGM 101"]
    return Table(_captioned(caption, lines, rows), columns, lines, "llllr")


def agreement_in_full(method: str, reference: str, rows: list[RowRecord]) -> Table:
    lines, own = [], method == reference
    shifted = "shift" in grouped(rows, "quantity")
    for n, cell in grouped(rows, "n").items():
        found = _by_quantity(cell)
        for p in (p for quantity, p in found if quantity == "U"):
            three = found["u", None], found["U", p], found["k", p]
            verdict = found["jcgm", p]["details"].get("verdict", MISSING)
            moved = [_value(found.get(key), 3) for key in (("shift", None), ("end_shift", p))]
            judged = [] if own else [*map(_delta, three), *moved * shifted, verdict]
            lines.append([str(n), f"{p:g}", *map(_value, three), *judged])
    heads = ["δu %", "δU %", "δk %", *["shift, % of u", "of an end"] * shifted, "JCGM 101"]
    columns = ["n", "p", "u/s", "U/s", "k", *([] if own else heads)]
    against = "" if own else f" against {reference} ({rows[0]['basis']})"
    sizes = describe_sizes(row["n"] for row in rows)
    caption = f"Every figure of {method}{against}, n = {sizes}."
    return Table(_captioned(caption, lines, rows), columns, lines, "r", folded=True)


def summary(caption: str, quantity: "Quantity", rows: list[RowRecord]) -> Table:
    sizes = sorted(grouped(rows, "n"))
    if len(sizes) > 7:
        sizes = [sizes[round(i * (len(sizes) - 1) / 6)] for i in range(7)]
    lines = []
    for population, same in grouped(rows, "population").items():
        for method, cells in grouped(same, "method").items():
            by_size = {row["n"]: row for row in cells}
            lines.append([population, method, *(_figure(by_size.get(n), quantity) for n in sizes)])
    caption = _captioned(f"{caption} {_BRACKETS}", lines, rows)
    return Table(caption, ["population", "method", *(f"n = {n}" for n in sizes)], lines, "llr")


def in_full(
    caption: str, quantities: Mapping[str, "Quantity"], rows: list[RowRecord], folded: bool
) -> Table:
    against = [reference for reference in grouped(rows, "reference") if reference]
    present = grouped(rows, "quantity", "reference")
    shown = {
        (name, reference): f"{q.heading} to {reference}" if reference else q.heading
        for reference in (None, *against)
        for name, q in quantities.items()
        if q.heading and (name, reference) in present
    }
    by_p, lines = any(row["p"] for row in rows), []
    for (method, n), cell in grouped(rows, "method", "n").items():
        found = {(row["quantity"], row["reference"], row["p"]): row for row in cell}
        for p in [p for p in grouped(cell, "p") if p] or [None]:
            figures = [
                _figure(found.get((*key, p)) or found.get((*key, None)), quantities[key[0]])
                for key in shown
            ]
            probability = [f"{p:g}" if p else MISSING] * by_p
            lines.append([method, str(n), *probability, *figures, str(cell[0]["failed"])])
    columns = ["method", "n", *["p"] * by_p, *shown.values(), "no answer"]
    return Table(_captioned(caption, lines, rows), columns, lines, "lr", folded)


def calibration(rows: list[RowRecord]) -> Table:
    lines = [
        [
            *(str(row[key]) for key in ("method", "population", "n", "quantity")),
            str(row["trials"] - row["failed"]),
            significant(row["value"], 2),
            "yes" if row["details"]["inside"] else "NO",
        ]
        for row in rows
    ]
    columns = ["method", "truth", "n", "quantity", "data sets", "p-value", "in band"]
    caption = (
        "Calibration. Each p-value is for the whole ECDF; the band also allows for the other tests."
    )
    return Table(caption, columns, lines, "llrlr", folded=len(lines) > 30)


def diagnostics(rows: list[RowRecord]) -> Table:
    lines = []
    variational = any("pareto_k" in row["details"]["diagnostics"] for row in rows)
    for (method, check), cells in grouped(rows, "method", "check").items():
        found: list[Any] = [row["details"]["diagnostics"] for row in cells]
        counts = [
            str(sum(f[key] for f in found))
            for key in ("fits", "repeated", "flagged", "divergences")
        ]
        worst = [
            MISSING
            if any(f.get(key) is None for f in found)
            else fixed(pick(f[key] for f in found), decimals)
            for key, pick, decimals in (
                ("r_hat", max, 3),
                ("ess_bulk", min, 0),
                ("ess_tail", min, 0),
                *[("pareto_k", max, 2)] * variational,
            )
        ]
        lines.append([method, check, *counts, *worst])
    columns = [
        "method",
        "check",
        "fits",
        "repeated",
        "flagged",
        "divergences",
        "R-hat",
        "bulk ESS",
        "tail ESS",
        *["Pareto k̂"] * variational,
    ]
    caption = (
        "Sampler diagnostics, worst over all fits. A fit that fails them is repeated once with "
        "longer chains, and is flagged if it fails again."
    ) + " A variational fit has Pareto k̂ in their place, and is not repeated." * variational
    return Table(caption, columns, lines, "llr")
