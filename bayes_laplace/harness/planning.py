"""From a study to its cells. Every mistake that can be found before running is found here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from bayes_laplace.bayes.priors import Priors
from bayes_laplace.checks import check_name
from bayes_laplace.consensus.registry import CONSENSUS_METHODS
from bayes_laplace.distributions.simulation import check_simulation
from bayes_laplace.errors import InputError
from bayes_laplace.harness import study as tables
from bayes_laplace.harness.candidates import Candidates
from bayes_laplace.harness.cells import Candidate, Cell
from bayes_laplace.harness.checks.agreement import PER_SIZE, basis_of
from bayes_laplace.harness.claims import Claim
from bayes_laplace.harness.fields import at_key, naming
from bayes_laplace.harness.paper.audit import paper_cells
from bayes_laplace.harness.populations import parse_population
from bayes_laplace.harness.study import Check, Study
from bayes_laplace.limits import MAX_CELLS, MAX_HELD_READINGS
from bayes_laplace.methods.monte_carlo import MonteCarlo
from bayes_laplace.methods.posterior import ClosedForm
from bayes_laplace.methods.protocol import DEFAULT_TRIALS, Settings
from bayes_laplace.methods.sampled import SampledMethod
from bayes_laplace.methods.user_model import ModelMethod
from bayes_laplace.propagation.formula import CONSTANTS, Formula
from bayes_laplace.propagation.ways import PROPAGATIONS

_DEFAULTS = {
    "probabilities": [0.95],
    "trials": DEFAULT_TRIALS,
    "data_sets": 1000,
    "references": ["exact"],
    "digits": 2,
    "populations": ["laplace"],
}


class _Section:
    """One table of a study, with the study's top level behind it."""

    def __init__(self, study: Study, table: Check, check: str, key: str, known: Candidates) -> None:
        self.study, self.table, self.check, self.prefix, self.known = (
            study,
            table,
            check,
            key,
            known,
        )

        self.consulted: set[str] = set()

    def key(self, name: str) -> str:
        return name if getattr(self.table, name, None) is None else f"{self.prefix}{name}"

    def __getitem__(self, name: str) -> Any:
        self.consulted.add(name)
        choices = getattr(self.table, name), getattr(self.study, name), _DEFAULTS.get(name)
        if all(choice is None for choice in choices):
            raise InputError(f"The study needs the key {self.prefix + name!r}.")
        return next(choice for choice in choices if choice is not None)

    def candidates(self, name: str) -> list[Candidate]:
        entries = self[name]
        with naming(self.key(name)):
            return [self.known.find(entry, self["trials"]) for entry in entries]

    def registered(self, registry: dict[str, Any]) -> list[Candidate]:
        with naming(self.prefix + "methods"):
            names = [
                check_name(name, registry, "method") for name in self.table.methods or registry
            ]
        return [Candidate(name, settings=Settings(trials=self["trials"])) for name in names]

    def cells(self, candidate: Candidate, **fields: Any) -> Iterator[Cell]:
        probabilities = tuple(sorted(set(self["probabilities"])))
        fields = {"data_sets": self["data_sets"], "probabilities": probabilities, **fields}
        first = Cell(self.check, self.study.seed, self["sizes"][0], candidate, **fields)
        count = "fits" if first.uses_pymc and (self.table.fits or self.study.fits) else "data_sets"
        first = replace(first, data_sets=first.data_sets and self[count])
        largest = max(self["sizes"])
        if first.data_sets * largest > MAX_HELD_READINGS:
            raise at_key(self.key(count), f"{count} × n must not exceed {MAX_HELD_READINGS:,}.")
        if isinstance(candidate.method, MonteCarlo):
            with naming(self.key("trials")):
                check_simulation(largest, candidate.settings.trials)
        return (replace(first, n=n) for n in self["sizes"])


def _agreement(section: _Section, table: tables.Agreement) -> Iterator[Cell]:
    for method, reference in product(
        section.candidates("methods"), section.candidates("references")
    ):
        unused = {"data_sets": 0} if basis_of(method, reference) == PER_SIZE else {}
        options = {"digits": section["digits"]}
        yield from section.cells(method, reference=reference, options=options, **unused)


def _coverage(section: _Section, table: tables.Coverage) -> Iterator[Cell]:
    populations = map(parse_population, section["populations"])
    for method, population in product(section.candidates("methods"), populations):
        yield from section.cells(method, population=population, label=population.name)


def _calibration(section: _Section, table: tables.Calibration) -> Iterator[Cell]:
    stated = table.population or table.prior_mu or table.prior_sigma
    for candidate in section.candidates("methods"):
        if not isinstance(candidate.method, ClosedForm | SampledMethod):
            raise at_key(section.key("methods"), f"{candidate.name} has no posterior to calibrate.")
        if isinstance(candidate.method, ModelMethod) and not stated:
            yield from section.cells(candidate, probabilities=(), label="the model's own priors")
            continue
        own = candidate.settings.priors
        options = {
            "prior_mu": table.prior_mu or str(own.mu),
            "prior_sigma": table.prior_sigma or str(own.sigma),
        }
        with naming(section.prefix + "prior_mu"):
            Priors.parse(options["prior_mu"], None)
        with naming(section.prefix + "prior_sigma"):
            priors = Priors.parse(*options.values())
            if priors.sigma.family.draw is None and priors != Priors():
                raise InputError(f"No truth can be drawn from {priors}: state a proper prior on σ.")
        population = parse_population(table.population or "laplace")
        label = population.name if priors == Priors() else f"{population.name}; {priors}"
        fields = {"population": population, "label": label, "options": options}
        yield from section.cells(candidate, probabilities=(), **fields)


def _scenario(section: _Section, table: Any, registry: dict[str, Any]) -> Iterator[Cell]:
    options = table.model_dump(exclude={*Check.model_fields, "name", "population"})
    population = parse_population(table.population)
    for candidate in section.registered(registry):
        yield from section.cells(
            candidate, population=population, label=table.name, options=options
        )


def _consensus(section: _Section, table: tables.Consensus) -> Iterator[Cell]:
    return _scenario(section, table, CONSENSUS_METHODS)


def _propagation(section: _Section, table: tables.Propagation) -> Iterator[Cell]:
    with naming(section.prefix + "model"):
        names = set(Formula(table.model).names) - (CONSTANTS.keys() - table.values.keys())
    for key in ("values", "scales"):
        if getattr(table, key).keys() != names:
            raise at_key(section.prefix + key, f"Give one for each of {', '.join(sorted(names))}.")
    if table.correlation * (len(names) - 1) <= -1:
        raise at_key(section.prefix + "correlation", f"{len(names)} inputs cannot all have it.")
    return _scenario(section, table, PROPAGATIONS)


_PLANNERS: dict[str, Callable[[_Section, Any], Iterator[Cell]]] = {
    "agreement": _agreement,
    "coverage": _coverage,
    "calibration": _calibration,
    "consensus": _consensus,
    "propagation": _propagation,
}


def plan(study: Study) -> list[Cell]:
    known = Candidates(study)
    sections = [
        _Section(study, table, check, f"{check}[{i + 1}].", known)
        for check in _PLANNERS
        for i, table in enumerate(getattr(study, check))
    ]
    if not sections and (study.methods or not study.audit_paper):
        sections.append(_Section(study, tables.Agreement(), "agreement", "", known))
        if study.populations:
            sections.append(_Section(study, tables.Coverage(), "coverage", "", known))
    cells: dict[tuple[Any, ...], Cell] = {}
    for section in sections:
        for cell in _PLANNERS[section.check](section, section.table):
            first = cells.setdefault(tuple(cell.place.values()), cell)
            if first is not cell and first.identity != cell.identity:
                raise at_key(
                    section.prefix + "methods",
                    f"{cell.candidate.name} at n = {cell.n} is in an earlier table with other "
                    "settings: give one of them a name of its own.",
                )
            if len(cells) > MAX_CELLS:
                raise InputError(f"The study has more than {MAX_CELLS:,} cells.")
    for key in ("methods", "references", "populations"):
        if getattr(study, key) and not any(key in section.consulted for section in sections):
            raise at_key(key, "None of the study's tables reads it, so it would have no effect.")
    for i, claim in enumerate(study.claims):
        with naming(f"claims[{i + 1}]"):
            _check_claim(claim, list(cells.values()))
    return [*cells.values(), *(paper_cells(study.seed) if study.audit_paper else ())]


def _check_claim(claim: Claim, cells: list[Cell]) -> None:
    """A claim must not hold by default for something that the study never computes."""
    chosen = [cell for cell in cells if claim.concerns(cell.place)]
    wanted = {"method": claim.method, "population": claim.population or []}
    for key, names in wanted.items():
        for name in names:
            narrowed = claim.model_copy(update={key: [name]})
            if not any(narrowed.concerns(cell.place) for cell in chosen):
                raise InputError(
                    f"The study computes no {' or '.join(claim.quantity)} for the {key} {name!r} "
                    "with the claim's method, reference, population and sizes."
                )
    for quantity in claim.quantity:
        narrowed = claim.model_copy(update={"quantity": [quantity]})
        if not any(narrowed.concerns(cell.place) for cell in chosen):
            raise InputError(f"The study computes no {quantity} for this claim.")
    for p in claim.probabilities or ():
        if not any(p in cell.probabilities for cell in chosen):
            raise InputError(f"The study computes nothing at p = {p:g} for this claim.")
