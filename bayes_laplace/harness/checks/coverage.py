"""How a method performs on readings from a population, Laplace or not."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, ClassVar

import numpy as np

from bayes_laplace.harness.analyse import Replications, analyse_readings
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.checks.views import Curves, InFull, Summary
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.generate.naming import parse_population
from bayes_laplace.harness.generate.rare import rare_data_sets
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Keys, Populations
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.performance import performance_rows
from bayes_laplace.methods.protocol import Request


class CoverageKeys(Keys):
    populations: Populations | None = None


class Coverage(Check):
    """Checks of comparisons and of formulas differ from this in `draw` and `answer`."""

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
    stream = "readings"  # names the random numbers of its data sets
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

    def draw(self, cell: Cell, count: int, rng: np.random.Generator) -> DataSets:
        assert cell.population is not None
        readings = cell.population.draw((count, cell.n), rng)
        return DataSets({READINGS: readings}, np.full(count, cell.population.location))

    def has_light_tails(self, cell: Cell) -> bool:
        return cell.population is not None and cell.population.is_light

    def generate(self, cell: Cell) -> DataSets:
        data = self.draw(cell, cell.data_sets, cell.rng(self.stream))
        if self.has_light_tails(cell) or (cell.population and cell.population.is_slow):
            return data
        source = cell.check, cell.n, cell.population, repr(cell.options)
        width = cell.n * len(data.columns)
        return replace(
            data, rare=rare_data_sets(partial(self.draw, cell), len(data), width, source)
        )

    def answer(self, cell: Cell, method: Any, data: DataSets, request: Request) -> Replications:
        return analyse_readings(method, data, request)

    def analyse(self, cell: Cell, candidate: Candidate, data: DataSets) -> Replications:
        answer = partial(self.answer, cell, candidate.method)
        table = answer(data, cell.request(candidate))
        rare = data.rare and answer(data.rare, cell.request(candidate)).estimates
        return replace(table, rare=rare or None)

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        return performance_rows(cell, data, tables)
