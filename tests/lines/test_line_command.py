"""`bayes-laplace line`, on files as people write them."""

import pytest

from helpers import EXAMPLES, ROOT, strict_json

# The second line of the reference table, whose value at t = 2 and slope are below.
X = [1.02, 0.97, 1.11, 1.52, 1.16, 1.19]
T = [0, 0, 1, 3, 3, 7]
VALUE_AT_2 = 1.12329673
SLOPE = 0.0380422155


def table(head, row):
    return "\n".join([head, *(row(x, t) for x, t in zip(X, T, strict=True))]) + "\n"


@pytest.fixture
def line(command, file):
    def run(content, *options):
        return command("line", file(content), "--method", "posterior", "--json", *options)

    return run


@pytest.mark.parametrize(
    ("content", "options", "unit"),
    [
        (table("t,x", lambda x, t: f"{t},{x}"), ["--at", 2], None),
        (table("x,y", lambda x, t: f"{t},{x}"), ["--at", 2], None),
        (table("load (kg),reading (mm)", lambda x, t: f"{t},{x}"), ["--at", 2], "mm per kg"),
        (table("a,b", lambda x, t: f"{x},{t}"), ["--covariate", "b", "--at", 2], None),
        (table("year,R", lambda x, t: f"{2010 + t}.05,{x}"), ["--at", 2012.05], None),
        (
            table("Datum;U (V)", lambda x, t: f"{t + 1:02}.03.2024;" + str(x).replace(".", ",")),
            ["--at", "3.3.2024"],
            "V per day",
        ),
        (
            table("date,R", lambda x, t: f"3/{t + 1}/2024,{x}"),
            ["--at", "3/3/2024", "--date-order", "MDY"],
            "per day",
        ),
        (table("date,R", lambda x, t: f"2024030{t + 1},{x}"), ["--at", 20240303], "per day"),
        (table("time,R", lambda x, t: f"10:0{t}:00,{x}"), ["--at", "10:02"], "per min"),
        (
            table(
                "date,time,R", lambda x, t: f"2024-03-0{(22 + t) // 24 + 1},{(22 + t) % 24}:00,{x}"
            ),
            ["--at", "2024-03-02 00:00"],
            "per h",
        ),
        (
            table("day,month,year,R", lambda x, t: f"{t + 1},3,2024,{x}"),
            ["--at", "2024-03-03"],
            "per day",
        ),
        (
            "".join(f"2 {t + 11} 80 {x}\n" for x, t in zip(X, T, strict=True)),
            ["--column=4", "--covariate=1", "--covariate=2", "--covariate=3", "--at=1980-02-13"],
            "per day",
        ),
        (table("t,x", lambda x, t: f"{t},{x}") + "8,\n,5.0\n9,NA\n", ["--at", 2], None),
        (
            table("t,x,ok", lambda x, t: f"{t},{x},yes") + "8,9.0,no\n",
            ["--at", 2, "--include", "ok"],
            None,
        ),
    ],
)
def test_covariates_as_people_write_them(line, content, options, unit):
    run = line(content, *options)
    assert run.status == 0, run.err
    record = strict_json(run.out)
    assert record["results"][0]["value"] == pytest.approx(VALUE_AT_2, abs=1e-7)
    assert record["slope"]["results"][0]["value"] == pytest.approx(SLOPE, abs=1e-7)
    assert record["slope"]["unit"] == unit


def test_readings_against_their_number(command, file):
    path = file("1.0\n2.5\nNA\n4.0\n5.5\n")
    assert "--in-order" in command("line", path).words
    run = command("line", path, "--in-order", "--method", "least-squares", "--json")
    # Σ(t − 3)·x/Σ(t − 3)² for t = 1, 2, 4, 5.
    assert strict_json(run.out)["slope"]["results"][0]["value"] == pytest.approx(1.05)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (table("a,b,c", lambda x, t: f"{x},{t},{x * t}"), ["--column", "a"], "'a', 'b', 'c'"),
        (table("a,b", lambda x, t: f"{x},{t}"), ["--column", "a", "--covariate", "a"], "both name"),
        (table("date,R", lambda x, t: f"3/{t + 1}/2024,{x}"), [], "--date-order"),
        (table("date,R", lambda x, t: f"2024-02-{t + 25},{x}"), [], "2024-02-32"),
        (table("t,x", lambda x, t: f"{t},{x}") + "8,<0.5\n", [], "<0.5"),
        (table("t,x", lambda x, t: f"{t},{x}"), ["--at", "2,5"], "decimal point"),
    ],
)
def test_what_a_file_leaves_open_is_refused(line, content, options, cause):
    run = line(content, *options)
    assert run.status == 2
    assert cause in run.words


def test_a_column_that_bears_on_the_readings_is_warned_of(line):
    run = line(table("t,x,exclude", lambda x, t: f"{t},{x},{'yes' if t == 7 else 'no'}"))
    assert "--include exclude" in strict_json(run.out)["warnings"][0]


@pytest.mark.slow
def test_a_report_is_drawn_again_from_its_results(command, tmp_path):
    options = ["--method", "posterior", "--type-b", "cell=Normal(0, 1e-7)"]
    assert command("line", EXAMPLES / "zener.csv", *options, "--out", tmp_path / "a").status == 0
    assert command("report", tmp_path / "a", "--out", tmp_path / "b").status == 0
    for name in ("report.md", "results.csv", "band.csv", "budget.csv", "figures/line.svg"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


def test_stored_results_are_drawn_whole(command, tmp_path):
    stored = ROOT / "tests" / "stored" / "lines" / "line.json"
    assert command("report", stored, "--out", tmp_path).status == 0
    assert "0.00228(73)" in (tmp_path / "report.md").read_text("utf-8")
    assert len(list(tmp_path.glob("figures/*.svg"))) == 3


@pytest.mark.parametrize("seconds", ["", "30"])
def test_times_in_digits_alone_are_read_under_a_head_of_time(line, seconds):
    def row(x, t):
        return f"2024010{(22 + t) // 24 + 1}{(22 + t) % 24:02}00{seconds},{x}"

    record = strict_json(line(table("time,R", row), "--at", f"202401020000{seconds}").out)
    assert record["results"][0]["value"] == pytest.approx(VALUE_AT_2, abs=1e-7)
    assert record["slope"]["results"][0]["value"] == pytest.approx(SLOPE, abs=1e-7)
    assert record["slope"]["unit"] == "per h"


@pytest.mark.parametrize(
    ("head", "kind"),
    [("date", "month"), ("Month", "month"), ("code", "number"), ("time (s)", "number")],
)
def test_months_in_digits_alone_are_read_or_warned_of(line, head, kind):
    content = table(f"{head},R", lambda x, t: f"{202311 + t if t < 2 else 202399 + t},{x}")
    record = strict_json(line(content, "--column", "R", "--covariate", 1).out)
    assert record["covariate"]["kind"] == kind
    warned = "covariate-like-times" in [each["kind"] for each in record["warning_records"]]
    assert warned == (kind == "number")
