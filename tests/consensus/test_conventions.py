"""The kinds of degree of equivalence: left out, predictive and bilateral."""

import math

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import PCB_CSV, PCB_U, PCB_X, Z, strict_json

X, U = PCB_X, PCB_U
TAU, OF_LAIRD = 1.711415401, 0.7449979097  # from metafor


def column(records, key):
    return np.array([each[key] for each in records])


@pytest.mark.parametrize("method", ["median", "paule-mandel", "algorithm-a", "monte-carlo-median"])
def test_leaving_one_out_is_excluding_each_in_turn(method):
    options = {"methods": method, "rng": 3, "trials": 1000, "tolerance": 1}
    found = bl.reference_values(X, U, leave_one_out=True, exclude="2", **options)
    assert found.stated.value == bl.reference_values(X, U, exclude="2", **options).stated.value
    for row, degree in enumerate(found.degrees_of_equivalence()):
        alone = bl.reference_values(X, U, exclude=["2", row + 1], **options)
        assert degree == alone.degrees_of_equivalence()[row]


def test_leaving_one_out_of_a_weighted_mean_keeps_d_over_its_u():
    whole, others = (
        bl.reference_values(X, U, "weighted-mean", leave_one_out=each).degrees_of_equivalence()
        for each in (False, True)
    )
    share = U**-2 / (U**-2).sum()
    for key in ("difference", "expanded_uncertainty"):
        assert column(others, key) * (1 - share) == pytest.approx(column(whole, key))


def test_a_refit_without_an_answer_leaves_a_gap(tmp_path):
    def needs_the_largest(x, u):
        return {"value": x[x > 35][0], "standard_uncertainty": 1, "covariances": 0}

    found = bl.reference_values(
        X, U, needs_the_largest, leave_one_out=True, tolerance=1, scores=True
    )
    last = found.to_dict()["results"][0]["degrees_of_equivalence"][-1]
    assert (last["difference"], last["consistent"], last["within_tolerance"]) == (None,) * 3
    found.write(tmp_path)


def test_predictive_degrees_add_the_reference_and_put_tau_into_pairs():
    found = bl.reference_values(X, U, "dersimonian-laird", equivalence="predictive")
    standards = column(found.degrees_of_equivalence(), "standard_uncertainty")
    assert standards == pytest.approx(np.sqrt(U**2 + TAU**2 + OF_LAIRD**2))
    pair = found.bilateral_degrees_of_equivalence()[0]
    assert pair["standard_uncertainty"] == pytest.approx(math.hypot(U[0], U[1], TAU, TAU))


@pytest.mark.slow
def test_the_hierarchical_prediction_holds_p_of_new_results():
    freedom = [None, None, None, 2, None, None]
    options = {"degrees_of_freedom": freedom, "exclude": "2", "draws": 2000, "rng": 0}
    found = bl.reference_values(X, U, "hierarchical-laplace", equivalence="predictive", **options)
    draws = {k: v.reshape(8000, -1) for k, v in found.stated.fit.draws.items()}
    sigma, rng = np.insert(draws["sigma"], 1, U[1], axis=1), np.random.default_rng(1)
    # A Laplace effect is a normal one with an exponential variance.
    spreads = np.sqrt(sigma**2 + draws["tau"] ** 2 * rng.exponential(size=(10, 8000, 6)))
    shift = draws["mu"] - found.stated.value
    half = column(found.degrees_of_equivalence(), "expanded_uncertainty")
    held = stats.norm.cdf(half, shift, spreads) - stats.norm.cdf(-half, shift, spreads)
    error = Z * math.sqrt(2 * 0.05 * 0.95 / 80_000)
    assert held.mean(axis=(0, 1)) == pytest.approx([0.95] * 6, abs=error)
    pair = found.bilateral_degrees_of_equivalence()[2]["expanded_uncertainty"]
    held = 2 * stats.norm.cdf(pair / np.hypot(spreads[..., 0], spreads[..., 3])) - 1
    assert held.mean() == pytest.approx(0.95, abs=error)


@pytest.mark.slow
def test_everything_is_in_the_report_and_is_drawn_again(command, file, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    options = "--leave-one-out", "--equivalence=predictive", "--scores", "--comparisons=100"
    run = command("consensus", file(PCB_CSV), "--method=paule-mandel", *options, "--out", first)
    assert "paule-mandel of the others, with predictive U(d)" in run.words
    assert command("report", first, "--out", second).status == 0
    for name in ("report.html", "scores.csv", "suitability.csv", "bilateral.csv"):
        assert (first / name).read_bytes() == (second / name).read_bytes()


@pytest.mark.slow
def test_many_pairs_are_given_only_to_those_who_ask(command, file, tmp_path):
    path = file("value,u\n" + "".join(f"{i * i}.5,1\n" for i in range(101)))
    base, out = ["consensus", path, "--method", "mean"], tmp_path / "out"
    assert len(strict_json(command(*base, "--json").out)["bilateral"]) == 5050
    assert strict_json(command(*base, "--json", "--no-bilateral").out)["bilateral"] is None
    command(*base, "--out", out, "--bilateral")
    assert len((out / "bilateral.csv").read_text().splitlines()) == 5051
    assert len((out / "report.md").read_text("utf-8").splitlines()) < 300
    command(*base, "--out", out)
    assert not (out / "bilateral.csv").exists()
    assert "--bilateral" in (out / "report.md").read_text("utf-8")
    found = bl.reference_values(range(101), None, "mean")
    assert (
        len(found.bilateral_degrees_of_equivalence()) == len(found.to_dict()["bilateral"]) == 5050
    )


@pytest.mark.slow
def test_a_study_measures_every_kind_of_degree():
    table = {"name": "c", "methods": ["mean", "weighted-mean"], "uncertainty_range": 1}
    table |= {"conventions": True, "leave_one_out": True}
    study = bl.Study(sizes=[4], data_sets=1000, seed=0, consensus=[table])
    rows = bl.validate(study, workers=1).to_dataframe().query("method == 'weighted-mean'")
    expected = dict.fromkeys(["equivalence", "bilateral", "predictive_bilateral", "left_out"], 0.95)
    expected["predictive"] = 2 * stats.norm.cdf(1.959964 * math.sqrt(5 / 3)) - 1
    for quantity, share in expected.items():
        (row,) = rows[rows.quantity == quantity].itertuples()
        assert abs(row.value - share) < Z * row.error


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--sigma-pt", "0"], "σ_pt is a positive number"),
        (["--equivalence", "nist"], "correlated, predictive"),
        (["--comparisons", "0"], "simulated comparisons"),
        (["--bilateral"], "--out"),
        (["--leave-one-out", *(f"--exclude={i}" for i in "1234")], "at least three"),
    ],
)
def test_refusals(command, file, options, cause):
    run = command("consensus", file(PCB_CSV), "--method", "mean", *options)
    assert (run.status, cause in run.words) == (2, True)
