"""The audit's cells, and its findings on the paper's abstract."""

from collections.abc import Sequence

import numpy as np

from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.distributions.exact.sample_median import SampleMedian
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Quantity
from bayes_laplace.harness.paper.gain import gain_rows
from bayes_laplace.harness.paper.published import audit_tables
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.verdicts.findings import Test
from bayes_laplace.harness.verdicts.judging import judge_rows
from bayes_laplace.records.study import PaperRecord, PrintedCell, SimulatedPoint, VerdictRecord
from bayes_laplace.sizes import describe_sizes

_SIZES = range(4, 71)  # the paper's
_SMALL_SIZES = range(4, 11)
_LARGE_SIZES = range(11, 71)  # of which its abstract speaks
_PAPER_PROBABILITIES = (0.9, 0.95, 0.99)
_THREE_SIGMA = 0.9973
_GAIN_DATA_SETS = 40_000  # give a gain to about 0.1 points
_QUANTITIES = dict.fromkeys("uU", Quantity(within="%")) | {
    name: Quantity(words=f"{name} is {{}} %")
    for name in ("gain", "reduction", "gain against the GUM")
}


def paper_cells(seed: int) -> list[Cell]:
    """One for the printed tables and the n−2 approximation, and one for the gain at each n."""
    gains = [
        Cell("paper", seed=seed, n=n, candidate=Candidate("median"), data_sets=_GAIN_DATA_SETS)
        for n in _LARGE_SIZES
    ]
    return [Cell("paper", seed=0, n=0, candidate=Candidate("n-2")), *gains]


def run_paper(cell: Cell) -> list[Row]:
    if cell.data_sets:
        return gain_rows(cell)
    grid = np.linspace(-2.5, 2.5, 101)
    densities = [
        {"n": n, "exact": Pivot(n).pdf(grid), "approximate": SampleMedian(n - 2).pdf(grid)}
        for n in range(5, 11)
    ]
    details = {"cells": audit_tables(), "grid": grid, "densities": densities}
    return [cell.row("tables", details=details), *(r for n in _SIZES for r in _approximation(n))]


def _approximation(n: int) -> list[Row]:
    """δ of the n−2 approximation against the exact pivot, for u and for U at each p."""
    probabilities = [*_PAPER_PROBABILITIES, _THREE_SIGMA]
    exact, approximate = (
        np.r_[d.std(), d.interval(probabilities)[1]] for d in (Pivot(n), SampleMedian(n - 2))
    )
    return [
        Row(
            "paper",
            "n-2",
            n,
            quantity="U" if p else "u",
            reference="exact",
            p=p,
            delta=delta,
            delta_error=0.0,
        )
        for p, delta in zip([None, *probabilities], 100 * (approximate / exact - 1), strict=True)
    ]


def _against_simulation(cells: list[PrintedCell]) -> list[SimulatedPoint]:
    """The δ of the paper's Figures 3b and 4b: from its printed values, and from exact ones."""
    columns = {(c["table"], c["n"], c["p"], c["column"].rpartition("_")[2]): c for c in cells}
    points: list[SimulatedPoint] = []
    for (table, n, p, kind), simulated in columns.items():
        if table in (3, 4) and kind == "mc":
            approximate = columns[table, n, p, "approx"]
            points.append(
                {
                    "n": n,
                    "p": p,
                    "approximate": approximate["recomputed"],
                    "exact": simulated["recomputed"],
                    "printed": float(simulated["printed"]),
                    "printed_error": simulated["paper_error"],
                    "delta": 100 * (approximate["recomputed"] / simulated["recomputed"] - 1),
                    "printed_delta": 100
                    * (float(approximate["printed"]) / float(simulated["printed"]) - 1),
                    "printed_delta_error": 100 * simulated["paper_error"] / simulated["recomputed"],
                }
            )
    return points


def _findings(rows: Sequence[Row], false_alarm_rate: float) -> list[VerdictRecord]:
    def approximation(sizes: range, probabilities: Sequence[float | None]) -> list[Row]:
        return [r for r in rows if r.reference and r.n in sizes and r.p in probabilities]

    def gain(quantity: str, first: int) -> list[Row]:
        return [row for row in rows if row.quantity == quantity and row.n >= first]

    usual = (None, *_PAPER_PROBABILITIES)
    small = _SMALL_SIZES
    large = _LARGE_SIZES
    deltas = {
        "Abstract: n−2 is within 1 % for u, and for U at p = 0.90, 0.95 and 0.99": (large, usual),
        "Beyond the abstract: the same below n = 11": (small, usual),
        "Beyond the abstract: the same for U at p = 0.9973": (large, (_THREE_SIGMA,)),
    }
    # "About 25 %" is read as 24 % or more.
    gains = {
        "Equation 27: the mean's u exceeds the median's by about 25 % from n = 35": (
            "gain",
            35,
            24,
        ),
        "Equation 27: it exceeds it by over 29 % at n = 70": ("gain", 70, 29),
        "Abstract, read literally: the median's u is lower by about 25 % from n = 35": (
            "reduction",
            35,
            24,
        ),
        "Abstract, read literally: it is lower by over 29 % at n = 70": ("reduction", 70, 29),
        "The gain of about 25 % from n = 35, against the GUM's S/√n": (
            "gain against the GUM",
            35,
            24,
        ),
    }
    level = false_alarm_rate / max(sum(len(gain(q, first)) for q, first, _ in gains.values()), 1)
    verdicts = [
        judge_rows(text, approximation(*chosen), Test((-1, 1), True, level, level), _QUANTITIES)
        for text, chosen in deltas.items()
    ]
    verdicts += [
        judge_rows(
            text, gain(quantity, first), Test((least, np.inf), False, level, level), _QUANTITIES
        )
        for text, (quantity, first, least) in gains.items()
    ]
    return [verdict.to_dict() for verdict in verdicts]


def paper_record(rows: Sequence[Row], false_alarm_rate: float) -> PaperRecord | None:
    rows = [row for row in rows if row.check == "paper"]
    tables = next((row.details for row in rows if row.quantity == "tables"), None)
    if tables is None:
        return None
    beyond: dict[float | None, list[int]] = {}
    for row in rows:
        if row.reference:
            sizes = beyond.setdefault(row.p, [])
            if abs(row.delta) > 1:
                sizes.append(row.n)
    return {
        "cells": tables["cells"],
        "grid": tables["grid"],
        "densities": tables["densities"],
        "findings": _findings(rows, false_alarm_rate),
        "beyond_one_per_cent": [{"p": p, "sizes": describe_sizes(n)} for p, n in beyond.items()],
        "against_simulation": _against_simulation(tables["cells"]),
        "rows": [row.to_dict() for row in rows if row.quantity not in ("tables", "error")],
    }
