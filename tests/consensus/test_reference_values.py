import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

import bayes_laplace as bl

from helpers import Z, of_kind, strict_json

X, U = np.array([10.0, 10.6, 9.1, 11.9, 10.2]), np.array([0.2, 0.5, 0.4, 0.3, 1.0])
ANALYTIC = ["median", "weighted-median", "mean", "weighted-mean", "dersimonian-laird"]


def test_weighted_mean_and_dersimonian_laird_in_fractions():
    x, v = [Fraction(str(value)) for value in X], [Fraction(str(u)) ** 2 for u in U]

    def pool(variances):
        total = sum(1 / each for each in variances)
        return sum(a / b for a, b in zip(x, variances, strict=True)) / total, total

    mean, total = pool(v)
    chi_squared = sum((a - mean) ** 2 / b for a, b in zip(x, v, strict=True))
    between = (chi_squared - 4) / (total - sum(1 / each**2 for each in v) / total)
    value, precision = pool([each + between for each in v])
    fixed, random = bl.reference_values(X, U, ["weighted-mean", "dersimonian-laird"])
    assert (fixed.value, fixed.standard_uncertainty) == pytest.approx((float(mean), total**-0.5))
    assert fixed.details["birge_ratio"] == pytest.approx(math.sqrt(chi_squared / 4))
    assert fixed.details["p_value"] == pytest.approx(stats.chi2.sf(float(chi_squared), 4))
    assert (random.value, random.standard_uncertainty) == pytest.approx(
        (float(value), precision**-0.5)
    )
    assert random.details["tau"] == pytest.approx(math.sqrt(between))


def test_the_monte_carlo_median_of_three_matches_its_exact_distribution():
    def cdf(t):
        a, b, c = stats.norm.cdf(t, X[:3], U[:3])
        return a * b + a * c + b * c - 2 * a * b * c

    (found,) = bl.reference_values(X[:3], U[:3], "monte-carlo-median", rng=0)
    mean = 5 + integrate.quad(lambda t: 1 - cdf(t), 5, 15)[0]
    assert abs(found.value - mean) < Z * found.monte_carlo_errors["value"]
    assert [cdf(end) for end in found.interval] == pytest.approx(
        [0.025, 0.975], abs=Z * math.sqrt(0.025 / 1e5)
    )


def test_the_weighted_means_equivalence_is_coxs_procedure_a():
    found = bl.reference_values(X, U, "weighted-mean", labels=list("ABCDE"), exclude="D")
    variance = 1 / np.sum(np.delete(U, 3) ** -2.0)
    expected = np.sqrt(U**2 + variance * np.array([-1, -1, -1, 1, -1]))
    degrees = found.degrees_of_equivalence()
    assert [d["expanded_uncertainty"] for d in degrees] == pytest.approx(1.959964 * expected)
    assert [d["consistent"] for d in degrees] == [True, True, False, False, True]
    pair = found.bilateral_degrees_of_equivalence()[0]
    assert (pair["difference"], pair["standard_uncertainty"]) == pytest.approx(
        (-0.6, math.hypot(0.2, 0.5))
    )


def test_the_monte_carlo_medians_equivalence_matches_plain_simulation():
    draws = np.random.default_rng(1).normal(X, U, (100_000, 5))
    differences = draws - np.median(draws, axis=1)[:, None]
    squares = (differences - differences.mean(axis=0)) ** 2
    degrees = bl.reference_values(X, U, "monte-carlo-median", rng=2).degrees_of_equivalence()
    found = np.array([degree["standard_uncertainty"] for degree in degrees])
    assert (np.abs(found**2 - squares.mean(axis=0)) < Z * math.sqrt(2) * stats.sem(squares)).all()


@pytest.mark.parametrize("method", ["median", "weighted-median"])
def test_the_correlation_with_a_median_matches_simulation(method):
    rng = np.random.default_rng(3)
    u = np.r_[0.6, np.linspace(0.7, 1.4, 40)]
    draws = rng.normal(0, u, (20_000, 41))
    weights = np.broadcast_to(u**-2 if method == "weighted-median" else 1.0, draws.shape)
    medians = np.quantile(draws, 0.5, axis=1, weights=weights, method="inverted_cdf")
    simulated = np.corrcoef(draws[:, 0], medians)[0, 1]
    found = bl.reference_values(draws[0], u, method)
    own, difference = found.stated.standard_uncertainty, found.degrees_of_equivalence()[0]
    implied = (0.36 + own**2 - difference["standard_uncertainty"] ** 2) / (1.2 * own)
    # The formula is for large n, and is allowed a tenth of itself at n = 41.
    assert abs(implied - simulated) < Z / math.sqrt(20_000) + 0.1 * implied


def test_values_alone_get_the_methods_that_need_no_uncertainties():
    found = bl.reference_values(X)
    assert [result.method for result in found] == ["median", "mean", "algorithm-a"]
    expected = X.std(ddof=1) * math.sqrt(1 - 1 / 5)
    assert found.degrees_of_equivalence("mean")[0]["standard_uncertainty"] == pytest.approx(
        expected
    )
    assert (
        "needs"
        in bl.reference_values(X, None, ["median", "weighted-mean"])["weighted-mean"].unavailable
    )


@pytest.mark.parametrize(
    ("constant", "factor"), [(1.9, 1.9), ("1.858", 1.858), ("sqrt(3.5)", 3.5**0.5)]
)
def test_the_constant_is_selectable_and_shown(constant, factor):
    result = bl.reference_values(X, muller_constant=constant).stated
    assert result.standard_uncertainty == pytest.approx(factor * 0.4 / 2)
    assert f"C = {factor:.4g}" in result.notes[0]


def test_a_dominant_laboratory_is_named():
    found = bl.reference_values(X, [1, 1, 0.1, 1, 1], ANALYTIC, labels=list("ABCDE"))
    (warning,) = of_kind(found, "dominant-weight")
    assert warning["figures"] == {"laboratory": "C", "share": pytest.approx(100 / 104)}
    assert "MAD is zero" in found["weighted-median"].unavailable
    assert "9.1" in repr(
        bl.reference_values(X, [1, 1, 0.1, 1, 1], ANALYTIC, reference="weighted-median")
    )


def test_a_laboratory_left_out_is_still_judged(command, file):
    path = file(
        "NICOB version=1.3\nlablabels=A, -B, C, D\nmean=100, 150, 102, 99\nse=1, 2, 1, 1\ndf=\n",
        "c.ncb",
    )
    record = strict_json(
        command("consensus", path, "--method", "median", "--tolerance", "2%", "--json").out
    )
    (result,) = record["results"]
    assert (record["n"], result["value"], record["tolerance"]) == (3, 100, 2)
    degrees = result["degrees_of_equivalence"]
    assert [d["within_tolerance"] for d in degrees] == [True, False, True, True]
    assert (degrees[1]["laboratory"], degrees[1]["difference"]) == ("B", 50)
    assert degrees[1]["standard_uncertainty"] == pytest.approx(math.hypot(2, 1.9 / math.sqrt(2)))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("lab,value,u\nA,1.5,0.1\nB,2.5,0\n", [], "3"),
        ("lab,value,U\nA,1.5,0.1\nB,2.5,0.2\n", [], "--k"),
        ("lab,value\nA,1.5\nB,2.5\n", ["--exclude", "A"], "at least two"),
        ("lab,value\nA,1.5\nB,2.5\n", ["--exclude", "Z"], "no laboratory 'Z'"),
        ("lab,value\nA,1.5\nB,2.5\n", ["--method", "weighted-mean"], "uncertainties"),
        ("lab,value\nA,1.5\nB,2.5\n", ["--tolerance", "wide"], "tolerance"),
    ],
)
def test_bad_comparisons(command, file, text, options, cause):
    run = command("consensus", file(text), *options)
    assert run.status == 2
    assert cause in run.err


def test_values_alone_are_judged_by_the_mean_at_the_stated_rate():
    draws = np.random.default_rng(0).normal(size=(2000, 5))
    found = (
        bl.reference_values(x, None, "mean", exclude="5").degrees_of_equivalence() for x in draws
    )
    passed = np.mean([[degrees[i]["consistent"] for i in (0, 4)] for degrees in found], axis=0)
    assert passed == pytest.approx([0.95, 0.95], abs=Z * math.sqrt(0.05 * 0.95 / 2000))
