"""A method as a study knows it."""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from bayes_laplace.arrays import Record
from bayes_laplace.methods.coefficients import CoefficientMethod
from bayes_laplace.methods.monte_carlo import MonteCarlo
from bayes_laplace.methods.plugin import Plugin
from bayes_laplace.methods.posterior import ComputedPosterior
from bayes_laplace.methods.protocol import Method, Settings
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.methods.sampled import SampledMethod


@dataclass(frozen=True)
class Candidate:
    """A method under the name and with the settings that a study gives it."""

    name: str
    method: Any = None  # of readings, of a comparison or of a formula
    settings: Settings = field(default_factory=Settings)

    @property
    def traits(self) -> Any:
        method = self.method
        return SimpleNamespace(
            summary=method.summary if isinstance(method, Method) else method.__doc__,
            samples=isinstance(method, SampledMethod) or self.name == "hierarchical-laplace",
            simulates=isinstance(method, MonteCarlo | SampledMethod)
            or "rng" in getattr(method, "keywords", ()),
            depends_on_n_alone=isinstance(method, CoefficientMethod),
            gives_posterior=isinstance(method, ComputedPosterior | SampledMethod),
            is_users=isinstance(method, Plugin),
            identified_in_full=getattr(method, "identified_in_full", True),
        )

    @property
    def identity(self) -> Record:
        code: Any = next(
            (name for name, m in METHODS.items() if type(m) is type(self.method)), None
        )
        if self.traits.is_users:
            code = self.method.provenance()
        return {"name": self.name, "code": code, "settings": self.settings.to_dict()}
