"""`batch-medians` and `auto` as methods, and the result that is stated."""

import json
import math

import numpy as np
import pytest
from scipy import signal, stats

import bayes_laplace as bl
from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol import Request
from bayes_laplace.methods.registry import METHODS
from bayes_laplace.series.examination import examine

from helpers import IODINE, MODELS, Z, strict_json

# The series and its figures for four batches were computed apart from this package.
REFERENCE = [
    *(4.909, 4.933, 5.045, 5.183, 5.183, 4.845, 4.874, 4.812, 5.491, 5.17, 5.03, 4.985, 4.78),
    *(5.003, 5.034, 4.906, 4.943, 4.781, 4.894, 4.859, 4.66, 4.649, 4.801, 4.913, 4.904, 4.976),
    *(4.951, 4.836, 4.856, 4.89),
]


def shuffled(family, n):
    """In the first of some random orders that raises no false alarm, as one in 25 does."""
    quantiles = family.ppf((np.arange(n) + 0.5) / n)
    orders = np.random.default_rng(0).permuted(np.tile(quantiles, (10, 1)), axis=1)
    return orders[~examine(orders).dependent][0]


def ar1(rho, shape):
    noise = np.random.default_rng(0).normal(size=shape)
    noise[..., 0] /= math.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], noise)


LAPLACE = shuffled(stats.laplace, 200)
UNIFORM = shuffled(stats.uniform, 200)
CORRELATED = ar1(0.6, 1000)
DRIFTING = LAPLACE + np.linspace(0, 8, 200)


@pytest.fixture(autouse=True)
def without_simulation(monkeypatch):
    """The default list then runs in a moment."""
    for method in METHODS.values():
        if method.simulates:
            monkeypatch.setattr(method, "largest_by_default", 0)


def kinds(found):
    return [each["kind"] for each in found.to_dict()["warning_records"]]


def words(found):
    return " ".join(repr(found).split())


def in_a_study(method, x):
    request = Request(np.array([0.95]), np.random.default_rng(0), detailed=False)
    return METHODS[method].estimate(DataSet(x), request)


def test_batch_medians_match_the_reference():
    result = bl.evaluate(REFERENCE, "batch-medians", batches=4)
    found = result.value, result.standard_uncertainty, *result.interval
    assert found == pytest.approx((4.9075, 0.0353479726, 4.79500698, 5.01999302), rel=1e-8)
    assert result.details["batches"] == 4
    assert result.bound("upper", 0.975) == pytest.approx(5.01999302)
    assert result.conformity(4.79500698, 5.01999302) == pytest.approx(0.95)
    assert result.terms[0].degrees_of_freedom == 3


@pytest.mark.parametrize("batches", [0, 1, 31, 2.5, "four"])
def test_a_wrong_number_of_batches_is_refused(batches):
    with pytest.raises(bl.InputError, match="batches"):
        bl.compare(REFERENCE, batches=batches)


def test_type_b_is_convolved_with_students_t():
    result = bl.evaluate(REFERENCE, "batch-medians", batches=4, type_b={"b": "Uniform(-0.1, 0.1)"})
    shifts = np.linspace(-0.1, 0.1, 20_001)
    below = stats.t.cdf(result.interval[0] - shifts, 3, 4.9075, 0.0353479726).mean()
    assert below == pytest.approx(0.025, rel=1e-3)
    assert result.standard_uncertainty == pytest.approx(math.hypot(0.0353479726, 0.1 / 3**0.5))


@pytest.mark.slow
def test_a_difference_keeps_the_degrees_of_freedom_of_the_batches():
    (result,) = bl.difference(CORRELATED, CORRELATED[::-1], "batch-medians")
    batches = bl.evaluate(CORRELATED, "batch-medians").details["batches"]
    assert result.terms[0].degrees_of_freedom == batches - 1


@pytest.mark.parametrize(
    ("x", "method"),
    [
        (IODINE, "exact"),
        (LAPLACE, "exact"),
        (np.sort(LAPLACE), "exact"),
        (UNIFORM, "interpolated"),
        (CORRELATED, "batch-medians"),
        (np.round(LAPLACE / 2), "batch-medians"),
    ],
)
def test_the_choice_is_stated_unless_methods_are_named(x, method):
    found = bl.compare(x)
    assert found.stated.method == found["auto"].details["chosen"] == method
    assert found["auto"].interval == found.stated.interval == bl.evaluate(x, method).interval
    assert f"Why {method}: {found['auto'].details['reason']}" in words(found)
    assert found.no_value is None
    assert found.stated.to_uncertainties().s == found.stated.standard_uncertainty
    assert bl.compare(x, ["auto", "batch-medians", "exact"]).stated.method == "exact"


def test_a_study_makes_the_choice_that_a_user_gets():
    x = np.array([LAPLACE, UNIFORM, DRIFTING, np.sort(UNIFORM), np.round(LAPLACE / 2)])
    together = in_a_study("auto", x)
    alone = [bl.evaluate(row, "auto") for row in x]
    assert together.standard == pytest.approx([one.standard_uncertainty for one in alone])
    assert together.below[0] == pytest.approx([one.reach[0] for one in alone])


@pytest.mark.parametrize("method", ["batch-medians", "auto"])
def test_correlated_readings_are_covered(method):
    found = in_a_study(method, ar1(0.6, (2000, 200)))
    covered = np.mean((found.value - found.below[0] < 0) & (found.value + found.above[0] > 0))
    assert abs(covered - 0.95) < Z * math.sqrt(0.95 * 0.05 / 2000)


def test_one_warning_names_the_pattern_and_its_effect():
    x = LAPLACE + 4 * np.sin(2 * np.pi * np.arange(200) / 7)
    records = bl.compare(x).to_dict()["warning_records"]
    (warning,) = [each for each in records if each["kind"] == "serial-correlation"]
    assert warning["figures"]["pattern"] == "oscillation"
    assert warning["figures"]["period"] == pytest.approx(7, abs=0.2)
    assert "exact" in warning["methods"]
    assert not {"auto", "batch-medians"} & set(warning["methods"])
    assert bl.compare(x, ["auto"]).warnings == []


def test_no_value_stands_beside_the_result():
    found = bl.compare(DRIFTING, bound="upper")
    assert found.to_dict()["no_value"]["reason"] == "drift"
    assert {"no-value", "decisions-need-independence"} <= set(kinds(found))
    assert set(found.to_dataframe().no_value) == {"drift"}
    named = bl.compare(DRIFTING, ["exact"])
    for text in (str(found.stated), words(found), words(named), str(found["auto"])):
        assert "There is no value" in text
        assert "`line`" in text


@pytest.mark.parametrize(("n", "noise"), [(20, 1.2), (50, 1), (100, 1), (100, 0.7), (300, 1)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_cleanest_drifts_have_no_value(n, noise, sign):
    x = sign * (np.arange(n) + noise * np.random.default_rng(0).normal(size=n))
    found = bl.compare(x, ["auto"])
    assert found.no_value["reason"] == "drift"
    assert "There is no value" in str(found["auto"])


@pytest.mark.parametrize(
    "x",
    [np.sort(LAPLACE), np.sort(LAPLACE)[[1, 0, *range(2, 200)]], [10.0] * 30 + [10.1] * 50],
)
def test_the_doubt_on_sorted_readings_stands_beside_the_result(x):
    found = bl.compare(x, ["exact", "auto"])
    assert found.no_value is None
    for text in (words(found), str(found["auto"]), str(bl.evaluate(x, "batch-medians"))):
        assert "sorted, or drifting: if this is the order taken, there is no value" in text


def test_a_few_sorted_readings_get_the_doubt_once_as_a_warning():
    found = bl.compare(IODINE, ["exact"])
    assert [each["kind"] for each in found.to_dict()["warning_records"]] == ["monotone"]
    assert "sorted, or drifting" not in words(found)
    assert "order_doubt" in bl.evaluate(IODINE, "auto").details


@pytest.mark.parametrize(("x", "method"), [(LAPLACE, "quadrature"), (CORRELATED, "batch-medians")])
def test_auto_takes_a_resolution(x, method):
    x = np.round(x)
    found = bl.compare(x, ["auto", method, "exact"], resolution=1)
    assert found.choice["method"] == method
    assert found["auto"].interval == found[method].interval
    assert found["exact"].unavailable.endswith("pymc, quadrature, batch-medians and auto can.")
    request = Request(np.array([0.95]), np.random.default_rng(0), detailed=False)
    in_study = METHODS["auto"].estimate(DataSet(x, resolution=1), request)
    assert in_study.value[0] == pytest.approx(found[method].value)


def test_decisions_that_need_independence_are_given_with_a_warning():
    found = bl.compare(CORRELATED, bound="upper", next_reading=True)
    assert found.decisions["bound"]["method"] == "batch-medians"
    assert found.decisions["next_reading"]["upper"] > 0
    records = {each["kind"]: each for each in found.to_dict()["warning_records"]}
    assert records["decisions-need-independence"]["figures"]["decisions"] == ["next_reading"]


def test_a_resolution_leaves_only_independent_readings_to_the_posterior():
    assert bl.compare(np.round(LAPLACE), resolution=1).stated.method == "quadrature"
    stated = bl.compare(np.round(CORRELATED), resolution=1).stated
    assert stated.method == "batch-medians"
    assert stated.standard_uncertainty >= 1 / math.sqrt(12)


def test_censored_readings_that_depend_on_each_other_get_a_warning():
    x = ["<-1" if each < -1 else each for each in CORRELATED[:300]]
    found = bl.compare(x, censored=True)
    assert found.stated.method == "quadrature"
    assert "serial-correlation" in kinds(found)


def test_each_group_gets_its_own_choice(command, tmp_path):
    series = {"a": LAPLACE, "b": CORRELATED}
    rows = [f"{name},{each}" for name, x in series.items() for each in x]
    (tmp_path / "log.csv").write_text("\n".join(["box,x", *rows]))
    run = command("evaluate", tmp_path / "log.csv", "--by", "box", "--batches", 5, "--json")
    first, second = strict_json(run.out)["groups"]
    assert (first["stated"], second["stated"]) == ("exact", "batch-medians")
    assert second["results"][-1]["details"]["batches"] == 5


def test_the_figures_show_the_readings_and_their_batches():
    found = bl.compare(REFERENCE, ["batch-medians"], batches=3)
    (axes,) = found.plot("run-order").axes
    assert axes.lines[1].get_ydata() == pytest.approx(REFERENCE)
    levels = [segment[0, 1] for segment in axes.collections[0].get_segments()]
    assert levels == pytest.approx(np.median(np.reshape(REFERENCE, (3, 10)), axis=1))
    first = found.plot("allan-deviation").axes[0].lines[0].get_ydata()[0]
    assert first == pytest.approx(math.sqrt(np.mean(np.diff(REFERENCE) ** 2) / 2))
    assert found.plot("autocorrelation").axes


def test_the_figures_of_a_long_series_stay_small():
    found = bl.compare(ar1(0.6, 50_000), ["batch-medians"])
    curves = found._record(figures=True)["series_curves"]
    assert len(json.dumps(curves, default=list)) < 60_000


@pytest.mark.slow
def test_the_ar1_model_matches_an_independent_quadrature():
    result = bl.evaluate(REFERENCE, str(MODELS / "laplace_ar1.py"), rng=0)
    errors = result.monte_carlo_errors
    assert result.value == pytest.approx(4.91885156, abs=Z * errors["value"])
    assert result.interval == pytest.approx((4.85138152, 4.98451369), abs=Z * errors["interval"])
