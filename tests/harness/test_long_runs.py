import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.api.studies import run

from helpers import MODELS, run_study, strict_json

SLOW = """
import time
import numpy as np

def slow(x, rng):
    time.sleep(0.02)
    return np.median(x), 1 + rng.random()
"""
STUDY = 'sizes = "5:16"\ndata_sets = 10\n[[coverage]]\nmethods = ["slow.py", "monte-carlo"]\n'


def rows(validation):
    return sorted(validation.to_dict()["rows"], key=lambda row: str([*row.values()][:7]))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start(*arguments, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **quiet | options)


@pytest.mark.slow
def test_numbers_depend_on_the_seed_but_not_on_workers_or_order():
    def own(x, rng):
        return np.median(x), 1 + rng.random()

    methods, keys = ["monte-carlo", "posterior", own], {"trials": 2000, "data_sets": 30}
    alone = rows(run_study(sizes=[6, 9], methods=methods, **keys))
    assert (
        rows(bl.validate(bl.Study(sizes=[9, 6], methods=methods[::-1], **keys), workers=2)) == alone
    )
    part = rows(run_study(sizes=9, methods="posterior", **keys))
    assert all(row in alone for row in part)
    other = rows(run_study(sizes=9, methods="posterior", seed=2, **keys))
    assert not any(row in alone for row in other)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["interrupt", "kill"])
def test_a_stopped_run_resumes_to_the_same_numbers(file, tmp_path, how):
    if how == "interrupt" and os.name != "posix":
        pytest.skip("sending Ctrl-C needs POSIX signals")
    file(SLOW, "slow.py")
    study, out = file(STUDY, "study.toml"), tmp_path / "out"
    out.mkdir()
    (out / "report.html").write_text("the earlier report")
    # In a background job Ctrl-C is ignored, and a child would inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start("bayes_laplace", "validate", study, "--out", out, stderr=subprocess.PIPE)
    signal.signal(signal.SIGINT, previous)
    wait_for(lambda: len(list(out.glob("cells/*.json"))) >= 2)
    process.send_signal(signal.SIGINT) if how == "interrupt" else process.kill()
    messages = process.communicate(timeout=60)[1].decode()
    if how == "interrupt":
        assert (process.returncode, "Traceback" in messages) == (130, False)
    assert (out / "report.html").read_text() == "the earlier report"
    resumed = bl.validate(study, out=out, workers=1)
    assert 2 <= resumed.reused < 24
    assert rows(resumed) == rows(bl.validate(study, workers=1))


def test_only_unchanged_and_undamaged_cells_are_reused(file, tmp_path):
    def reused(study="", code="1", options="a = 1"):
        file(f"def f(x, a):\n    return 0, {code}\n", "f.py")
        text = f'sizes = [5, 6]\nmethods = ["g", "monte-carlo"]\n{study}\n'
        text += f'[define.g]\nmethod = "f.py"\noptions = {{ {options} }}'
        return run(file(text, "s.toml"), folder=tmp_path, workers=1).reused

    assert [reused(), reused('title = "Renamed"')] == [0, 4]
    next((tmp_path / "cells").glob("*.json")).write_text('{"format": 1, "outc')
    assert reused() == 3
    assert [reused(code="2"), reused(options="a = 2")] == [2, 2]
    assert [reused("seed = 2"), reused("probabilities = 0.9"), reused("trials = 2000")] == [0, 0, 0]


@pytest.mark.slow
def test_a_function_in_memory_is_never_taken_from_disk(tmp_path):
    for factor in (1, 2):
        study = bl.Study(sizes=5, data_sets=10, coverage={"methods": lambda x, u=factor: (x[0], u)})
        assert (
            bl.validate(study, out=tmp_path, workers=1)["coverage"]["reported_u"].item() == factor
        )


@pytest.mark.slow
def test_a_method_that_kills_its_process_does_not_lose_the_run(file):
    crash = file(
        "import os\ndef crash(x):\n    os._exit(1) if len(x) == 6 else 0\n    return 0, 1\n", "c.py"
    )
    claim = {"method": "crash", "within": 1e6}
    found = bl.validate(
        bl.Study(sizes="5:7", methods=[crash, "n-2"], data_sets=10, claims=claim), workers=2
    )
    assert [(row.method, row.n) for row in found.rows if row.quantity == "error"] == [("crash", 6)]
    assert len({(row.method, row.n) for row in found.rows}) == 6
    assert found.verdicts[0].verdict == "inconclusive"


@pytest.mark.slow
def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(command, file, tmp_path):
    file(SLOW, "slow.py")
    model = file((MODELS / "normal.py").read_text("utf-8"), "normal.py")
    study = file(f'{STUDY}[[coverage]]\nmethods = "normal.py"\nsizes = 8\n', "study.toml")
    expected = rows(bl.validate(study, workers=1))
    contact, loopback = tmp_path / "scheduler.json", ("--host", "127.0.0.1", "--no-dashboard")
    web = "--dashboard-address", "127.0.0.1:0"
    processes = [
        start(
            "distributed.cli.dask_scheduler",
            *loopback,
            *web,
            "--port",
            0,
            "--scheduler-file",
            contact,
        )
    ]
    try:
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = strict_json(contact.read_text())["address"]
        worker = (
            "distributed.cli.dask_worker",
            address,
            *loopback,
            *web,
            "--nthreads",
            1,
            "--no-nanny",
        )
        processes += [start(*worker), start(*worker)]
        design = bl.Study.from_file(study)

        def kill_a_worker(done, total):
            if done == 0:
                model.unlink()  # it must travel with the cells
            if done == 4:
                processes[1].kill()

        assert rows(bl.validate(design, scheduler=address, progress=kill_a_worker)) == expected
        assert processes[1].wait(30) != 0
        simple = file('sizes = 9\nmethods = "n-2"', "simple.toml")
        assert command("validate", simple, "--scheduler", address, "--out", tmp_path).status == 0
    finally:
        for process in processes:
            process.kill()
            process.wait()


FORMULA = {"model": "2*x", "values": {"x": 1}, "scales": {"x": 1}}


@pytest.mark.parametrize(
    ("check", "table", "methods"),
    [
        ("coverage", {}, ["exact", "mean"]),
        ("consensus", {"name": "s"}, ["median", "mean"]),
        ("propagation", {"name": "s", **FORMULA}, ["median", "mean"]),
        ("difference", {"name": "s"}, ["n-2", "welch"]),
        ("decisions", {"name": "s"}, ["bound", "conformity"]),
    ],
)
def test_a_name_defined_as_another_method_is_run_again(tmp_path, check, table, methods):
    def reused(method):
        tables = {"define": {"own": {"method": method}}, check: {**table, "methods": "own"}}
        return run(bl.Study(sizes=5, data_sets=10, **tables), folder=tmp_path, workers=1).reused

    assert [reused(method) for method in methods * 2] == [0, 0, 1, 1]
