import ast
import graphlib
import re

import bayes_laplace as bl
from bayes_laplace.methods.registry import METHODS

from helpers import ROOT

PACKAGE = ROOT / "bayes_laplace"
LAYERS = [
    "records",
    "reading",
    "distributions",
    "robust",
    "series",
    "bayes",
    "methods",
    "plugins",
    "evaluation",
    "propagation",
    "consensus",
    "lines",
    "harness",
    "report",
    "api",
    "cli",
]


def imports():
    """Pairs of a layer and a module that it imports, wherever in a file that is."""
    for layer in LAYERS:
        for path in (PACKAGE / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    yield from ((layer, alias.name.split(".")) for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    yield layer, node.module.split(".")


def test_imports_point_one_way():
    inner = {
        (layer, name[1]) for layer, name in imports() if name[0] == "bayes_laplace" and name[1:]
    }
    assert [(a, b) for a, b in inner if b in LAYERS and LAYERS.index(b) > LAYERS.index(a)] == []
    assert {b for a, b in inner if a == "report" and b in LAYERS} <= {
        "records",
        "report",
        "reading",
        "harness",
    }


def test_no_two_files_import_each_other():
    """Nor do any more in a ring, wherever in a file the import stands."""
    files = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {module: set() for module in files if module != "bayes_laplace"}
    for module, imported in graph.items():
        for node in ast.walk(ast.parse(files[module].read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                inner = {f"{node.module}.{alias.name}" for alias in node.names} & graph.keys()
                imported |= inner or {node.module} & graph.keys()
            elif isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names} & graph.keys()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_methods_holds_methods_alone():
    homes = {type(method).__module__.rpartition(".")[2] for method in METHODS.values()}
    assert {path.stem for path in (PACKAGE / "methods").glob("*.py")} == {
        *homes,
        "__init__",
        "registry",
    }


def test_only_bayes_imports_the_sampling_libraries():
    assert {
        layer for layer, name in imports() if name[0] in ("pymc", "arviz", "nutpie", "pytensor")
    } == {"bayes"}


def test_only_compiling_leans_on_numba_and_nutpie():
    leaning = re.compile(r"^\s*(?:import|from) (?:numba|llvmlite|nutpie)\b|\.for_nutpie", re.M)
    found = {p.parent for p in PACKAGE.rglob("*.py") if leaning.search(p.read_text("utf-8"))}
    assert found == {PACKAGE / "bayes" / "compiling"}


def test_every_public_name_is_there_and_documented():
    assert all(getattr(bl, name).__doc__ for name in bl.__all__)
