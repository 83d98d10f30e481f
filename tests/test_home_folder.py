"""A home folder that cannot be written, or that is not there, stops nothing.

Each home here lies under a regular file, where not even root can make a folder.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import EXAMPLES, MODELS, ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="HOME does not move Windows' folders")

OF_CACHES = ("XDG_", "PYTENSOR", "NUMBA", "MPL", "MATPLOTLIB", "BAYES_LAPLACE_CACHE")
CHANGES = """
import json, os, sys
before = dict(os.environ)
import bayes_laplace
changed = {name: value for name, value in os.environ.items() if before.get(name) != value}
"""
NO_ACCOUNT = """
import os, pwd
def unknown(uid):
    raise KeyError(uid)
pwd.getpwuid = unknown
del os.environ["HOME"]
"""


@pytest.fixture
def python(tmp_path):
    """Runs Python in a closed home, and requires that it leaves no cache behind."""
    (tmp_path / "file").touch()
    temporary = tmp_path / "it's temporary, with a comma"
    temporary.mkdir()
    plain = {name: value for name, value in os.environ.items() if not name.startswith(OF_CACHES)}
    plain |= {"HOME": tmp_path / "file" / "home", "TMPDIR": temporary, "PYTHONPATH": ROOT}

    def run(*arguments, **variables):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)],
            env=plain | variables,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        assert [path for path in temporary.iterdir() if path.is_dir()] == []
        return done

    return run


def after_import(python, expression, before="", **variables):
    program = f"{before}{CHANGES}print(json.dumps({expression}))"
    return json.loads(python("-c", program, **variables).stdout)


def test_a_sound_home_is_left_as_it_is_and_the_import_is_light(python, tmp_path):
    (home := tmp_path / "home").mkdir()
    changed, modules = after_import(python, "[changed, list(sys.modules)]", HOME=home)
    assert changed == {}
    assert list(home.iterdir()) == []
    assert {"numpy", "matplotlib", "numba", "pytensor", "arviz"}.isdisjoint(modules)


def test_the_temporary_folder_is_private_and_outlasts_a_forked_child(python):
    program = f"""{CHANGES}
if os.fork() == 0:
    sys.exit()
os.wait()
print(oct(os.stat(os.path.dirname(changed["MPLCONFIGDIR"])).st_mode & 0o777))
"""
    assert python("-c", program).stdout == "0o700\n"


def test_the_users_own_folders_are_kept(python, tmp_path):
    own = {name: tmp_path / name for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR")}
    flags = f"floatX=float64,base_compiledir='{tmp_path}/a,b'"
    assert after_import(python, "changed", PYTENSOR_FLAGS=flags, **own) == {}
    settings = tmp_path / "pytensorrc"
    settings.write_text("[global]\nbase_compiledir = %(TMPDIR)s/mine\n")
    assert after_import(python, "changed", PYTENSORRC=settings, **own) == {}


def test_settings_and_models_in_a_partly_closed_home_still_serve(python, tmp_path):
    home = tmp_path / "home"
    (home / "config" / "matplotlib").mkdir(parents=True)
    (home / "config" / "matplotlib" / "matplotlibrc").write_text("lines.linewidth: 7\n")
    (home / "cache" / "bayes-laplace").mkdir(parents=True)
    for name in ("cache/arviz", "cache/matplotlib", ".matplotlib"):
        (home / name).touch()
    changed, width = after_import(
        python,
        "[changed, __import__('matplotlib').rcParams['lines.linewidth']]",
        XDG_CONFIG_HOME=home / "config",
        XDG_CACHE_HOME=home / "cache",
    )
    assert Path(changed["BAYES_LAPLACE_CACHE"]) == home / "cache" / "bayes-laplace"
    assert width == 7 or sys.platform == "darwin"  # which keeps its settings elsewhere


@pytest.mark.parametrize("before", ["", NO_ACCOUNT], ids=["closed", "missing"])
def test_the_libraries_import_quietly_with_the_users_other_flags(python, before):
    program = f"""{before}{CHANGES}
import bayes_laplace.bayes.compiling.cache as models
import arviz, matplotlib.pyplot, nutpie, pymc, pytensor
print(pytensor.config.floatX, models.serves_later_runs())
"""
    done = python("-c", program, PYTENSOR_FLAGS="floatX=float32")
    assert (done.stdout, done.stderr) == ("float32 False\n", "")


def test_a_models_key_does_not_depend_on_the_temporary_folder(python, tmp_path):
    key = "bayes_laplace.cache_folders.settings_without_folders()"
    for flags in ({}, {"PYTENSOR_FLAGS": "floatX=float32"}):
        assert after_import(python, key, **flags) == after_import(
            python, key, HOME=tmp_path, **flags
        )
    assert after_import(python, key, **flags) != after_import(python, key)


def test_with_no_temporary_folder_either_the_cause_is_named(python):
    program = "import tempfile; tempfile.tempdir = 'file'; import bayes_laplace"
    assert "set TMPDIR" in python("-c", program).stderr


@pytest.mark.slow
def test_the_command_line_samples_and_draws(python, tmp_path):
    data = EXAMPLES / "iodine-125.csv"
    done = python("-m", "bayes_laplace", "evaluate", data, "--method", "pymc", "--out", "out")
    assert "atplotlib" not in done.stderr
    assert list(tmp_path.glob("out/figures/*.svg"))


@pytest.mark.slow
def test_workers_compile_and_sample(python):
    program = f"""
import bayes_laplace as bl
methods = ["pymc", {str(MODELS / "laplace.py")!r}]
study = bl.Study(sizes=[8, 9], draws=200, coverage={{"methods": methods, "fits": 10}})
bl.validate(study, out="out", workers=2)
print(open("out/results.json").read())
"""
    rows = json.loads(python("-c", program).stdout)["rows"]
    assert {(row["method"], row["unanswered"]) for row in rows} == {("pymc", 0), ("laplace", 0)}
