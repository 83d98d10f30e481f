"""A user's Python file, held as text so that it can be hashed and sent to other machines."""

import ast
import hashlib
import re
import symtable
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from bayes_laplace.bayes.user_models.recognising import is_model
from bayes_laplace.errors import InputError
from bayes_laplace.plugins.neighbours import Importer, Neighbour, neighbours_of, read_python

MODEL = "model"  # the function of this name is a PyMC model
BUILT_MODEL = (
    "A built model holds one data set: put its `with pm.Model() as model:` block in a function "
    "that takes the readings and returns the model, and give that function."
)
_LONGEST_CAUSE = 300  # characters of an exception's text
_REFERENCE = re.compile(r"(.+\.py)(?::(\w+))?", re.IGNORECASE | re.DOTALL)


def names_a_file(text: str) -> bool:
    return _REFERENCE.fullmatch(text) is not None


def describe_failure(error: BaseException, filename: str | None = None) -> str:
    """An exception of the user's code in one line, with the line of theirs that raised it."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == filename]
    where = f" (line {lines[-1]})" if lines else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:_LONGEST_CAUSE]}{where}"


def _is_bound(name: str, source: str) -> bool:
    """At the top of the file, by `def`, assignment or import."""
    top = symtable.symtable(source, "", "exec")
    return name in top.get_identifiers() and top.lookup(name).is_local()


@dataclass(frozen=True)
class PluginFile:
    """`entry` names the function in it that is to be called."""

    path: str
    source: str
    entry: str
    neighbours: tuple[Neighbour, ...] = ()

    @classmethod
    def read(cls, reference: str, folder: Path = Path(), entry: str | None = None) -> "PluginFile":
        """From `file.py` or `file.py:function`. Nothing is run yet.

        `entry` is the function that is wanted. A model may have any name if it is the only one.
        """
        match = _REFERENCE.fullmatch(reference)
        if match is None:
            raise InputError(f"{reference!r} must name a Python file, as file.py or file.py:name.")
        path = folder / match[1]
        source, tree = read_python(path)
        defined = [n.name for n in tree.body if isinstance(n, ast.FunctionDef) and n.name[0] != "_"]
        if entry == MODEL and not _is_bound(MODEL, source):
            entry = None
        entry = match[2] or entry or (MODEL if MODEL in defined else None)
        if entry is None and not defined and ".Model(" in source:
            raise InputError(f"{path} builds a model as it is run. {BUILT_MODEL}")
        if entry is None and len(defined) != 1:
            found = ", ".join(defined) or "no function"
            raise InputError(f"{path} defines {found}: name one, as {path.name}:function.")
        return cls(str(path), source, entry or defined[0], neighbours_of(path, tree))

    @property
    def name(self) -> str:
        return Path(self.path).stem if self.entry == MODEL else self.entry

    @cached_property
    def sha256(self) -> str:
        """Of the file, then of those beside it that it imports."""
        others = (f"\0{one.module}\0{one.source}" for one in self.neighbours)
        return hashlib.sha256("".join([self.source, *others]).encode()).hexdigest()

    def load(self) -> Callable[..., Any]:
        """Runs the file, once in each process."""
        function = getattr(
            _run(self.path, self.source, self.neighbours, self.sha256), self.entry, None
        )
        if is_model(function):
            raise InputError(f"In {self.path}, {self.entry} is a model already. {BUILT_MODEL}")
        if not callable(function):
            raise InputError(f"{self.path} has no function named {self.entry!r}.")
        return function


@cache
def _run(path: str, source: str, neighbours: tuple[Neighbour, ...], digest: str) -> ModuleType:
    """The module is named for its text, so that two versions of one file can both be loaded."""
    module = ModuleType(f"_bayes_laplace_plugin_{digest[:16]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up here
    if neighbours:
        Importer(module.__name__, neighbours).serve(module)
    try:
        exec(compile(source, path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise InputError(f"Running {path} raised {describe_failure(error, path)}.") from error
    return module
