"""A coverage probability that was most likely meant as a significance level."""

import warnings

import pytest

import bayes_laplace as bl

from helpers import EXAMPLES, IODINE, PCB_U, PCB_X, run_study

COLUMNS = {"a": IODINE, "b": list(PCB_X)}
CALLS = {
    "compare": lambda p: bl.compare(IODINE, ["exact", "mean"], p),
    "difference": lambda p: bl.difference(IODINE, PCB_X, "welch", p),
    "table": lambda p: bl.table([5, 6], [p, 0.9]),
    "propagate": lambda p: bl.propagate(COLUMNS, "a + b", p),
    "formulas": lambda p: bl.propagate(COLUMNS, ["a + b", "a * b"], p),
    "reference_values": lambda p: bl.reference_values(PCB_X, PCB_U, ["weighted-mean"], p),
    "study": lambda p: run_study(
        coverage=[{"methods": "mean", "data_sets": 200}], sizes=5, probabilities=p
    ),
}


@pytest.mark.parametrize("name", CALLS)
def test_every_set_of_results_warns_once_and_names_the_likely_probability(name):
    def hints(p):
        return [text for text in CALLS[name](p).warnings if "significance level" in text]

    [hint] = hints(0.05)
    assert "0.95?" in hint
    assert hints(0.5) == hints(0.6827) == []


@pytest.mark.parametrize("p", [0.001, 0.05, 0.1, 0.32])
def test_a_result_alone_warns_at_the_callers_line(p):
    with pytest.warns(UserWarning, match="significance level") as caught:
        bl.evaluate(IODINE, p=p)
    with pytest.warns(UserWarning, match="significance level") as of_bound:
        bl.evaluate(IODINE).bound("upper", p)
    with pytest.warns(UserWarning, match="significance level") as of_interval:
        bl.posterior(IODINE).interval(p)
    assert [each.filename for each in (*caught, *of_bound, *of_interval)] == [__file__] * 3
    with warnings.catch_warnings(action="error"):
        bl.evaluate(IODINE, p=1 - p).bound("upper", 1 - p)
        bl.compare(IODINE, ["posterior", "quadrature"], p, next_reading=True).to_dict()


def test_the_terminal_and_the_report_of_a_table_warn(command, tmp_path):
    run = command("table", "--n", 5, "-p", 0.05, "--out", tmp_path)
    assert "significance level" in run.words
    assert "significance level" in (tmp_path / "report.md").read_text("utf-8")
    run = command("evaluate", EXAMPLES / "iodine-125.csv", "--method", "exact", "-p", 0.01)
    assert "0.99?" in run.words


def test_tolerance_limits_warn_alone_and_not_again_in_a_comparison():
    with pytest.warns(UserWarning, match="significance level") as caught:
        bl.posterior(IODINE).tolerance_limits(content=0.9, p=0.05)
    assert [each.filename for each in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        bl.posterior(IODINE).tolerance_limits(content=0.9, p=0.95)
        record = bl.compare(IODINE, ["posterior"], 0.05, content=0.9).to_dict()
    assert [each["kind"] for each in record["warning_records"]].count("low-probability") == 1
