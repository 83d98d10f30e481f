"""The scores of a proficiency test."""

import math

import pytest

import bayes_laplace as bl

from helpers import PCB_X, kinds, read_laboratories, strict_json

S_STAR = 1.677795057  # from metRology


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
    assert "uncertain-assigned-value" in kinds(record)
    same = bl.reference_values(
        [10, 10.4, 10], [0.1, 0.2, 0.1], "weighted-mean", exclude="2", coverage_factors=[None, 3, 2]
    )
    assert same.scores(0.2)["scores"][1]["en"] == pytest.approx(b["en"])


def test_the_robust_sigma_is_algorithm_as():
    found = bl.reference_values(PCB_X, None, "algorithm-a").scores()
    assert [each["z"] for each in found["scores"]] == pytest.approx((PCB_X - PCB_X.mean()) / S_STAR)
    tied = bl.reference_values([5, 5, 5, 6], None, "mean", scores=True)
    assert "no robust σ_pt" in repr(tied)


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
def test_k_of_one_is_a_laboratorys_own_unless_it_declares_u(file, header, row, k, own):
    rows = [f"{lab},{row.format(x)}" for lab, x in zip("ABCD", [10, 10, 10, 10.4], strict=True)]
    path = file("\n".join([f"lab,{header}", *rows]))
    found = bl.reference_values(read_laboratories(path, k=k), methods="weighted-mean")
    assert found.scores(1)["scores"][3]["en"] == pytest.approx(0.3 / math.hypot(own, 2 * 0.05))


def test_en_takes_u_as_written_where_one_k_is_one(file):
    table = "lab,value,U,k\nA,10,0.002,2\nB,10,0.002,2\nC,10.001,0.002,2\nD,10.15,0.1,1\n"
    path = file(table)
    found = bl.reference_values(read_laboratories(path), methods="weighted-mean")
    last = found.scores(1)["scores"][3]
    assert last["en"] == pytest.approx(0.14966 / math.hypot(0.1, 0.00115), abs=1e-3)
    assert last["en_signal"] == "action"
