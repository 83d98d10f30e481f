"""JCGM 100, H.2. The figures by means are those of GTC 1.5.2."""

import numpy as np
import pytest
from uncertainties import correlated_values, correlation_matrix, umath

import bayes_laplace as bl

from helpers import laplace_sample, strict_json

H2 = """V,I,phi
5.007,0.019663,1.0456
4.994,0.019639,1.0438
5.005,0.019640,1.0468
4.99,0.019685,1.0428
4.999,0.019678,1.0433
"""
MODELS = ["V*cos(phi)/I", "V*sin(phi)/I", "V/I"]
OPTIONS = [part for model in MODELS for part in ("--model", model)]
TABLE = np.random.default_rng(1).normal([[5], [2], [1]], 0.01, size=(3, 41))
DATA = dict(zip(["V", "I", "phi"], TABLE, strict=True))


def muller(table):
    deviations = table - np.median(table, axis=1)[:, None]
    return 1.9**2 / 40 * np.median(deviations * deviations[:, None], axis=2)


@pytest.mark.slow
def test_the_gums_example(command, file, tmp_path):
    run = command("propagate", file(H2), *OPTIONS, "--json", "--out", tmp_path / "a")
    record = strict_json(run.out)
    means = [part["results"][1] for part in record["formulas"]]
    assert [r["value"] for r in means] == pytest.approx([127.7321699, 219.8465119, 254.2597019])
    assert [r["standard_uncertainty"] for r in means] == pytest.approx(
        [0.0710714074, 0.2955816774, 0.2363361301]
    )
    r = record["correlations"]["mean"]["correlation"]
    assert [r[0][1], r[0][2], r[1][2]] == pytest.approx([-0.58842978, -0.48525922, 0.99251165])
    assert command("report", tmp_path / "a", "--out", tmp_path / "b").status == 0
    for name in ("report.html", "correlations.csv"):
        assert "-0.5884" in (tmp_path / "b" / name).read_text("utf-8")
    assert "-0.5884" in command("propagate", file(H2), *OPTIONS).out


def test_correlations_by_medians_and_row_by_row():
    found = bl.propagate(DATA, MODELS)
    v, i, phi = correlated_values(np.median(TABLE, axis=1), muller(TABLE))
    expected = correlation_matrix([v * umath.cos(phi) / i, v * umath.sin(phi) / i, v / i])
    assert found.result_covariances["median"].correlation == pytest.approx(expected)
    outputs, inputs = found.to_uncertainties()
    assert correlation_matrix(outputs) == pytest.approx(expected)
    assert (outputs[2] - inputs["V"] / inputs["I"]).s == pytest.approx(0, abs=1e-12)
    v, i, phi = TABLE
    rows = np.array([v * np.cos(phi) / i, v * np.sin(phi) / i, v / i])
    assert found.result_covariances["row-by-row"].matrix == pytest.approx(muller(rows))


def test_each_result_is_what_its_formula_gives_alone():
    found = bl.propagate(DATA, MODELS)
    for i, model in enumerate(MODELS):
        assert found[i].to_dict() == found[model].to_dict() == bl.propagate(DATA, model).to_dict()


def test_all_results_rest_on_one_repair():
    columns = np.loadtxt(H2.splitlines(), delimiter=",", skiprows=1).T
    found = bl.propagate(dict(zip(DATA, columns, strict=True)), MODELS, repair=True)
    results = found.result_covariances["median"]
    assert (results.repaired, results.positive_semidefinite) == (True, True)
    assert results.standard_uncertainties == pytest.approx(
        [part["median"].standard_uncertainty for part in found]
    )


def test_a_formula_with_no_answer_leaves_the_others(tmp_path):
    found = bl.propagate(DATA, ["log(-V)", "V", "2*V"])
    assert [part.stated and part.stated.method for part in found] == [None, "median", "median"]
    assert found.to_dict()["correlations"]["mean"]["correlation"][1] == [
        None,
        pytest.approx(1),
        pytest.approx(1),
    ]
    found.write(tmp_path)


def test_the_same_formula_twice_is_one(command, file):
    run = command("propagate", file(H2), "--model", "V/I", "--model", "V / I", "--json")
    assert strict_json(run.out)["kind"] == "propagate"


@pytest.mark.parametrize("n", [6, 7, 10])
def test_proportional_results_have_a_correlation_of_one(n):
    found = bl.propagate({"x": 9 + laplace_sample(n)}, ["x", "2*x", "-0.3*x"])
    for way, results in found.result_covariances.items():
        assert (results.correlation == np.outer([1, 1, -1], [1, 1, -1])).all()
        own = [part[way].standard_uncertainty for part in found]
        assert results.standard_uncertainties == pytest.approx(own)
