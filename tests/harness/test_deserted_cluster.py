"""A scheduler with no workers, started here on the loopback address."""

import pytest
from distributed import LocalCluster

import bayes_laplace as bl
from bayes_laplace.harness.running import cluster as module

STUDY = bl.Study(sizes="5:44", agreement={"methods": ["n-2"]})


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **options) as started:
        yield started


@pytest.mark.slow
def test_it_says_so_repeatedly_and_then_stops(cluster, monkeypatch):
    said = []
    monkeypatch.setenv("BAYES_LAPLACE_WORKER_WAIT", "3")
    monkeypatch.setattr(module, "_REMINDER_SECONDS", 0)
    monkeypatch.setattr(module, "_CENSUS_SECONDS", 0)
    monkeypatch.setattr(module._log, "warning", lambda *parts: said.append(parts))
    with pytest.raises(bl.InputError, match="no workers for 3 s"):
        bl.validate(STUDY, scheduler=cluster.scheduler_address)
    assert len(said) > 1


@pytest.mark.slow
def test_workers_that_come_late_are_used(cluster, monkeypatch):
    monkeypatch.setattr(module._log, "warning", lambda *parts: cluster.scale(1))
    assert bl.validate(STUDY, scheduler=cluster.scheduler_address).to_dict()["rows"]


@pytest.mark.slow
def test_finished_cells_outlast_the_workers(cluster, monkeypatch, tmp_path):
    def leave(done, total):
        if done == 1:
            cluster.scale(0)

    slow = tmp_path / "slow.py"
    slow.write_text("import time\ndef slow(x):\n    time.sleep(0.05)\n    return x.mean(), 1.0\n")
    study = bl.Study(sizes="5:44", data_sets=10, coverage={"methods": [str(slow)]})
    monkeypatch.setenv("BAYES_LAPLACE_WORKER_WAIT", "1")
    cluster.scale(1)
    cluster.wait_for_workers(1)
    with pytest.raises(bl.InputError, match="no workers"):
        bl.validate(study, out=tmp_path, scheduler=cluster.scheduler_address, progress=leave)
    assert list(tmp_path.glob("cells/*.json"))
