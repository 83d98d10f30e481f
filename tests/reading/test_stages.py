"""The reader's imports follow the map in its `__init__.py`."""

import ast

from helpers import ROOT

READING = "bayes_laplace.reading."
STAGES = ["inputs", "parsing", "bytes", "grid", "table", "columns", "quantities", "objects"]


def imports(path):
    """Whatever a file imports from inside the reader, wherever in the file that is."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith(READING))
        elif isinstance(node, ast.ImportFrom) and node.module.startswith(READING):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


GRAPH = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): set(imports(path))
    for path in (ROOT / "bayes_laplace").rglob("*.py")
    if path != ROOT / "bayes_laplace/reading/__init__.py"
}


def stage(module):
    return STAGES.index(module.split(".")[2])


def test_imports_point_one_way_through_the_stages():
    inner = [(a, b) for a, names in GRAPH.items() if a.startswith(READING) for b in names]
    assert inner
    assert [(a, b) for a, b in inner if stage(b) > stage(a)] == []


def test_other_packages_use_only_the_exported_names():
    assert [a for a, names in GRAPH.items() if names and not a.startswith(READING)] == []
