"""A report's folder holds one whole run, whatever happens."""

import os
from pathlib import Path

import pytest

import bayes_laplace as bl
from bayes_laplace.report.folder import write_files
from bayes_laplace.report.stored import enveloped
from bayes_laplace.report.writing import file_names, report_files

from helpers import IODINE, strict_json

OWN = {"notes.txt": b"1", "mine.csv": b"2", "figures/mine.svg": b"3", "cells/a.json": b"4"}


@pytest.fixture(scope="module")
def runs():
    results = bl.propagate({"x": IODINE, "y": IODINE[::-1]}, "x / y"), bl.table(5)
    return [report_files(enveloped(each._record(figures=True))) for each in results]


@pytest.fixture
def folder(tmp_path, runs):
    write_files(runs[0] | OWN, tmp_path / "out")
    return tmp_path / "out"


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_the_earlier_run_goes_and_the_users_files_stay(folder, runs):
    assert file_names(strict_json(runs[0]["results.json"])) == runs[0].keys()
    write_files(runs[1], folder)
    assert held(folder) == runs[1] | OWN


@pytest.mark.parametrize("name", ["results.json", "report.md", "tables.tex", "budget.csv"])
def test_a_file_open_in_another_program(folder, runs, monkeypatch, command, name):
    def locked(act):
        def attempt(*paths, **options):
            if folder / name in map(Path, paths):
                raise PermissionError(13, "Permission denied")
            return act(*paths, **options)

        return attempt

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", locked(os.replace))
        patch.setattr(os, "unlink", locked(os.unlink))
        with pytest.raises(bl.InputError, match=f"{name}.*Close it") as refusal:
            write_files(runs[1], folder)
    assert held(folder) == runs[0] | OWN
    (kept,) = folder.parent.glob("*.json")
    assert kept.name in str(refusal.value)
    assert command("report", kept, "--out", folder).status == 0
    assert held(folder) == runs[1] | OWN


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("steps", [{0}, {2}, {4}, {3, 4}])
def test_ctrl_c_once_or_twice(folder, runs, monkeypatch, steps, after):
    calls, replace = iter(range(1000)), os.replace

    def interrupted(source, target):
        now = next(calls) in steps
        if after or not now:
            replace(source, target)
        if now:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_files(runs[1], folder)
    assert held(folder) == runs[0] | OWN


def test_a_users_table_with_a_reports_name_is_not_overwritten(tmp_path, runs):
    write_files({"budget.csv": b"mine"}, tmp_path / "out")
    with pytest.raises(bl.InputError, match=r"budget\.csv"):
        write_files(runs[0], tmp_path / "out")
    assert held(tmp_path / "out") == {"budget.csv": b"mine"}


def test_other_results_are_not_drawn_into_a_runs_folder_unasked(folder, runs, command):
    (folder / "other.json").write_bytes(runs[1]["results.json"])
    assert "another run" in command("report", folder / "other.json").words
    assert command("report", folder).status == 0
    assert held(folder) == runs[0] | OWN | {"other.json": runs[1]["results.json"]}
