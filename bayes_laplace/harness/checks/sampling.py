"""How far a model's draws lie from the quadrature of its own density."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.agreement import PAIRED, Agreement
from bayes_laplace.harness.generate.simulated import Simulated
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Digits, Keys, PopulationField, at_key
from bayes_laplace.harness.studies.section import Section

_REFERENCE = "its own quadrature"


class SamplingKeys(Keys):
    population: PopulationField = "laplace"
    digits: Digits | None = None


class Sampling(Agreement):
    keys: ClassVar[type[Keys]] = SamplingKeys

    def cells(self, section: Section, table: SamplingKeys) -> Iterator[Cell]:
        population = section.population(table.population, "population")
        options = {"digits": section["digits"]}
        for method in section.candidates("methods"):
            if not (method.method.is_users and method.method.samples):
                raise at_key(section.key("methods"), f"{method.name} is no model of the user's.")
            yield from section.cells(method, population=population, options=options)

    def summarise(self, cell: Cell, data: Simulated, tables: Sequence[Replications]) -> list[Row]:
        (sampled,) = tables
        both = [sampled, Replications(sampled.integrated())]
        rows = self.rows(cell, data, both, basis=PAIRED, coincide=True)
        return [replace(row, reference=_REFERENCE) for row in rows]
