import ast

import bayes_laplace as bl

from helpers import ROOT

PACKAGE = ROOT / "bayes_laplace"
LAYERS = [
    "reading",
    "distributions",
    "robust",
    "bayes",
    "methods",
    "propagation",
    "consensus",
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
        "report",
        "reading",
        "harness",
    }


def test_only_bayes_imports_the_sampling_libraries():
    assert {
        layer for layer, name in imports() if name[0] in ("pymc", "arviz", "nutpie", "pytensor")
    } == {"bayes"}


def test_every_public_name_is_there_and_documented():
    assert all(getattr(bl, name).__doc__ for name in bl.__all__)
