import os
from types import SimpleNamespace

import pytest

from bayes_laplace.cli import run


@pytest.fixture(scope="session", autouse=True)
def compiled_models(tmp_path_factory, worker_id):
    """Each run compiles for itself, and its workers share what they compile."""
    base = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        shared = base if worker_id == "master" else base.parent
        if os.name == "nt":  # where only the default folder is trusted
            patch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(shared))
        else:
            patch.setenv("BAYES_LAPLACE_CACHE", str(shared / "compiled"))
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
