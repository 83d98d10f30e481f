"""Whether an answer follows a shift, a change of unit, a reflection and a reordering."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import ClassVar

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.checks.views import InFull
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.rows import Row, commonest
from bayes_laplace.harness.studies.fields import DataSetCount, Keys, Positive
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Figure, Measured
from bayes_laplace.methods.protocol import Estimates

_REPEATS = 3  # of each data set as it is, which show a method's own noise
# (the kind of change, in words, the factor, the shift)
_CHANGES = [
    *(("shift", f"a shift by {shift:.0e}", 1.0, shift) for shift in (1e3, -1e6, 1e9)),
    *(("unit", f"a factor of {unit:.0e}", unit, 0.0) for unit in (1e-20, 1e-6, 1e6, 1e20)),
    ("reflection", "a reflection", -1.0, 0.0),
    *(("order", words, 1.0, 0.0) for words in ("sorting", "reversing")),
]
_FACTORS, _SHIFTS = np.array([(1.0, 0.0)] * _REPEATS + [change[2:] for change in _CHANGES]).T
_KINDS = list(dict.fromkeys(change[0] for change in _CHANGES))
_ULPS, _TIMES_THE_NOISE, _GROSS = 32, 4, 1e99


class InvarianceKeys(Keys):
    data_sets: DataSetCount | None = 20
    fits: DataSetCount | None = 20
    tolerance: Positive = 1e-6  # of s/√n, for a method that stops iterating somewhere


class Invariance(Check):
    keys = InvarianceKeys
    quantities: ClassVar[dict[str, Quantity]] = {
        "invariance": Quantity(
            sentence="The answer of {who} follows a shift, "
            "a change of unit, a reflection and a reordering",
            limit=1,
            words="after {change}, the answer is off by {0} times what rounding and its own "
            "noise allow, as on the data set {data_set}",
        ),
        **{f"invariance to {kind}": Quantity(kind, limit=1) for kind in _KINDS},
    }
    views = (InFull("Misses over what rounding and noise allow: up to 1 is invariant", False),)

    def cells(self, section: Section, table: InvarianceKeys) -> Iterator[Cell]:
        for method in section.candidates("methods"):
            yield from section.cells(
                method, options={"tolerance": table.tolerance}, copies=len(_FACTORS)
            )

    def generate(self, cell: Cell) -> DataSets:
        # On this grid every shift is exact, so that only the method can lose digits.
        x = np.round(cell.rng("invariance").laplace(size=(cell.data_sets, cell.n)) * 2**22) / 2**22
        changed = x[:, None] * _FACTORS[:, None] + _SHIFTS[:, None]
        changed[:, -2], changed[:, -1] = np.sort(x), x[:, ::-1]
        return DataSets({READINGS: changed.reshape(-1, cell.n)}, np.tile(_SHIFTS, len(x)))

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        found = tables[0].estimates
        failed = np.isin(np.arange(len(data)), list(found.failures)).reshape(-1, len(_FACTORS))
        kept = np.flatnonzero(~failed[:, :_REPEATS].any(axis=1))
        if len(kept) < 2:
            raise NoAnswerError(commonest(found.failures))
        unit = Samples(data.readings[:: len(_FACTORS)][kept]).spread / math.sqrt(cell.n)
        answers = _changed_back(found)[kept] / unit[:, None, None]
        pairs = combinations(range(_REPEATS), 2)
        noise = np.mean([_distance(answers[:, i], answers[:, j]) for i, j in pairs], axis=0)
        measures = []
        for i, (kind, words, _, shift) in enumerate(_CHANGES, _REPEATS):
            miss = _distance(answers[:, i, None], answers[:, :_REPEATS]).mean(axis=1)
            allowed = cell.options["tolerance"] + _ULPS * math.ulp(shift) / unit
            times = miss / (allowed + _TIMES_THE_NOISE * noise)
            measured = Measured(float(times.max()))
            if (noise > allowed).any():  # one answer may then miss by chance, so means count
                measured = Averaging(len(kept)).ratio(
                    miss + allowed, allowed + _TIMES_THE_NOISE * noise
                )
            worst = data.name(int(kept[times.argmax()]) * len(_FACTORS) + i)
            measures.append((kind, measured, {"change": words, "data_set": worst}))

        def row(name: str, kinds: Sequence[str]) -> Row:
            chosen = [measure for measure in measures if measure[0] in kinds]
            details = max(chosen, key=lambda measure: measure[1].value)[2]
            figure = Figure([measure[1] for measure in chosen], details=details)
            counts = {
                "trials": len(data),
                "failed": len(failed) - len(kept),
                "flagged": len(found.flags),
            }
            return cell.row(
                name, note=commonest(found.failures, found.flags), **figure.fields(), **counts
            )

        return [row("invariance", _KINDS), *(row(f"invariance to {k}", [k]) for k in _KINDS)]


def _changed_back(found: Estimates) -> Floats:
    """As (data set, change, figure): the value, u, and the reach of each interval's two ends."""
    count = len(found.value) // len(_FACTORS)
    factors, shifts = np.tile(_FACTORS, count), np.tile(_SHIFTS, count)
    ends = np.where(factors > 0, [found.below, found.above], [found.above, found.below])
    with np.errstate(over="ignore", invalid="ignore"):
        sizes = np.vstack([found.standard, *ends]) / np.abs(factors)
        return np.vstack([(found.value - shifts) / factors, sizes]).T.reshape(
            count, len(_FACTORS), -1
        )


def _distance(first: Floats, second: Floats) -> Floats:
    """The largest difference of any figure. One that only one side has is a gross miss."""
    same = (first == second) | (np.isnan(first) & np.isnan(second))
    with np.errstate(invalid="ignore"):
        differences = np.nan_to_num(np.abs(first - second), nan=_GROSS).clip(max=_GROSS)
    return np.asarray(np.where(same, 0.0, differences).max(axis=-1))
