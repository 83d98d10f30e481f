"""One table of a study, with the study's top level behind it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bayes_laplace.arguments import check_name
from bayes_laplace.distributions.simulation import check_simulation
from bayes_laplace.errors import InputError
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.generate.naming import parse_population
from bayes_laplace.harness.studies.definitions import Candidates
from bayes_laplace.harness.studies.fields import Keys, at_key, naming
from bayes_laplace.limits import MAX_HELD_READINGS
from bayes_laplace.methods.protocol import Settings
from bayes_laplace.methods.protocol.request import DEFAULT_TRIALS

_DEFAULTS = {
    "probabilities": [0.95],
    "trials": DEFAULT_TRIALS,
    "data_sets": 1000,
    "references": ["exact"],
    "digits": 2,
    "populations": ["laplace"],
}


@dataclass
class Section:
    check: str
    table: Keys
    prefix: str  # names the table in messages
    top: Keys
    seed: int
    known: Candidates
    consulted: set[str] = field(default_factory=set)

    def key(self, name: str) -> str:
        return name if getattr(self.table, name, None) is None else f"{self.prefix}{name}"

    def __getitem__(self, name: str) -> Any:
        self.consulted.add(name)
        choices = getattr(self.table, name), getattr(self.top, name), _DEFAULTS.get(name)
        if all(choice is None for choice in choices):
            raise InputError(f"The study needs the key {self.prefix + name!r}.")
        return next(choice for choice in choices if choice is not None)

    def candidates(self, name: str) -> list[Candidate]:
        entries = self[name]
        with naming(self.key(name)):
            return [self.known.find(entry, self["trials"]) for entry in entries]

    def cells(self, candidate: Candidate, **fields: Any) -> Iterator[Cell]:
        """One for each size."""
        probabilities = tuple(sorted(set(self["probabilities"])))
        fields = {"data_sets": self["data_sets"], "probabilities": probabilities, **fields}
        first = Cell(self.check, self.seed, self["sizes"][0], candidate, **fields)
        count = "fits" if first.samples and (self.table.fits or self.top.fits) else "data_sets"
        first = replace(first, data_sets=first.data_sets and self[count])
        largest = max(self["sizes"])
        if first.data_sets * largest > MAX_HELD_READINGS:
            raise at_key(self.key(count), f"{count} × n must not exceed {MAX_HELD_READINGS:,}.")
        if candidate.method.simulates and candidate.method.depends_on_n_alone:
            with naming(self.key("trials")):
                check_simulation(largest, candidate.settings.trials)
        return (replace(first, n=n) for n in self["sizes"])

    def scenario(self, table: Any, registry: Mapping[str, Any]) -> Iterator[Cell]:
        """The cells of a table that has a name, one population and methods of its own kind."""
        options = table.model_dump(exclude={*Keys.model_fields, "name", "population"})
        fields = {"population": parse_population(table.population), "label": table.name}
        for name in table.methods or registry:
            with naming(self.prefix + "methods"):
                method = registry[check_name(name, registry, "method")]
            candidate = Candidate(name, method, Settings(trials=self["trials"]))
            yield from self.cells(candidate, options=options, **fields)
