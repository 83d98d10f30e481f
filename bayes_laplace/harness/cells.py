"""A cell is the unit of a study that is seeded, run and saved on its own. It yields rows."""

import hashlib
import json
import math
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from bayes_laplace.arrays import Record
from bayes_laplace.harness.populations import Population
from bayes_laplace.methods.plugin import Plugin
from bayes_laplace.methods.protocol import Method, Request, Settings
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.methods.sampled import SampledMethod

# Raise this when a correction changes what a cell computes: saved cells are then run again.
NUMERICAL_REVISION = 1


@dataclass(frozen=True)
class Row:
    """One figure. `error` is its Monte Carlo standard error: 0 if exact, NaN if unknown."""

    check: str
    method: str
    n: int
    quantity: str
    reference: str | None = None
    population: str | None = None
    p: float | None = None
    value: float = math.nan
    error: float = math.nan
    reference_value: float = math.nan
    delta: float = math.nan  # per cent; for a coverage, percentage points from p
    delta_error: float = math.nan
    basis: str | None = None
    trials: int = 0  # trials or data sets
    failed: int = 0
    flagged: int = 0
    note: str | None = None
    details: Record = field(default_factory=dict)

    @classmethod
    def from_dict(cls, record: Record) -> "Row":
        numbers = ("value", "error", "reference_value", "delta", "delta_error")
        undefined: Record = {key: math.nan for key in numbers if record[key] is None}
        return cls(**{**record, **undefined})

    def to_dict(self) -> Record:
        return asdict(self)


def commonest(*reasons: dict[int, str]) -> str | None:
    """The commonest reason of each kind."""
    return " ".join(Counter(kind.values()).most_common(1)[0][0] for kind in reasons if kind) or None


@dataclass(frozen=True)
class Candidate:
    """A method under the name and with the settings that a study gives it."""

    name: str
    method: Method | None = None  # None where the check has a registry of its own
    settings: Settings = field(default_factory=Settings)

    @property
    def identity(self) -> Record:
        code: Any = next(
            (name for name, m in METHODS.items() if type(m) is type(self.method)), None
        )
        if isinstance(self.method, Plugin):
            code = self.method.provenance()
        return {"name": self.name, "code": code, "settings": self.settings.to_dict()}


@dataclass(frozen=True)
class Cell:
    check: str
    seed: int
    n: int
    candidate: Candidate
    probabilities: tuple[float, ...] = ()
    data_sets: int = 0
    reference: Candidate | None = None
    population: Population | None = None
    label: str | None = None  # names the population or scenario in rows
    options: Record = field(default_factory=dict)

    @property
    def place(self) -> Record:
        """The columns that tell this cell's rows from any other's."""
        return {
            "check": self.check,
            "method": self.candidate.name,
            "reference": self.reference and self.reference.name,
            "population": self.label,
            "n": self.n,
        }

    @property
    def identity(self) -> Record:
        """Everything that its numbers depend on."""
        return {
            **self.place,
            "revision": NUMERICAL_REVISION,
            "seed": self.seed,
            "candidates": [candidate.identity for candidate in self._candidates],
            "probabilities": list(self.probabilities),
            "data_sets": self.data_sets,
            "drawn_from": self.population and self.population.name,
            "options": self.options,
        }

    @property
    def key(self) -> str:
        return _digest(self.identity)[:32]

    @property
    def _candidates(self) -> list[Candidate]:
        return [self.candidate, self.reference] if self.reference else [self.candidate]

    @property
    def can_be_saved(self) -> bool:
        """Not where an object in memory decides it: a change to one cannot be seen."""
        methods = [candidate.method for candidate in self._candidates]
        in_memory = any(isinstance(m, Plugin) and not m.identified_in_full for m in methods)
        return not in_memory and (self.population is None or self.population.named_in_full)

    @property
    def uses_pymc(self) -> bool:
        sampled = any(isinstance(c.method, SampledMethod) for c in self._candidates)
        return sampled or self.candidate.name == "hierarchical-laplace"

    def rng(self, *purpose: str) -> np.random.Generator:
        """Seeded by identity. Data leave the method out of it, so all methods see the same."""
        return np.random.default_rng(int(_digest([self.seed, self.n, self.label, *purpose]), 16))

    def request(self, candidate: Candidate) -> Request:
        rng = self.rng(self.check, candidate.name)
        return Request(np.array(self.probabilities), rng, candidate.settings, 1, detailed=False)

    def row(self, quantity: str, **figures: Any) -> Row:
        return Row(**self.place, quantity=quantity, **figures)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
