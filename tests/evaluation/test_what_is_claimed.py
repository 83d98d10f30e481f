"""Each figure names its origin, and each warning concerns the methods that it bears on."""

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.notation import PRIOR_BEFORE_CORRECTIONS

from helpers import laplace_sample

MASSES = [10.1, 10.3, 9.8, 10.0, 10.6, 10.2, 9.9, 10.15]
NORMAL = np.random.default_rng(0).permutation(stats.norm.ppf((np.arange(300) + 0.5) / 300))
DRIFT = [0, 1, 3, 4, 6, 7, 9, 10, 11, 13, 12, 10, 8, 7, 5, 4, 2, 1, -1, 250, -2, -4, -5, -3]


def warned(found):
    record = found.to_dict()
    assert [each["text"] for each in record["warning_records"]] == record["warnings"]
    return {each["kind"]: each for each in record["warning_records"]}


def words(found):
    return " ".join(repr(found).split())


def test_each_decision_names_its_own_method_and_priors():
    asked = {"next_reading": True, "content": 0.9, "target": 0.1, "bound": "upper"}
    found = bl.compare(MASSES, ["exact"], prior_sigma="InverseGamma(10, 1)", **asked)
    decisions, priors = found.decisions, "μ ~ Flat, σ ~ InverseGamma(10, 1)"
    for key in ("next_reading", "tolerance_limits"):
        assert (decisions[key]["method"], decisions[key]["priors"]) == ("posterior", priors)
    for key in ("bound", "readings_needed"):
        assert (decisions[key]["method"], decisions[key].get("priors")) == ("exact", None)
    assert words(found).count(f"by posterior, under {priors}") == 2
    table = found.to_dataframe("decisions")
    assert set(table[table.question == "next_reading"].priors) == {priors}


@pytest.mark.parametrize("method", ["quadrature", "exact"])
def test_a_prior_on_mu_is_said_to_come_before_corrections(method):
    type_b = {"c": "Normal(5, 0.05)"}
    found = bl.compare(MASSES, [method], prior_mu="Normal(15.1, 0.05)", type_b=type_b)
    assert PRIOR_BEFORE_CORRECTIONS in found.under_priors.notes
    assert PRIOR_BEFORE_CORRECTIONS in words(found).partition("Result with Type B")[2]
    on_sigma = bl.compare(MASSES, [method], prior_sigma="HalfNormal(1)", type_b=type_b)
    assert PRIOR_BEFORE_CORRECTIONS not in words(on_sigma)


def test_correlation_is_worded_by_the_ranks_that_were_tested():
    figures = warned(bl.compare(DRIFT, ["exact"]))["serial-correlation"]["figures"]
    assert figures["lag_1"] == pytest.approx(-0.09, abs=0.005)
    assert figures["rank_lag_1"] == pytest.approx(0.58, abs=0.005)
    assert figures["understates"]


def test_readings_that_alternate_are_not_said_to_drift_for_two_spikes_in_a_row():
    x = (-1.0) ** np.arange(40) * (2 + np.abs(laplace_sample(40)))
    x[20:22] = 500, 600
    warning = warned(bl.compare(x, ["exact"]))["serial-correlation"]
    assert warning["figures"]["lag_1"] > 0
    assert "may overstate" in warning["text"]


@pytest.mark.parametrize("method", ["mean", "muller", "bootstrap"])
def test_doubt_of_the_shape_spares_methods_that_do_not_use_it(method):
    assert warned(bl.compare(NORMAL, [method], bound="upper", limits=(-0.1, 0.1), rng=0)) == {}


def test_doubt_of_the_shape_names_what_rests_on_it():
    assert warned(bl.compare(NORMAL, ["mean", "n-2"]))["favours-normal"]["methods"] == ["n-2"]
    found = warned(bl.compare(NORMAL, ["mean"], bound="upper", next_reading=True))
    assert found["decisions-in-doubt"]["methods"] == ["posterior"]
    assert found["decisions-in-doubt"]["figures"]["decisions"] == ["next_reading"]
    assert warned(bl.difference(NORMAL, MASSES, "welch")) == {}
    assert warned(bl.difference(NORMAL, MASSES, "n-2"))["poor-fit"]["figures"]["series"] == "x"


def test_ties_do_not_concern_the_mean():
    x = np.round(laplace_sample(60))
    assert "heavy-ties" not in warned(bl.compare(x, ["mean"]))
    assert warned(bl.compare(x, ["mean", "exact"]))["heavy-ties"]["methods"] == ["exact"]
