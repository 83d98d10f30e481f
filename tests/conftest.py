import gc
import os
from types import SimpleNamespace

import pytest

from bayes_laplace.cli import run

# Compiling a model makes millions of objects that stay alive, and by default Python looks through
# all of them for cycles again and again. This many new objects start a collection, in place of 700.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


def pytest_configure():
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)


@pytest.fixture(scope="session", autouse=True)
def compiled_models(pytestconfig, tmp_path_factory):
    """Workers and later runs share the built-in models, until `pytest --cache-clear`.

    A stored model serves only the sources and libraries that it was compiled from.
    """
    if cache := getattr(pytestconfig, "cache", None):
        shared = cache.mkdir("compiled-models")
    else:
        shared = tmp_path_factory.mktemp("compiled-models")
    with pytest.MonkeyPatch.context() as patch:
        if os.name == "nt":  # where only the default folder is trusted
            patch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(shared))
        else:
            patch.setenv("BAYES_LAPLACE_CACHE", str(shared))
        yield


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs the command line in this process, at 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, words=" ".join((out + err).split()))

    return call


@pytest.fixture
def file(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
