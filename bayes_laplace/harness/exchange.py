"""Data sets written as CSV for other software, and found again by name."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO

from bayes_laplace.errors import InputError
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.registry import CHECKS
from bayes_laplace.harness.generate.simulated import Simulated, batch_of


def _batches(cells: Iterable[Cell]) -> Iterator[tuple[Cell, Simulated]]:
    """A batch may come again for each method: only its name tells that it is the same."""
    distinct = {cell.analysis: cell for cell in cells if cell.data_sets and cell.check in CHECKS}
    for cell in distinct.values():
        data = CHECKS[cell.check].data_sets(cell)
        yield from ((cell, batch) for batch in (data, data.rare) if batch)


def _for_other_software(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if any(c.method.is_precomputed for c in cell.candidates)]


def data_sets_as_csv(cells: Sequence[Cell]) -> str:
    """Those that files of answers must answer; all of them if the study names no such file."""
    batches = {
        data.batch: (cell, data) for cell, data in _batches(_for_other_software(cells) or cells)
    }
    if not batches:
        raise InputError("The study has no data sets: its methods all depend on n alone.")
    longest = max(cell.n for cell, _ in batches.values())
    names = list(dict.fromkeys(name for _, data in batches.values() for name in data.columns))
    text = StringIO()
    writer = csv.writer(text, lineterminator="\n")
    has_measurands = any(data.measurand for _, data in batches.values())
    opening = ["data_set", "n", "measurand"] if has_measurands else ["data_set", "n"]
    writer.writerow([*opening, *(f"{name}_{i + 1}" for name in names for i in range(longest))])
    for cell, data in batches.values():
        measurand = [data.measurand] if has_measurands else []
        known = data.columns
        for row in range(len(data)):
            columns: list[list[object]] = [
                known[k][row].tolist() if k in known else [] for k in names
            ]
            padded = (x for column in columns for x in column + [""] * (longest - len(column)))
            writer.writerow([data.name(row), cell.n, *measurand, *padded])
    return text.getvalue()


def check_answers(cells: Sequence[Cell]) -> None:
    """Answers to other data sets are refused before anything runs."""
    cells = _for_other_software(cells)
    sizes = {data.batch: len(data) for _, data in _batches(cells)}
    files = {c.name: c.method for cell in cells for c in cell.candidates if c.method.is_precomputed}
    for file in files.values():
        own = (cell for cell in cells if any(c.method is file for c in cell.candidates))
        file.check(sizes, {p for cell in own for p in cell.probabilities})


def find_data_set(cells: Sequence[Cell], name: str) -> Simulated | None:
    batch, row = batch_of(name)
    likely = (cell for cell in cells if batch.startswith(cell.tag))
    found = (data for _, data in _batches(likely) if data.batch == batch and row < len(data))
    return next((data.select([row]) for data in found), None)


def named_data_set(cells: Sequence[Cell], name: str) -> Simulated:
    if (found := find_data_set(cells, name)) is None:
        raise InputError(
            f"The study has no data set {name[:40]!r}: was it drawn with another seed?"
        )
    return found
