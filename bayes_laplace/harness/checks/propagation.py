"""How well a propagated u predicts the true spread of a formula's result."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.coverage import Coverage
from bayes_laplace.harness.generate.data_sets import DataSets
from bayes_laplace.harness.studies.fields import (
    Keys,
    Names,
    Number,
    PopulationField,
    Positive,
    at_key,
    naming,
)
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.methods.one_at_a_time import gather
from bayes_laplace.methods.protocol import Estimates
from bayes_laplace.propagation.formula import CONSTANTS, Formula
from bayes_laplace.propagation.ways import PROPAGATIONS, Problem


class PropagationKeys(Keys):
    name: str
    model: str
    values: dict[str, Number]
    scales: dict[str, Positive]
    methods: Names | None = None
    population: PopulationField = "normal"
    correlation: Annotated[Number, Field(gt=-1, lt=1)] = 0.0


class Propagation(Coverage):
    keys = PropagationKeys

    def cells(self, section: Section, table: PropagationKeys) -> Iterator[Cell]:
        with naming(section.prefix + "model"):
            names = set(Formula(table.model).names) - (CONSTANTS.keys() - table.values.keys())
        for key in ("values", "scales"):
            if getattr(table, key).keys() != names:
                raise at_key(
                    section.prefix + key, f"Give one for each of {', '.join(sorted(names))}."
                )
        if table.correlation * (len(names) - 1) <= -1:
            raise at_key(section.prefix + "correlation", f"{len(names)} inputs cannot all have it.")
        return section.scenario(table, PROPAGATIONS)

    def generate(self, cell: Cell) -> DataSets:
        assert cell.population is not None
        centres, scales = cell.options["values"], cell.options["scales"]
        names, correlation = sorted(centres), cell.options["correlation"]
        mixing = np.linalg.cholesky(np.where(np.eye(len(names)), 1.0, correlation))
        independent = cell.population.draw(
            (cell.data_sets, len(names), cell.n), cell.rng("columns")
        )
        errors = np.einsum("ij,rjn->irn", mixing, independent)
        columns = {name: centres[name] + scales[name] * errors[i] for i, name in enumerate(names)}
        truth = Formula(cell.options["model"]).linearise(centres)[0]
        return DataSets(columns, np.full(cell.data_sets, truth))

    def analyse(self, cell: Cell, candidate: Candidate, data: DataSets) -> Replications:
        formula, request = Formula(cell.options["model"]), cell.request(candidate)

        def estimate(row: int) -> Estimates:
            columns = {name: column[row] for name, column in data.columns.items()}
            problem = Problem(formula, columns, {}, candidate.settings.muller_constant)
            return candidate.method(problem, request)

        return Replications(gather(estimate, len(data), request))
