"""How many trials, data sets or fits lie behind a study's figures, for captions."""

from collections.abc import Collection

from bayes_laplace.records.study import RowRecord
from bayes_laplace.report.document import grouped


def span(counts: Collection[int]) -> str:
    return " to ".join(dict.fromkeys(f"{count:,}" for count in (min(counts), max(counts))))


def unit_of(row: RowRecord) -> str:
    return "trials" if row["basis"] == "per n" else "data sets"


def amounts_of(rows: list[RowRecord]) -> str:
    counts: dict[str, set[int]] = {}
    for row in rows:
        if row["trials"]:
            counts.setdefault(unit_of(row), set()).add(row["trials"])
    return " or ".join(f"{span(found)} {unit}" for unit, found in counts.items())


def effort(rows: list[RowRecord]) -> str:
    """A sentence to follow another, or nothing if no figure was simulated."""
    if not (amounts := amounts_of(rows)):
        return ""
    each = "simulated value" if any(not row["trials"] for row in rows) else "value"
    sentence = f" Each {each} rests on {amounts}"
    if len(grouped(rows, "method")) == 1 and any("diagnostics" in row["details"] for row in rows):
        sentence += " and as many fits"
    if any(row["failed"] for row in rows):
        sentence += ", less those that got no answer"
    if controls := {row["details"].get("control_data_sets", 0) for row in rows} - {0}:
        sentence += f", with a control variate from {span(controls)} more"
    return f"{sentence}."
