"""A model of `graphs.py`, compiled once for each installation and processor."""

import hashlib
import logging
import platform
import sys
import threading
from functools import cache
from importlib import metadata
from pathlib import Path

from llvmlite import binding as llvm

from bayes_laplace.activity import slow_step
from bayes_laplace.bayes.compiling import cache as files
from bayes_laplace.bayes.compiling import machine_code
from bayes_laplace.bayes.compiling.compiled import Compiled
from bayes_laplace.cache_folders import settings_without_folders

# Whose versions, and which files of `bayes`, the machine code depends on.
_PACKAGES = "pymc", "pytensor", "nutpie", "numba", "llvmlite", "numpy", "scipy", "pandas"
_SOURCES = "built_in/graphs.py", "priors/specification.py", "compiling/*.py"
_NOT_KEPT = f"with no folder to keep it in (see {files.VARIABLE})"
_log = logging.getLogger(__name__)
_lock = threading.Lock()


def _source_files() -> list[Path]:
    """Those of `_SOURCES`. Were one passed over, stored code could outlive a change to it."""
    home = Path(__file__).parent.parent
    paths = []
    for pattern in _SOURCES:
        found = sorted(home.glob(pattern))
        if not found:
            _log.warning("Compiled models are not kept, as %s is missing.", home / pattern)
            raise FileNotFoundError(pattern)
        paths += found
    return paths


def _circumstances() -> str:
    """All that could change the machine code, or whether it runs."""
    sources = [path.read_bytes() for path in _source_files()]
    return repr(
        [
            hashlib.sha256(b"".join(sources)).hexdigest(),
            [sys.version, sys.platform, platform.machine()],
            [metadata.version(package) for package in _PACKAGES],
            [llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()],
            settings_without_folders(),
        ]
    )


def _compile(graph: str, arguments: tuple[object, ...]) -> Compiled:
    kept = "for later runs too" if files.serves_later_runs() else _NOT_KEPT
    with slow_step(f"Compiling the {graph} model, {kept}…"):
        import pytensor

        from bayes_laplace.bayes.built_in import graphs
        from bayes_laplace.bayes.compiling.from_pymc import compile_model

        # One program's setting must not reach the others through the cache.
        with pytensor.config.change_flags(floatX="float64"):
            return compile_model(getattr(graphs, graph)(*arguments))


@cache
def _stored_or_compiled(graph: str, arguments: tuple[object, ...]) -> Compiled:
    # Keeping machine code leans on Numba's and nutpie's insides, so any failure is a miss.
    key = None
    try:
        key = f"{graph}{arguments} {_circumstances()}"
        if content := files.read(key):
            return machine_code.loads(content)
    except Exception:
        _log.debug("The stored %s model cannot be used", graph, exc_info=True)
    compiled = _compile(graph, arguments)
    try:
        content = machine_code.dumps(compiled)
        # Numba links the same code in another way, which can change a last bit and so a whole
        # chain. With the copy, a seed gives the same draws on the first run as on later ones.
        compiled = machine_code.loads(content)
        if key:
            files.write(key, content)
    except Exception:
        _log.debug("The %s model cannot be stored", graph, exc_info=True)
    return compiled


def built_in(graph: str, *arguments: object) -> Compiled:
    """`graphs.py` is named, not imported: a stored model spares even the import of PyMC."""
    with _lock:
        return _stored_or_compiled(graph, arguments)
