import csv
import subprocess
import sys

import pytest

from bayes_laplace.methods.registry import METHODS

from helpers import EXAMPLES, IODINE, reference, strict_json

READINGS = EXAMPLES / "iodine-125.csv"
QUICK = [part for name in METHODS if name != "pymc" for part in ("--method", name)]
PIVOT = {int(row["n"]): row for row in reference("pivot")}


def test_evaluate_states_the_exact_result_within_80_columns(command):
    run = command("evaluate", READINGS, *QUICK)
    assert run.status == 0
    assert 'Read 6 values from column "half-life"' in run.words
    assert "Result (exact): (59.38 ± 0.17) d (k = 2.03, p = 95 %)" in run.words
    assert "neither is wrong" in run.words
    assert max(map(len, run.out.splitlines())) <= 80


def test_the_json_of_evaluate(command):
    record = strict_json(command("evaluate", READINGS, "--method", "n-2", "-p", 0.99, "--json").out)
    assert (record["schema"], record["n"], record["p"]) == (1, 6, 0.99)
    assert ["sorted" in warning for warning in record["warnings"]] == [True]
    median, (result,) = reference("sample-median")[3], record["results"]
    u, expanded = 0.76 / 6 * median["sd"], 0.76 / 6 * median["U_0.99"]
    expected = {
        "method": "n-2",
        "value": pytest.approx(59.385),
        "standard_uncertainty": pytest.approx(u),
        "expanded_uncertainty": pytest.approx(expanded),
        "coverage_factor": pytest.approx(expanded / u),
        "interval": pytest.approx([59.385 - expanded, 59.385 + expanded]),
        "reference": "exact",
        "delta_standard": pytest.approx(100 * (median["sd"] / PIVOT[6]["sd"] - 1)),
        "delta_expanded": pytest.approx(100 * (median["U_0.99"] / PIVOT[6]["U_0.99"] - 1)),
    }
    assert {key: result[key] for key in expected} == expected


def test_two_readings_give_an_interval_and_an_infinite_u(command, file, tmp_path):
    path = file("1.5\n2.5\n")
    exact = strict_json(command("evaluate", path, *QUICK, "--json", "--out", tmp_path).out)[
        "results"
    ][0]
    assert (exact["standard_uncertainty"], exact["expanded_uncertainty"]) == (
        None,
        pytest.approx(5),
    )
    assert "u is infinite" in command("evaluate", path, "--method", "exact").words


def test_digits_beyond_a_double_reach_the_output(command, file, tmp_path):
    path = file(
        "\n".join(f"429228004229{x}" for x in ("873.21", "873.05", "872.98", "873.12", "873.30"))
    )
    assert "429228004229873.12 ± 0.16" in command("evaluate", path, *QUICK, "--out", tmp_path).words
    record = strict_json((tmp_path / "results.json").read_text())
    assert record["mean_absolute_deviation"] == pytest.approx(0.096)


def test_groups_are_evaluated_apart_and_a_bad_one_is_reported(command, file, tmp_path):
    lines = [f"a,{x}" for x in IODINE] + [f"b,{2 * x:.2f}" for x in IODINE] + ["c,1.5"]
    path = file("\n".join(["batch,value", *lines]))
    run = command(
        "evaluate", path, "--by", "batch", "--method", "exact", "--json", "--out", tmp_path
    )
    record = strict_json(run.out)
    assert [group["results"][0]["value"] for group in record["groups"]] == pytest.approx(
        [59.385, 118.77]
    )
    assert "Group c: One value" in run.err
    assert "Group b" in (tmp_path / "report.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", [], "no numbers"),
        ("5.5\n", [], "two readings"),
        ("7\n7\n7\n7\n", [], "resolution"),
        ("1.5\nNaN\n3.5\n", [], "NaN"),
        ("1.5\ninf\n3.5\n", [], "inf"),
        ("value\n1.5\nabc\n3.5\n", [], "abc"),
        (None, ["-p", "95"], "write 0.95"),
        (None, ["-p", "0"], "between 0 and 1"),
        (None, ["-p", "nan"], "between 0 and 1"),
        (None, ["-p", "high"], "-p"),
        (None, ["--method", "exakt"], "did you mean 'exact'"),
        (None, ["--seed", "-1"], "seed"),
        (None, ["--trials", "1e12"], "trials"),
        (None, ["--prior-mu", "os.system('x')"], "prior"),
        (None, ["--option", "a=1"], "option 'a'"),
        (None, ["--frobnicate"], "--frobnicate"),
    ],
)
def test_bad_input_gets_one_sentence_and_status_2(command, file, text, options, cause):
    run = command("evaluate", READINGS if text is None else file(text), *options)
    assert (run.status, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert cause in run.err


def test_the_table_in_each_form(command):
    arguments = "table", "--n", "3,10000", "-p", 0.9973
    from_csv = list(csv.DictReader(command(*arguments, "--csv").out.splitlines()))
    from_json = strict_json(command(*arguments, "--format", "json").out)["rows"]
    expected = pytest.approx([PIVOT[3]["U_0.9973"], PIVOT[10000]["U_0.9973"]], rel=1e-9)
    assert [float(row["expanded_uncertainty"]) for row in from_csv] == expected
    assert [row["expanded_uncertainty"] for row in from_json] == expected
    assert "3 ∞ 13.6450" in command(*arguments).words


def test_an_analytic_command_reads_a_pipe_and_imports_nothing_heavy():
    arguments = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "bayes_laplace",
        "evaluate",
        "-",
        "--method",
        "exact",
    ]
    run = subprocess.run(arguments, input=READINGS.read_bytes(), capture_output=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.decode().splitlines()}
    assert "numpy" in imported
    assert not imported & {"pymc", "arviz", "matplotlib", "pandas", "scipy.stats"}
    assert "59.385(83)" in run.stdout.decode()
