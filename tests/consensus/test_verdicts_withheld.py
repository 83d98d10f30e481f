"""A laboratory's own k, laboratories without a verdict, and the ends of the sign interval."""

import math

import numpy as np
import pytest

import bayes_laplace as bl

from helpers import read_laboratories

FIVE = [10.0, 10.1, 10.3, 9.9, 10.2]


@pytest.mark.parametrize(
    ("header", "row", "k", "own"),
    [
        ("value,U,k", "{},0.1,1", None, 0.1),
        ("value,uncertainty,k", "{},0.1,1", None, 0.1),
        ("value,U", "{},0.1", 1, 0.1),
        ("value,U (k=1)", "{},0.1", None, 0.1),
        ("value ± U", "{} ± 0.1", 1, 0.1),
        ("value,uncertainty", "{},0.1", 1, 0.2),
        ("value,u (k=1)", "{},0.1", None, 0.2),
        ("value", "{} ± 0.1", 1, 0.2),
    ],
)
def test_k_of_one_is_a_laboratorys_own_unless_it_declares_u(tmp_path, header, row, k, own):
    rows = [f"{lab},{row.format(x)}" for lab, x in zip("ABCD", [10, 10, 10, 10.4], strict=True)]
    (path := tmp_path / "k.csv").write_text("\n".join([f"lab,{header}", *rows]), "utf-8")
    found = bl.reference_values(read_laboratories(path, k=k), methods="weighted-mean")
    assert found.scores(1)["scores"][3]["en"] == pytest.approx(0.3 / math.hypot(own, 2 * 0.05))


def test_en_takes_u_as_written_where_one_k_is_one(tmp_path):
    table = "lab,value,U,k\nA,10,0.002,2\nB,10,0.002,2\nC,10.001,0.002,2\nD,10.15,0.1,1\n"
    (path := tmp_path / "k.csv").write_text(table)
    found = bl.reference_values(read_laboratories(path), methods="weighted-mean")
    last = found.scores(1)["scores"][3]
    assert last["en"] == pytest.approx(0.14966 / math.hypot(0.1, 0.00115), abs=1e-3)
    assert last["en_signal"] == "action"


def test_those_whom_the_others_cannot_judge_are_named():
    x, options = [10.1, 10.1, 10.1, 10.2, 10.3, 15], {"leave_one_out": True, "scores": True}
    found = bl.reference_values(x, [0.1] * 6, ["median", "mean"], labels=list("ABCDEF"), **options)
    assert "Not judged by U(d): D, E, F." in " ".join(repr(found).split())
    [warning] = [text for text in found.warnings if "verdict" in text]
    assert all(part in warning for part in ("D", "E", "F", "MAD is zero", "--reference mean."))


def test_a_reference_without_uncertainty_points_to_one_that_has_it():
    found = bl.reference_values(FIVE, [0.1] * 5, ["weighted-sign", "knapp-hartung"])
    [warning] = [text for text in found.warnings if "No laboratory was judged" in text]
    assert found.stated.method == "weighted-sign"
    assert "at least 6" in warning
    assert "--reference knapp-hartung." in warning
    assert "verdict" not in " ".join(bl.reference_values(FIVE, [0.1] * 5, "mean").warnings)


def test_a_method_without_covariances_says_so():
    def own(x, u, p):
        return {"value": x.mean(), "standard_uncertainty": 0.1, "expanded_uncertainty": 0.2}

    assert "`covariances`" in " ".join(bl.reference_values(FIVE, [0.1] * 5, own).warnings)


@pytest.mark.parametrize("seed", range(3, 8))
def test_the_ends_of_the_sign_interval_are_results(seed):
    x = np.random.default_rng(seed).normal(size=41)
    found = bl.reference_values(x, [0.25] + [1] * 40, ["mean", "weighted-sign"])["weighted-sign"]
    assert {*found.interval, *found.to_dict()["interval"]} <= set(x)
