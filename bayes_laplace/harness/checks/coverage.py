"""How a method performs on readings from a population, Laplace or not."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, ClassVar

import numpy as np

from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.checks.views import Curves, InFull, Summary
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.generate.populations import parse_population
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Keys, Populations
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.performance import performance_rows


class CoverageKeys(Keys):
    populations: Populations | None = None


class Coverage(Check):
    """Checks of comparisons and of formulas differ from this in the first two steps."""

    keys: ClassVar[type[Keys]] = CoverageKeys
    quantities: ClassVar[dict[str, Quantity]] = {
        "bias": Quantity("bias"),
        "spread": Quantity("spread"),
        "reported_u": Quantity("rms u"),
        "u_ratio": Quantity("u/spread", "%", against="1"),
        "length": Quantity("length"),
        "coverage": Quantity("coverage %", "points", share=True),
        "coverage_2u": Quantity("±2u %", share=True),
    }
    views = (
        Curves(
            "u_ratio", "The rms of u over the estimates' true spread", "reported u / true spread"
        ),
        Summary("coverage", "Attained coverage in per cent at p = {p}"),
        Curves("coverage", "Attained coverage at p = {p}", "coverage (%)"),
        InFull(),
    )

    def cells(self, section: Section, table: Any) -> Iterator[Cell]:
        populations = map(parse_population, section["populations"])
        for method, population in product(section.candidates("methods"), populations):
            yield from section.cells(method, population=population, label=population.name)

    def generate(self, cell: Cell) -> DataSets:
        assert cell.population is not None
        readings = cell.population.draw((cell.data_sets, cell.n), cell.rng("readings"))
        return DataSets({READINGS: readings}, np.zeros(cell.data_sets))

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        return performance_rows(cell, data, tables[0].estimates)
