"""The files beside a user's file that it imports: found, held as text, and imported apart.

They live in a package of their own, so two folders may each have a `helpers.py`.
"""

import ast
import builtins
import sys
import tokenize
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import abc, machinery, metadata
from pathlib import Path
from types import ModuleType
from typing import Any

from bayes_laplace.errors import InputError
from bayes_laplace.reading import as_typed, missing_file_hint

_MOST_FILES = 500  # each is held as text, and sent to every worker


@dataclass(frozen=True)
class Neighbour:
    module: str  # as it is imported
    path: str
    source: str


def read_python(path: Path) -> tuple[str, ast.Module]:
    try:
        with tokenize.open(path) as file:
            source = file.read()
        return source, ast.parse(source)
    except OSError as error:
        raise InputError(
            f"Cannot read {as_typed(str(path))}: {error.strerror}.{missing_file_hint(path)}"
        ) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python in UTF-8: {error}.") from None


def _imported(tree: ast.Module) -> Iterator[str]:
    """The first part of each name that is imported, wherever in the file."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            yield from (alias.name.partition(".")[0] for alias in node.names)


def _files_of(name: str, folder: Path) -> list[Path]:
    """An installed package keeps its name, whatever lies beside the file."""
    single = folder / f"{name}.py"
    if name in sys.stdlib_module_names or not (single.is_file() or (folder / name).is_dir()):
        return []
    if name == "bayes_laplace" or name in metadata.packages_distributions():
        return []
    return [single] if single.is_file() else sorted((folder / name).rglob("*.py"))


def neighbours_of(path: Path, tree: ast.Module) -> tuple[Neighbour, ...]:
    """The files in its folder that it imports, directly or through each other, by name."""
    found: list[Neighbour] = []
    pending = set(_imported(tree)) - {path.stem}
    seen: set[str] = set()
    while pending:
        seen.add(name := pending.pop())
        for file in _files_of(name, path.parent):
            if len(found) == _MOST_FILES:
                raise InputError(
                    f"{path} imports over {_MOST_FILES} files beside it: install them."
                )
            source, inner = read_python(file)
            parts = file.relative_to(path.parent).with_suffix("").parts
            found.append(Neighbour(".".join(parts).removesuffix(".__init__"), str(file), source))
            pending |= set(_imported(inner)) - seen
    return tuple(sorted(found, key=lambda neighbour: neighbour.module))


class Importer(abc.MetaPathFinder, abc.Loader):
    """Serves the neighbours as submodules of `package`."""

    def __init__(self, package: str, neighbours: Sequence[Neighbour]) -> None:
        self._package = package
        self._files = {f"{package}.{one.module}": one for one in neighbours}
        self._tops = {one.module.partition(".")[0] for one in neighbours}

    def serve(self, module: ModuleType) -> None:
        sys.meta_path.append(self)
        vars(module).update(__path__=[], __package__=self._package)
        self._redirect(module)

    def _redirect(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": self._import}

    def _import(
        self,
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        """As `__import__`, but a neighbour's name is looked for in our package."""
        top = name.partition(".")[0]
        if level or top not in self._tops:
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self._package}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{self._package}.{top}"]

    def find_spec(self, fullname: str, *_: Any, **__: Any) -> machinery.ModuleSpec | None:
        is_package = any(name.startswith(f"{fullname}.") for name in self._files)
        if not (is_package or fullname in self._files):
            return None
        is_package = is_package or self._files[fullname].path.endswith("__init__.py")
        return machinery.ModuleSpec(fullname, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        if file := self._files.get(module.__name__):
            module.__file__ = file.path
            self._redirect(module)
            exec(compile(file.source, file.path, "exec"), vars(module))
