"""Another program's answers to named data sets."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.reading.inputs import FileOptions, Source
from bayes_laplace.reading.parsing.headers import Header, words
from bayes_laplace.reading.table.building import open_table

# Only u and U are told apart by their case.
_NAMES = {
    "data set": "data_set",
    "dataset": "data_set",
    "estimate": "value",
    "standard uncertainty": "u",
    "expanded uncertainty": "U",
    "lower": "low",
    "upper": "high",
} | {name: name for name in ("value", "low", "high", "p", "k")}


@dataclass(frozen=True)
class AnswerTable:
    data_sets: list[str]
    p: Floats | None
    figures: dict[str, Floats]  # value, and any of u, U, low and high; NaN where a cell is empty
    source: Source

    @property
    def has_intervals(self) -> bool:
        return "U" in self.figures or "low" in self.figures


def read_answers(path: Path) -> AnswerTable:
    table = open_table(path, FileOptions(header=True), allow_across=False)
    headers: dict[str, Header] = {}
    for header in table.headers:
        name = header.text if header.text in ("u", "U") else _NAMES.get(words(header.text))
        if name and headers.setdefault(name, header) is not header:
            raise InputError(f"{path} has two columns for {name}.")
    if not {"data_set", "value"} <= headers.keys() or ("low" in headers) != ("high" in headers):
        raise InputError(
            f"{path} needs the columns data_set and value, and may have u, p, and U or both low "
            f"and high; it has {', '.join(header.title for header in table.headers[:12])}."
        )
    names = table.cells(headers.pop("data_set"))
    figures = {name: table.numbers(header).values for name, header in headers.items()}
    if (k := figures.pop("k", None)) is not None and "u" in figures:
        figures.setdefault("U", k * figures["u"])
    if "low" in figures and (figures["low"] > figures["high"]).any():
        raise InputError(f"{path} has an interval whose low is above its high.")
    p = figures.pop("p", None)
    if p is not None and not ((p > 0) & (p < 1)).all():
        raise InputError(f"The column p of {path} must hold probabilities such as 0.95.")
    keys = Counter(zip(names, [0] * len(names) if p is None else p.tolist(), strict=True))
    if twice := [name for (name, _), count in keys.items() if count > 1]:
        raise InputError(f"{path} answers the data set {twice[0][:40]!r} more than once.")
    return AnswerTable(names, p, figures, table.source)
