"""Against values that were computed apart from this package, good to 1e-7 of u."""

import numpy as np
import pytest

import bayes_laplace as bl

from helpers import EXAMPLES, Z, assert_matches, reference_text, strict_json

ROWS = reference_text("laboratory")


def figures(result):
    return result.value, result.standard_uncertainty, *result.interval


def coarse(row, method):
    step = float(row["setting"].split()[-1]) if row["setting"] else None
    return bl.evaluate(row["readings"].split(), method, censored=True, resolution=step, rng=1)


def computed(row):
    x, (method, _, rest) = row["readings"].split(), row["setting"].partition("; ")
    match row["case"]:
        case "censored" | "rounded":
            return figures(coarse(row, "quadrature"))
        case "next reading":
            return bl.posterior(x).predictive.interval(0.95)
        case "tolerance limits":
            return bl.posterior(x).tolerance_limits(content=0.9, p=0.95)
        case "difference":
            return figures(bl.difference(x, rest.split()[1:], [method])[method])
        case "type B":
            return figures(bl.evaluate(x, method, type_b={"b": rest}))
    return bl.evaluate(x, row["case"]).interval


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["case"])
def test_every_row(row):
    expected = [float(row[key]) for key in ("value", "u", "low95", "high95") if row[key]]
    u = float(row["u"] or (expected[-1] - expected[-2]) / 4)
    assert computed(row) == pytest.approx(expected, rel=0, abs=1e-7 * u)


@pytest.mark.parametrize("row", ROWS[:3], ids=lambda row: row["case"])
@pytest.mark.slow
def test_pymc_takes_censored_and_rounded_readings(row):
    result = coarse(row, "pymc")
    assert_matches(result, float(row["value"]), float(row["u"]))
    assert result.reference == "quadrature"


def test_pymc_takes_a_difference():
    (row,) = (row for row in ROWS if row["case"] == "difference")
    found = bl.difference(row["readings"].split(), row["setting"].split()[2:], rng=1)
    assert [r.method for r in found] == ["posterior", "exact", "n-2", "pymc", "welch"]
    result, errors = found["pymc"], found["pymc"].monte_carlo_errors
    assert abs(result.value - float(row["value"])) < Z * errors["value"]
    ends = float(row["low95"]), float(row["high95"])
    # The error comes from 20 batches, and Student's t on 19 reaches 6 as the normal reaches Z.
    assert result.interval == pytest.approx(ends, rel=0, abs=6.2 * errors["interval"])


def test_no_method_takes_a_limit_for_a_reading(command, tmp_path):
    record = strict_json(
        command(
            "evaluate", EXAMPLES / "detection-limit.csv", "--censored", "--json", "--out", tmp_path
        ).out
    )
    refused = {r["method"] for r in record["results"] if "cannot take" in (r["unavailable"] or "")}
    assert {r["method"] for r in record["results"]} - refused == {"quadrature", "pymc"}
    assert (record["stated"], record["median"]) == ("quadrature", None)
    assert "Censored: 3 below a limit" in (tmp_path / "report.md").read_text("utf-8")
    with pytest.raises(bl.NoAnswerError, match="cannot take censored"):
        bl.evaluate(["1", "2", "<3"], np.median, censored=True)
    with pytest.raises(bl.NoAnswerError, match="intervals of the resolution"):
        bl.evaluate([1, 2, 3], resolution=1)
