"""Laboratories without a verdict are named, with the reason and a remedy."""

import bayes_laplace as bl

from helpers import kinds, of_kind

FIVE = [10.0, 10.1, 10.3, 9.9, 10.2]


def test_those_whom_the_others_cannot_judge_are_named():
    x, options = [10.1, 10.1, 10.1, 10.2, 10.3, 15], {"leave_one_out": True, "scores": True}
    found = bl.reference_values(x, [0.1] * 6, ["median", "mean"], labels=list("ABCDEF"), **options)
    assert "Not judged by U(d): D, E, F." in " ".join(repr(found).split())
    (warning,) = of_kind(found, "no-verdict")
    assert warning["figures"] == {
        "laboratories": ["D", "E", "F"],
        "cause": "no-u-of-others",
        "able_to_judge": ["mean"],
    }
    assert all(part in warning["text"] for part in ("MAD is zero", "--reference mean."))


def test_a_reference_without_uncertainty_points_to_one_that_has_it():
    found = bl.reference_values(FIVE, [0.1] * 5, ["weighted-sign", "knapp-hartung"])
    (warning,) = of_kind(found, "no-verdict")
    assert found.stated.method == "weighted-sign"
    assert warning["figures"] == {
        "laboratories": list("12345"),
        "cause": "no-u",
        "able_to_judge": ["knapp-hartung"],
    }
    assert all(part in warning["text"] for part in ("No laboratory was judged", "at least 6"))
    assert "no-verdict" not in kinds(bl.reference_values(FIVE, [0.1] * 5, "mean"))


def test_a_method_without_covariances_says_so():
    def own(x, u, p):
        return {"value": x.mean(), "standard_uncertainty": 0.1, "expanded_uncertainty": 0.2}

    (warning,) = of_kind(bl.reference_values(FIVE, [0.1] * 5, own), "no-verdict")
    assert warning["figures"]["cause"] == "no-covariances"
