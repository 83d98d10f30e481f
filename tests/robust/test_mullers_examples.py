"""Every number printed in the three papers' worked examples, to its printed digits."""

import numpy as np
import pytest

import bayes_laplace as bl

from helpers import EXAMPLES, strict_json

X = [135, 145, 139, 142, 137, 137, 134, 144, 135, 146]
Y = [29.3, 35.2, 34.5, 32.1, 33.6, 32.3, 27.2, 36.7, 26.9, 38.3]


def printed(text):
    return pytest.approx(float(text), abs=0.5001 * 10.0 ** -len(text.partition(".")[2]))


def results(command, *arguments):
    record = strict_json(command(*arguments, "--json").out)
    by_method = {r["method"]: (r["value"], r["standard_uncertainty"]) for r in record["results"]}
    return record, by_method


def test_iodine(command):
    record, found = results(command, "consensus", EXAMPLES / "iodine-125.csv")
    assert list(found) == ["median", "mean", "algorithm-a"]
    del found["algorithm-a"]
    assert found == {
        "median": (printed("59.385"), printed("0.0467")),
        "mean": (printed("59.44"), printed("0.10")),
    }
    assert record["results"][0]["details"] == {"constant": 1.9, "mad": printed("0.055")}
    trimmed = results(command, "consensus", EXAMPLES / "iodine-125.csv", "--exclude", 6)[1]
    assert trimmed["mean"] == (printed("59.34"), printed("0.03"))


def test_weighted(command):
    names = "median", "weighted-median", "mean", "weighted-mean"
    methods = [part for name in names for part in ("--method", name)]
    record, found = results(command, "consensus", EXAMPLES / "weighted-median.csv", *methods)
    assert found == {
        "median": (printed("34.20"), printed("0.05")),
        "weighted-median": (printed("34.23"), printed("0.134")),
        "mean": (printed("34.50"), printed("0.18")),
        "weighted-mean": (printed("34.54"), printed("0.124")),
    }
    assert record["results"][1]["details"]["mad"] == printed("0.200")
    assert record["results"][3]["details"]["external_uncertainty"] == printed("0.166")
    assert found["weighted-mean"][1] ** -2 == pytest.approx(
        64.91, abs=0.015
    )  # a sum of rounded weights
    assert any("Weighting enlarges" in warning for warning in record["warnings"])


def test_the_minima_of_the_tabulated_trial_values():
    x = [35.03, 34.15, 34.15, 35.44, 35.14, 34.03, 34.23, 34.13, 34.20]
    p = [0.350, 0.096, 0.096, 0.042, 0.032, 0.096, 0.096, 0.096, 0.096]
    distances = np.abs(np.array(x) - bl.weighted_median(x, p))
    assert distances @ p == printed("0.40698")
    assert np.abs(distances - bl.mad(x, p)) @ p == printed("0.34330")


def test_heights_and_weights(command):
    arguments = "--model", "x + y", "--muller-constant", "sqrt3.5"
    record, found = results(command, "propagate", EXAMPLES / "heights-and-weights.csv", *arguments)
    medians, means = record["medians"], record["means"]
    assert medians["values"] + means["values"] == list(
        map(printed, ["138", "32.95", "139.4", "32.61"])
    )
    assert (bl.mad(X), bl.mad(Y), bl.mac(X, Y)) == tuple(map(printed, ["3.5", "2.95", "13.35"]))
    assert np.ravel(medians["covariance"]).tolist() == list(
        map(printed, ["4.76", "5.19", "5.19", "3.38"])
    )
    assert np.ravel(means["covariance"]).tolist() == list(
        map(printed, ["2.03", "1.51", "1.51", "1.48"])
    )
    assert (medians["correlation"][0][1], means["correlation"][0][1]) == (
        printed("1.29"),
        printed("0.87"),
    )
    assert found["row-by-row"][0] == printed("172.05")
    assert record["results"][2]["details"]["mad"] == printed("7.95")
    assert found["row-by-row"][1] ** 2 == printed("25")
    assert "beyond ±1" in record["warnings"][0]
