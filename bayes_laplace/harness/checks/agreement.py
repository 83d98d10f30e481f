"""How far a method's u, U and k lie from a reference's, for Laplace readings of one size.

Like is compared with like. Against a method that depends on n alone, a posterior is pooled.
Any other pair is run on the same data sets, and their mean u/s and U/s are compared.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import ClassVar

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.distributions.samples import Samples
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.checks.views import Deltas
from bayes_laplace.harness.generate.data_sets import READINGS, DataSets
from bayes_laplace.harness.rows import Row
from bayes_laplace.harness.studies.fields import Digits, Keys, Methods
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.differences import PER_SIZE, agreement_rows, basis_of
from bayes_laplace.methods.one_at_a_time import gather
from bayes_laplace.methods.protocol import Estimates


class AgreementKeys(Keys):
    references: Methods | None = None
    digits: Digits | None = None


class Agreement(Check):
    keys = AgreementKeys
    quantities: ClassVar[dict[str, Quantity]] = {
        **dict.fromkeys(("u", "U", "k"), Quantity(within="%")),
        "jcgm": Quantity(sentence="{who} is validated by {against} (JCGM 101, section 8)", limit=1),
    }
    views = (Deltas(),)

    def cells(self, section: Section, table: AgreementKeys) -> Iterator[Cell]:
        pairs = product(section.candidates("methods"), section.candidates("references"))
        for method, reference in pairs:
            unused = {"data_sets": 0} if basis_of(method, reference) == PER_SIZE else {}
            options = {"digits": section["digits"]}
            yield from section.cells(method, reference=reference, options=options, **unused)

    def generate(self, cell: Cell) -> DataSets:
        # Methods that depend on n alone show their coefficients on any one data set.
        readings = cell.rng("readings").laplace(size=(max(cell.data_sets, 1), cell.n))
        return DataSets({READINGS: readings}, np.zeros(len(readings)))

    def analyse(self, cell: Cell, candidate: Candidate, data: DataSets) -> Replications:
        if not candidate.traits.samples:
            return super().analyse(cell, candidate, data)
        request, draws, moments = cell.request(candidate), dict[int, Floats](), [np.inf]

        def estimate(row: int) -> Estimates:
            found = candidate.method.estimate_one(Samples(data.readings[row]), request)
            draws[row] = found.fit.standardised
            moments.append(found.fit.moments_below)
            return found

        estimates = gather(estimate, len(data), request)
        return Replications(estimates, draws=draws, moments_below=min(moments))

    def summarise(self, cell: Cell, data: DataSets, tables: Sequence[Replications]) -> list[Row]:
        return agreement_rows(cell, Samples(data.readings), tables)
