"""Leaving one out, predictive degrees of equivalence, scores, suitability and large tables."""

import math

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import Z, strict_json

# CCQM-K25, PCB 28 (Schantz and Wise 2004). metafor gives τ and u; metRology gives s*.
X = np.array([34.3, 32.9, 34.53, 32.42, 31.9, 35.8])
U = np.array([1.03, 0.69, 0.83, 0.29, 0.4, 0.38])
TAU, OF_LAIRD, S_STAR = 1.711415401, 0.7449979097, 1.677795057
TABLE = "value,u\n" + "".join(f"{x},{u}\n" for x, u in zip(X, U, strict=True))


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


def test_scores_by_hand(command, file):
    path = file("lab,value,U,k\nA,10.0,0.2,2\nB,10.4,0.6,3\nC,9.4,0.2,2\nD,10.5,,\nE,10.0,0.2,2\n")
    left_out = [word for label in "BCD" for word in ("--exclude", label)]
    run = command("consensus", path, "--method=weighted-mean", *left_out, "--sigma-pt=2%", "--json")
    record = strict_json(run.out)
    _, b, c, d, _ = record["proficiency"]["scores"]
    assert [b[key] for key in ("z", "z_prime", "zeta", "en")] == pytest.approx(
        [2, 0.4 / 0.045**0.5, 0.4 / 0.045**0.5, 0.4 / 0.38**0.5]
    )
    assert [each["z_signal"] for each in (b, c, d)] == ["acceptable", "action", "warning"]
    assert [each["en_signal"] for each in (b, c, d)] == ["acceptable", "action", None]
    assert "judge by z′" in " ".join(record["warnings"])
    same = bl.reference_values(
        [10, 10.4, 10], [0.1, 0.2, 0.1], "weighted-mean", exclude="2", coverage_factors=[None, 3, 2]
    )
    assert same.scores(0.2)["scores"][1]["en"] == pytest.approx(b["en"])


def test_the_robust_sigma_is_algorithm_as():
    found = bl.reference_values(X, None, "algorithm-a").scores()
    assert column(found["scores"], "z") == pytest.approx((X - X.mean()) / S_STAR)
    tied = bl.reference_values([5, 5, 5, 6], None, "mean", scores=True)
    assert "no robust σ_pt" in repr(tied)


def test_suitability_matches_theory_and_changes_nothing():
    methods, count = ["weighted-mean", "weighted-sign"], 1500
    found = bl.reference_values(X, U, methods, suitability=count, rng=0)
    record, plain = found.to_dict(), bl.reference_values(X, U, methods, rng=0).to_dict()
    assert {**record, "suitability": None} == plain
    w, rng = U**-2 / (U**-2).sum(), np.random.default_rng(1)
    half, shape = 1.959964 * (U**-2).sum() ** -0.5, (100_000, 6)
    variances = {  # of each result, given which are outliers and what their true u are
        "consistent": U**2,
        "effects": U**2 + 1.405184875**2,  # metafor's Paule-Mandel τ
        "outliers": U**2 + (rng.random(shape) < 0.1) * (10 * np.median(U)) ** 2,
        "misreported u": (U * rng.lognormal(0, math.log(2), shape)) ** 2,
    }
    for row in record["suitability"]["rows"]:
        expected = 1 - 2 / 2**6
        if row["method"] == "weighted-mean":
            spread = np.sqrt(variances[row["scenario"]] @ w**2)
            expected = np.mean(2 * stats.norm.cdf(half / spread) - 1)
            assert row["length"] == pytest.approx(2 * half)
        assert abs(row["coverage"] - expected) < Z * math.sqrt(expected * (1 - expected) / count)
    assert record["suitability"]["covering"] == ["weighted-sign"]
    assert "weighted-mean falls short in: effects, outliers" in " ".join(repr(found).split())


def test_suitability_without_uncertainties_or_answers():
    found = bl.reference_values(X, None, ["mean", "weighted-mean"], rng=0).suitability(100)
    assert [row["scenario"] for row in found["rows"]] == ["consistent", "outliers"]
    assert found["not_simulated"] == ["weighted-mean"]
    few = bl.reference_values(X[:4], U[:4], ["mean", "weighted-sign"], rng=0).suitability(100)
    assert few["rows"][1]["verdict"] == "unanswered"


def test_everything_is_in_the_report_and_is_drawn_again(command, file, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    options = "--leave-one-out", "--equivalence=predictive", "--scores", "--comparisons=100"
    run = command("consensus", file(TABLE), "--method=paule-mandel", *options, "--out", first)
    assert "paule-mandel of the others, with predictive U(d)" in run.words
    assert command("report", first, "--out", second).status == 0
    for name in ("report.html", "scores.csv", "suitability.csv", "bilateral.csv"):
        assert (first / name).read_bytes() == (second / name).read_bytes()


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
    run = command("consensus", file(TABLE), "--method", "mean", *options)
    assert (run.status, cause in run.words) == (2, True)
