"""How often a decision proves right: each is made with probability p, which is its coverage."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Annotated, ClassVar

import numpy as np
from pydantic import BeforeValidator
from scipy import special

from bayes_laplace.data_set import DataSet
from bayes_laplace.distributions.closed_form.posterior import Posterior, check_content
from bayes_laplace.distributions.exact.pivot import Pivot
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.budget.type_b import TypeB
from bayes_laplace.evaluation.decisions.series_size import coefficient, readings_needed
from bayes_laplace.evaluation.result import Result
from bayes_laplace.harness.analyse import Replications
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.checks.coverage import Coverage
from bayes_laplace.harness.checks.protocol import Check, Quantity
from bayes_laplace.harness.generate.populations import Population
from bayes_laplace.harness.generate.simulated import Simulated
from bayes_laplace.harness.rows import Row, commonest
from bayes_laplace.harness.studies.fields import Keys, PopulationField, Positive, at_key
from bayes_laplace.harness.studies.section import Section
from bayes_laplace.harness.summarise.performance import share_figure
from bayes_laplace.methods.protocol import Declared, Estimates, Request
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.plugins.resolving import Registry


@dataclass(frozen=True)
class Case:
    sample: DataSet
    p: float
    population: Population
    content: float
    target: float

    def stated(self, request: Request) -> Result:
        estimate = partial(METHODS["exact"].estimate, self.sample, request)
        return Result.attempt("exact", self.p, Decimal(0), estimate)


def _bound(case: Case, request: Request) -> bool:
    """The upper bound of exact lies above the true value."""
    return case.stated(request).bound("upper") >= case.population.location


def _conformity(case: Case, request: Request) -> bool:
    """An item right at its lower limit is not accepted, where that takes a conformity of p."""
    return case.stated(request).conformity(lower=case.population.location) < case.p


def _next_reading(case: Case, request: Request) -> bool:
    """The next reading lies within its limits."""
    low, high = Posterior(case.sample, batch_shape=()).predictive.interval(case.p)
    return bool(low <= case.population.draw((1, case.sample.n), request.rng)[0, 0] <= high)


def _tolerance(case: Case, request: Request) -> bool:
    """At least the share `content` of the population lies below the upper tolerance limit."""
    limit = Posterior(case.sample, batch_shape=()).one_sided_tolerance_limits(case.content, case.p)[
        1
    ]
    return bool(limit >= case.population.at_scores(special.ndtri([case.content]), request.rng)[0])


def _plan(case: Case, request: Request) -> bool:
    """A new series of the planned size meets the target U."""
    pilot_spread = float(case.sample.spread[0])
    size = readings_needed(
        case.sample.n, pilot_spread, target=case.target, p=case.p, assurance=case.p, type_b=TypeB()
    )
    spread = DataSet(case.population.draw((1, size), request.rng)).spread[0]
    return bool(spread * coefficient(Pivot, size, (1 - case.p) / 2) <= case.target)


DECISIONS: Registry[Declared] = Registry(
    "decision",
    {
        "bound": Declared(_bound),
        "conformity": Declared(_conformity),
        "next-reading": Declared(_next_reading),
        "tolerance": Declared(_tolerance),
        "plan": Declared(_plan),
    },
)


class DecisionKeys(Keys):
    name: str
    population: PopulationField = "laplace"
    content: Annotated[float, BeforeValidator(check_content)] = 0.9
    target: Positive = 0.5  # U, in the population's units


class Decisions(Check):
    keys = DecisionKeys
    takes_readings = False
    quantities: ClassVar[dict[str, Quantity]] = {"coverage": Coverage.quantities["coverage"]}
    views = Coverage.views[:1]

    def cells(self, section: Section, table: DecisionKeys) -> Iterator[Cell]:
        population = section.population(table.population, "population")
        if not population.is_independent:
            raise at_key(section.prefix + "population", "It needs independent readings.")
        options = {"content": table.content, "target": table.target}
        for one in section.named(table.methods or DECISIONS.built_in, "methods", DECISIONS):
            if one.method.is_precomputed:
                raise at_key(section.key("methods"), "Decisions cannot be read from a file.")
            yield from section.cells(one, population=population, label=table.name, options=options)

    def generate(self, cell: Cell) -> Simulated:
        assert cell.population is not None
        return cell.population.simulate(cell.data_sets, cell.n, cell.rng("pilots"))

    def analyse(self, cell: Cell, candidate: Candidate, data: Simulated) -> Replications:
        assert cell.population is not None
        request = cell.request(candidate)
        estimates = Estimates.empty(len(data), request)
        right = np.full_like(estimates.below, math.nan)
        for i, row in np.ndindex(right.shape):
            try:
                sample = data.data_sets.row(row).answerable()
                case = Case(sample, cell.probabilities[i], cell.population, **cell.options)
                right[i, row] = candidate.method(case, request)
            except NoAnswerError as error:
                estimates.failures[row] = str(error)
        return Replications(estimates, {"right": right})

    def summarise(self, cell: Cell, data: Simulated, tables: Sequence[Replications]) -> list[Row]:
        failures = tables[0].estimates.failures
        if len(data) - len(failures) < 2:
            raise NoAnswerError(commonest(failures))
        kept = np.delete(tables[0].columns["right"], list(failures), axis=1)
        counts = {"trials": len(data), "failed": len(failures), "note": commonest(failures)}
        return [
            cell.row("coverage", p=p, **share_figure(x > 0, x, len(x), p).fields(), **counts)
            for p, x in zip(cell.probabilities, kept, strict=True)
        ]
