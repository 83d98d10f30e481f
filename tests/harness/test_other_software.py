"""A spreadsheet's answers as a method. pandas stands in for the spreadsheet."""

import numpy as np
import pandas as pd
import pytest

import bayes_laplace as bl

from helpers import run_study, strict_json

STUDY = """
sizes = [5, 8]
data_sets = 40
methods = "sheet.csv"
[[agreement]]
references = "mean"
[[coverage]]
populations = "student-t(5)"
[[invariance]]
[[claims]]
method = "sheet"
within = 0.001
[[claims]]
method = "sheet"
quantity = "invariance"
"""


@pytest.fixture
def study(command, file, tmp_path):
    path = file(STUDY, "study.toml")
    assert command("validate", path, "--data-sets", tmp_path / "data.csv").status == 0
    return path


def answers(study, ddof=1):
    x = pd.read_csv(study.with_name("data.csv")).set_index("data_set")
    n = x.pop("n")
    return pd.DataFrame({"value": x.mean(axis=1), "u": x.std(axis=1, ddof=ddof) / np.sqrt(n)})


@pytest.mark.parametrize(("ddof", "verdict"), [(1, "holds"), (0, "fails")])
@pytest.mark.parametrize("dialect", [{}, {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"}])
def test_answers_are_judged_in_any_order(study, ddof, verdict, dialect):
    answers(study, ddof).sample(frac=1, random_state=0).to_csv(
        study.with_name("sheet.csv"), **dialect
    )
    found = bl.validate(study, workers=1)
    assert [v.verdict for v in found.verdicts] == [verdict, "holds"]


@pytest.mark.slow
def test_they_give_the_figures_of_the_same_method_built_in(study):
    answers(study).to_csv(study.with_name("sheet.csv"))
    table = {"methods": "mean", "populations": "student-t(5)"}
    own = run_study(sizes=[5, 8], data_sets=40, coverage=table)
    found = [row.value for row in bl.validate(study, workers=2).rows if row.check == "coverage"]
    assert found == pytest.approx([row.value for row in own.rows])


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        (lambda table: table, ["--seed", 2], "not one of this study's"),
        (lambda table: pd.concat([table, table[:1]]), [], "more than once"),
        (lambda table: table.rename(columns={"value": "mean"}), [], "needs the columns"),
        (lambda table: table.assign(p=0.9), [], "no answers at p = 0.95"),
        (lambda table: table.assign(low=1, high=0), [], "low is above its high"),
        (None, [], "--data-sets"),
    ],
)
def test_answers_to_other_data_sets_are_refused(command, study, edit, arguments, message):
    if edit:
        edit(answers(study)).to_csv(study.with_name("sheet.csv"))
    run = command("validate", study, "--out", study.with_name("out"), *arguments)
    assert (run.status, message in run.words) == (2, True)


def test_a_missing_answer_is_counted(command, study):
    answers(study)[1:].to_csv(study.with_name("sheet.csv"))
    run = command(
        "validate", study, "--out", study.with_name("out"), "--workers", 1, "--strict", "--json"
    )
    assert run.status == 3
    warning = strict_json(run.out)["warning_records"][0]
    assert warning["kind"] == "unanswered-data-sets"
    assert (warning["figures"]["failed"], warning["figures"]["data_sets"]) == (1, 80)


@pytest.mark.parametrize(
    ("check", "one", "other"),
    [
        ("invariance", {"changes": "order"}, {"changes": "shift"}),
        ("consensus", {"name": "s"}, {"name": "s", "effect": 2}),
    ],
)
def test_tables_that_differ_in_their_keys_alone_have_data_sets_each(tmp_path, check, one, other):
    tables = [{"methods": "mean", **one}, {"methods": "own", **other}]
    keys = {"define": {"own": {"method": "mean"}}, "keep_replications": True, check: tables}
    study = bl.Study(sizes=5, data_sets=10, **keys)
    found = bl.validate(study, workers=1)
    answers = found.replications()
    bl.write_data_sets(study, tmp_path / "data.csv")
    assert set(pd.read_csv(tmp_path / "data.csv")["data_set"]) == set(answers["data_set"])
    for row in answers.drop_duplicates("method").itertuples():
        data = found.data_set(row.data_set)
        assert np.mean(data["x"] if check == "consensus" else data) == pytest.approx(row.value)
