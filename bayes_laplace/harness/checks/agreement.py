"""How far a method's u, U and k lie from a reference's, for Laplace readings of one size.

Like is compared with like. Against a method that depends on n alone, a posterior is pooled.
Any other pair is run on the same data sets, and their mean u/s and U/s are compared.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, ClassVar

import numpy as np

from bayes_laplace.bayes.fit import worst_diagnostics
from bayes_laplace.data_set import DataSet
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.analyse import Replications, analyse_fits, analyse_readings
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.checks.views import Deltas
from bayes_laplace.harness.generate.data_sets import READINGS, Simulated
from bayes_laplace.harness.rows import Row, commonest
from bayes_laplace.harness.studies.fields import Digits, Keys, Methods, PopulationField, at_key
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.paired import paired_figures
from bayes_laplace.harness.summarise.shared_error import with_shared_errors
from bayes_laplace.harness.summarise.unpaired import apart_figures

PER_SIZE, POOLED, PAIRED = "per n", "pooled", "same data sets"


class AgreementKeys(Keys):
    references: Methods | None = None
    digits: Digits | None = None


class _TableKeys(AgreementKeys):
    population: PopulationField = None  # in place of the standard Laplace one


class Agreement(Check):
    keys: ClassVar[type[Keys]] = _TableKeys
    quantities: ClassVar[dict[str, Quantity]] = {
        **dict.fromkeys(("u", "U", "k"), Quantity(within="%")),
        "jcgm": Quantity(
            sentence="{who} is validated by {against} (JCGM 101, section 8)",
            limit=1,
            words="an end misses by {} times the tolerance of {tolerance:g}·s (the limit is 1)",
        ),
        "shift": Quantity(within="%", words="the value is off by {} % of u", implied=True),
        "end_shift": Quantity(within="%", words="an end is off by {} % of u", implied=True),
    }
    views = (Deltas(),)

    def cells(self, section: Section, table: Any) -> Iterator[Cell]:
        pairs = product(section.candidates("methods"), section.candidates("references"))
        for method, reference in pairs:
            fields: Any = {"data_sets": 0} if basis_of(method, reference) == PER_SIZE else {}
            if table.population:
                if basis_of(method, reference) != PAIRED:
                    raise at_key(
                        section.key("population"),
                        "These methods are compared for Laplace readings only.",
                    )
                fields["population"] = section.population(table.population, "population")
            options = {"digits": section["digits"]}
            yield from section.cells(method, reference=reference, options=options, **fields)

    def generate(self, cell: Cell) -> Simulated:
        if cell.population:
            readings, truth = cell.population.with_truth(
                cell.data_sets, cell.n, cell.rng("readings")
            )
            return Simulated({READINGS: readings}, truth)
        # Methods that depend on n alone show their coefficients on any one data set.
        readings = cell.rng("readings").laplace(size=(max(cell.data_sets, 1), cell.n))
        return Simulated({READINGS: readings}, np.zeros(len(readings)))

    def analyse(self, cell: Cell, candidate: Candidate, data: Simulated) -> Replications:
        if candidate.method.samples:
            return analyse_fits(candidate.method, data, cell.request(candidate))
        request = cell.request(candidate)
        table = analyse_readings(candidate.method, data, request)
        if candidate.method.simulates and not candidate.method.depends_on_n_alone:
            again = analyse_readings(candidate.method, data, request)
            table.estimates.failures |= again.estimates.failures
            return replace(table, repeats=(table.estimates, again.estimates))
        return table

    def summarise(self, cell: Cell, data: Simulated, tables: Sequence[Replications]) -> list[Row]:
        return self.rows(
            cell, data, tables, basis_of(*cell.candidates), _coincide(*cell.candidates)
        )

    def rows(
        self,
        cell: Cell,
        data: Simulated,
        tables: Sequence[Replications],
        basis: str,
        coincide: bool,
    ) -> list[Row]:
        samples = DataSet(data.readings)
        ours, theirs = (table.estimates for table in tables)
        failures, flags = theirs.failures | ours.failures, theirs.flags | ours.flags
        if len(failures) == len(data):
            raise NoAnswerError(commonest(failures))
        if basis == PAIRED:
            kept = np.setdiff1d(np.arange(len(data)), list(failures))
            figures = with_shared_errors(partial(paired_figures, cell, samples, kept), data, tables)
        else:
            figures = apart_figures(cell, samples, tables)
        if ours.sampling:
            figures["u", None].details["diagnostics"] = worst_diagnostics(ours.sampling)
        notes = [commonest(failures, flags), *dict.fromkeys(ours.notes + theirs.notes)]
        trials = [found.details["trials"] for found in (ours, theirs) if "trials" in found.details]
        shared = {
            "basis": basis,
            "trials": cell.data_sets or min(trials, default=0),
            "failed": len(failures),
            "flagged": len(flags),
            "note": " ".join(filter(None, notes)) or None,
        }
        for (name, _), figure in figures.items():
            if basis == PAIRED and name in ("u", "U", "k"):
                figure.details["averaged"] = True
            if basis == PAIRED and self.quantities[name].implied and not coincide:
                figure.details["implied"] = False
        return [
            cell.row(name, p=p, **found.fields(), **shared) for (name, p), found in figures.items()
        ]


def basis_of(candidate: Candidate, reference: Candidate) -> str:
    by_size = candidate.method.depends_on_n_alone + reference.method.depends_on_n_alone
    posteriors = candidate.method.gives_posterior + reference.method.gives_posterior
    return PER_SIZE if by_size == 2 else POOLED if by_size == posteriors == 1 else PAIRED


def _coincide(candidate: Candidate, reference: Candidate) -> bool:
    """Two built-in estimators, such as the mean and the median, are not meant to."""
    both = candidate.method, reference.method
    same = candidate.method is reference.method or all(one.gives_posterior for one in both)
    return same or any(one.is_users for one in both)
