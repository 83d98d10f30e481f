"""How a consensus method performs on simulated comparisons."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from bayes_laplace.consensus.equivalence import normal_factor
from bayes_laplace.consensus.protocol import Participants
from bayes_laplace.consensus.registry import CONSENSUS_METHODS
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.coverage import Coverage
from bayes_laplace.harness.checks.protocol import Quantity
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Keys, Names, Number, PopulationField, Positive
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.performance import mean_with_error
from bayes_laplace.methods.one_at_a_time import gather
from bayes_laplace.methods.protocol import Estimates

Factor = Annotated[Number, Field(ge=1)]


class ConsensusKeys(Keys):
    name: str
    methods: Names | None = None
    population: PopulationField = "normal"
    effect: Annotated[Number, Field(ge=0)] = 0.0
    uncertainty_range: Factor = 3.0
    outliers: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    outlier_size: Positive = 10.0
    misreported: Factor = 1.0


class Consensus(Coverage):
    keys = ConsensusKeys
    quantities: ClassVar[dict[str, Quantity]] = {
        **Coverage.quantities,
        "equivalence": Quantity("|d| ≤ U(d) %", "points", share=True),
    }

    def cells(self, section: Section, table: ConsensusKeys) -> Iterator[Cell]:
        return section.scenario(table, CONSENSUS_METHODS)

    def generate(self, cell: Cell) -> DataSets:
        """Results and their stated u, where the typical true u is one."""
        assert cell.population is not None
        options, rng, shape = cell.options, cell.rng("laboratories"), (cell.data_sets, cell.n)
        true = options["uncertainty_range"] ** rng.uniform(-0.5, 0.5, shape)
        values = true * rng.standard_normal(shape)
        values += options["effect"] * cell.population.draw(shape, rng)
        outlying = rng.random(shape) < options["outliers"]
        values += outlying * options["outlier_size"] * rng.standard_normal(shape)
        stated = true * options["misreported"] ** rng.standard_normal(shape)
        return DataSets({READINGS: values, "u": stated}, np.zeros(cell.data_sets))

    def analyse(self, cell: Cell, candidate: Candidate, data: DataSets) -> Replications:
        values, stated, request = data.readings, data.columns["u"], cell.request(candidate)
        everyone, scores = np.ones(cell.n, dtype=bool), np.full(values.shape, math.nan)

        def estimate(row: int) -> Estimates:
            reference = candidate.method(Participants(values[row], stated[row]), request)
            variances = reference.difference_variances(stated[row], everyone)
            scores[row] = np.abs(values[row] - reference.estimates.value[0]) / np.sqrt(variances)
            return reference.estimates

        estimates = gather(estimate, len(data), request)
        shares = np.array([(scores <= normal_factor(p)).mean(axis=1) for p in cell.probabilities])
        shares[:, np.isnan(scores).any(axis=1)] = math.nan
        return Replications(estimates, {"equivalence": shares})

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        rows = super().summarise(cell, data, tables)
        for p, shares in zip(cell.probabilities, tables[0].columns["equivalence"], strict=True):
            if len(shares := shares[~np.isnan(shares)]) > 1:
                passed = mean_with_error(shares)
                passed |= {
                    "delta": 100 * (passed["value"] - p),
                    "delta_error": 100 * passed["error"],
                }
                counts = {"trials": len(data), "failed": len(data) - len(shares)}
                rows.append(cell.row("equivalence", p=p, reference_value=p, **passed, **counts))
        return rows
