"""A table of coefficients."""

from bayes_laplace import notation
from bayes_laplace.arrays import Record
from bayes_laplace.report.document import Block, Document, Items, Table, grouped


def _figure(row: Record, name: str, digits: int) -> str:
    if name == "standard_uncertainty" and row["infinite_standard_uncertainty"]:
        return "∞"
    simulated = row["expanded_uncertainty_error"] is not None
    return notation.simulated(row[name], row[f"{name}_error"] if simulated else 0, digits)


def _table(method: str, rows: list[Record]) -> Table:
    probabilities = list(grouped(rows, "p"))
    columns = ["n", "u/s", *(f"{name} {p:.10g}" for p in probabilities for name in ("U/s", "k"))]
    lines = [
        [str(n), _figure(same[0], "standard_uncertainty", 6)]
        + [
            cell
            for row in same
            for cell in (
                _figure(row, "expanded_uncertainty", 6),
                _figure(row, "coverage_factor", 5),
            )
        ]
        for n, same in grouped(rows, "n").items()
    ]
    caption = f"{method}: u/s, and U/s and k at each p; s is the mean of |x − median|."
    return Table(caption, columns, lines, "r")


def coefficients(record: Record) -> Document:
    tables = [_table(method, rows) for method, rows in grouped(record["rows"], "method").items()]
    notes = list(dict.fromkeys(f"{r['method']}: {r['note']}" for r in record["rows"] if r["note"]))
    remarks: list[Block] = [Items(notes)] if notes else []
    return Document(
        "Coefficients for the uncertainty of a Laplace median",
        tables=tables,
        background=remarks,
        brief=[*tables, *remarks],
        tidy={"results": record["rows"]},
    )
