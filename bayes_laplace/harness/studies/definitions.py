"""The methods that a study names or defines."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from bayes_laplace.arguments import check_name
from bayes_laplace.errors import InputError
from bayes_laplace.harness.candidates import Candidate
from bayes_laplace.harness.studies.fields import Digits, Draws, Table, Trials, at_key, naming
from bayes_laplace.methods.protocol import Method, Settings
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.plugins.resolving import OF_READINGS
from bayes_laplace.plugins.source import names_a_file


class Definition(Table):
    """`[define.NAME]`: a built-in method, a file or a function, with settings of its own."""

    method: Any
    options: dict[str, Any] = Field(default_factory=dict)
    prior_mu: str | None = None
    prior_sigma: str | None = None
    trials: Trials | None = None
    adaptive_digits: Digits | None = None
    draws: Draws | None = None
    muller_constant: Any = None


class Candidates:
    def __init__(self, define: Mapping[str, Definition], folder: Path) -> None:
        self._folder = folder
        self._defined = {name: self._define(name, entry) for name, entry in define.items()}
        self._resolved: dict[str, tuple[Any, Method]] = {}

    def _define(self, name: str, definition: Definition) -> tuple[Method, dict[str, Any]]:
        if name in METHODS:
            raise at_key(f"define.{name}", "That is a built-in method's name: choose another.")
        with naming(f"define.{name}.method"):
            method = OF_READINGS.resolve(definition.method, self._folder, definition.options)[1]
        if definition.options and not method.is_users:
            raise at_key(f"define.{name}.options", "Only a user's file or function takes options.")
        settings = definition.model_dump(exclude={"method", "options"}, exclude_none=True)
        for key, value in settings.items():
            with naming(f"define.{name}.{key}"):
                Settings.checked(**{key: value})
                if key.startswith("prior") and not method.takes_priors:
                    raise InputError(
                        "Only pymc, quadrature and posterior take priors from the study."
                    )
        if method.takes_priors and not method.follows(Settings.checked(**settings).priors):
            raise at_key(f"define.{name}", "The closed form takes only an InverseGamma prior on σ.")
        return method, settings

    def find(self, entry: Any, trials: int) -> Candidate:
        if isinstance(entry, str) and entry in self._defined:
            method, settings = self._defined[entry]
            return Candidate(entry, method, Settings.checked(**{"trials": trials, **settings}))
        if isinstance(entry, str) and not names_a_file(entry):
            check_name(entry, [*METHODS, *self._defined], "method")
        name, method = OF_READINGS.resolve(entry, self._folder)
        first, method = self._resolved.setdefault(name, (entry, method))
        if first != entry or name in self._defined:
            raise InputError(f"Two methods are called {name!r}: name one of them under define.")
        return Candidate(name, method, Settings(trials=trials))
