"""A comparison's warnings say what they are about, and which methods they concern."""

import numpy as np
import pytest

import bayes_laplace as bl

from helpers import PCB_U, PCB_X, kinds, of_kind, strict_json

SEVEN = ["median", "mean", "weighted-mean", "dersimonian-laird", "knapp-hartung"]
SEVEN += ["weighted-median", "weighted-sign"]


def test_the_summary_gives_the_interval_of_the_method_that_a_warning_advises():
    found = bl.reference_values(PCB_X, np.full(6, 2.0), SEVEN, reference="weighted-median")
    (warning,) = of_kind(found, "low-coverage")
    assert warning["methods"] == ["weighted-median"]
    assert warning["figures"] == {"instead": ["weighted-sign"]}
    # With six equal weights the sign test's interval is the whole range.
    ends = "weighted-sign 31.9000 35.8000"
    assert ends in " ".join(repr(found).split())
    assert ends not in " ".join(repr(bl.reference_values(PCB_X, np.full(6, 2.0), SEVEN)).split())


def test_weights_that_enlarge_the_mad_concern_the_weighted_medians():
    found = bl.reference_values([0, 9, 10, 11, 20], [1, 2, 2, 2, 1], SEVEN)
    (warning,) = of_kind(found, "unreliable-weights")
    assert warning["methods"] == ["weighted-median", "weighted-sign"]
    assert warning["figures"] == {"mad": 1, "weighted_mad": 10}


def test_few_results_and_few_degrees_of_freedom_are_counted():
    freedom = [60, 4, 18, 2, 13, 5]
    found = bl.reference_values(PCB_X, PCB_U, "median", degrees_of_freedom=freedom)
    assert of_kind(found, "few-degrees-of-freedom")[0]["figures"] == {"laboratories": ["2", "4"]}
    (few,) = of_kind(found, "few-results")
    assert (few["methods"], few["figures"]) == (["median"], {"n": 6})
    assert [each["text"] for each in found.to_dict()["warning_records"]] == found.warnings


def test_each_groups_warnings_name_it(command, file):
    rows = ["Pb,A,10,0.1", "Pb,B,15,0.1", "Pb,C,20,0.1", "Hg,A,3,0.1"]
    path = file("\n".join(["element,laboratory,value,u", *rows]))
    run = command("consensus", path, "--by", "element", "--method", "mean", "--json")
    record = strict_json(run.out)
    refused, scatter = record["warning_records"]
    assert kinds(record) == ["group-refused", "excess-scatter"]
    assert [refused["text"], scatter["text"]] == record["warnings"]
    assert (refused["figures"]["group"], scatter["figures"]["group"]) == ("Hg", "Pb")
    assert scatter["figures"]["chi_squared"] == pytest.approx(2 * (5 / 0.1) ** 2)
