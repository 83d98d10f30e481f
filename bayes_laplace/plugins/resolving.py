"""From what a user calls a method to the method: a built-in name, a Python file or a function."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from bayes_laplace.arguments import check_name
from bayes_laplace.bayes.user_models.recognising import is_model
from bayes_laplace.errors import InputError
from bayes_laplace.methods.protocol import Method, Procedure
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.plugins.plugin import Plugin
from bayes_laplace.plugins.probing import kind_of
from bayes_laplace.plugins.source import BUILT_MODEL, PluginFile, names_a_file

MethodLike = str | os.PathLike[str] | Callable[..., Any] | Plugin
Kind = TypeVar("Kind", bound=Procedure)
Options = Mapping[str, Any] | None


@dataclass(frozen=True)
class Registry(Generic[Kind]):
    """The methods for one kind of problem."""

    noun: str
    built_in: Mapping[str, Kind]
    kind_of: Callable[[Plugin], type[Plugin]] | None = None  # of users' code, where that is taken

    def resolve(
        self, method: MethodLike, folder: Path = Path(), options: Options = None
    ) -> tuple[str, Kind]:
        """The name to show, and the method."""
        if is_model(method):
            raise InputError(f"{BUILT_MODEL} Wrap it as bl.pymc_model(function).")
        if isinstance(method, os.PathLike):
            method = os.fspath(method)
        if self.kind_of is None or (isinstance(method, str) and not names_a_file(method)):
            name = check_name(str(method), self.built_in, self.noun)
            return name, self.built_in[name]
        if isinstance(method, Plugin):
            plugin = method
            if options:
                plugin = type(method)(method.code, method.options | dict(options))
        elif isinstance(method, str) or callable(method):
            code = PluginFile.read(method, folder) if isinstance(method, str) else method
            plugin = self.kind_of(Plugin(code, options))(code, options)
        else:
            raise InputError(f"A method is a name, a Python file or a function, not {method!r}.")
        found: Any = plugin.check()
        return self.users_name(plugin.name), found

    def users_name(self, name: str) -> str:
        """A user's `mean` must not pass for the built-in one."""
        return f"user:{name}" if name in self.built_in else name

    def choose(self, methods: Iterable[MethodLike]) -> dict[str, Kind]:
        """Different methods of one name are numbered."""
        chosen: dict[str, Kind] = {}
        for name, method in map(self.resolve, methods):
            if chosen.get(name) is not method:
                names = (name, *(f"{name} ({i})" for i in range(2, len(chosen) + 2)))
                chosen[next(free for free in names if free not in chosen)] = method
        if not chosen:
            raise InputError("Name at least one method.")
        return chosen


OF_READINGS: Registry[Method] = Registry("method", METHODS, kind_of)
