"""How a consensus method performs on simulated comparisons."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from bayes_laplace.consensus.equivalence import judge
from bayes_laplace.consensus.protocol import Participants
from bayes_laplace.consensus.registry import OF_COMPARISONS
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.coverage import Coverage, ScenarioKeys
from bayes_laplace.harness.checks.protocol import Quantity
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Number, Positive
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.averaging import Averaging
from bayes_laplace.harness.summarise.measured import Figure
from bayes_laplace.methods.protocol import Estimates, Request
from bayes_laplace.methods.protocol.one_at_a_time import gather

Factor = Annotated[Number, Field(ge=1)]


class ConsensusKeys(ScenarioKeys):
    effect: Annotated[Number, Field(ge=0)] = 0.0
    uncertainty_range: Factor = 3.0
    outliers: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    outlier_size: Positive = 10.0
    misreported: Factor = 1.0


class Consensus(Coverage):
    keys, stream = ConsensusKeys, "laboratories"
    takes_readings = False
    quantities: ClassVar[dict[str, Quantity]] = {
        **Coverage.quantities,
        "equivalence": Quantity("|d| ≤ U(d) %", "points", share=True, paired=False),
    }

    def cells(self, section: Section, table: ConsensusKeys) -> Iterator[Cell]:
        return self.scenario(section, table, OF_COMPARISONS)

    def has_light_tails(self, cell: Cell) -> bool:
        honest = not cell.options["outliers"] and cell.options["misreported"] == 1
        return honest and super().has_light_tails(cell)

    def draw(self, cell: Cell, count: int, rng: np.random.Generator) -> DataSets:
        """Results and their stated u, where the typical true u is one."""
        assert cell.population is not None
        options, shape, truth = cell.options, (count, cell.n), cell.population.location
        true = options["uncertainty_range"] ** rng.uniform(-0.5, 0.5, shape)
        errors = true * rng.standard_normal(shape)
        errors += options["effect"] * cell.population.draw(shape, rng, mu=0.0)
        outlying = rng.random(shape) < options["outliers"]
        errors += outlying * options["outlier_size"] * rng.standard_normal(shape)
        stated = true * options["misreported"] ** rng.standard_normal(shape)
        return DataSets({READINGS: truth + errors, "u": stated}, np.full(count, truth))

    def answer(self, cell: Cell, method: Any, data: DataSets, request: Request) -> Replications:
        values, stated, everyone = data.readings, data.columns["u"], np.ones(cell.n, dtype=bool)
        shares = np.full((len(cell.probabilities), len(data)), math.nan)

        def estimate(row: int) -> Estimates:
            reference = method(Participants(values[row], stated[row]), request)
            for i, p in enumerate(cell.probabilities):
                shares[i, row] = judge(
                    reference, values[row], stated[row], everyone, p
                ).agree.mean()
            return reference.estimates

        return Replications(gather(estimate, len(data), request), {"equivalence": shares})

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        rows = super().summarise(cell, data, tables)
        judged = () if cell.reference else tables[0].columns.get("equivalence", ())
        for p, shares in zip(cell.probabilities, judged, strict=False):
            if len(shares := shares[~np.isnan(shares)]) > 1:
                figure = Figure.against(Averaging(len(shares)).measured(shares, bounds=(0, 1)), p)
                counts = {"trials": len(data), "failed": len(data) - len(shares)}
                rows.append(cell.row("equivalence", p=p, **figure.fields(), **counts))
        return rows
