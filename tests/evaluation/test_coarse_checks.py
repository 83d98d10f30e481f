"""The checks of the assumptions, on readings that are censored or rounded."""

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.data_set import DataSet
from bayes_laplace.evaluation.assumptions import coarse_readings, plain_readings

from helpers import laplace_sample

NEAR_100 = ["100.1", "100.3", "99.8", "100.0", "100.6", "100.2", "99.9", "100.15"]
RARE = 1e-5  # the chance that a correct check fails its test here


def assess(x, **options):
    record = bl.compare(x, ["quadrature"], **options).to_dict()
    return record["assumptions"], {each["kind"]: each for each in record["warning_records"]}


def below(x, limits):
    pairs = zip(x, np.broadcast_to(limits, len(x)), strict=True)
    return [f"<{limit}" if value < limit else f"{value:.6f}" for value, limit in pairs]


def censored(x, limits):
    return DataSet(np.maximum(x, limits), sides=-(x < limits).astype(float))


@pytest.mark.parametrize("far", [["<0.5"], [">5000"], ["<0.5", "<0.5"], ["<0.5", "-9999"]])
def test_far_censored_rows_are_named(far):
    warning = assess(NEAR_100 + far, censored=True)[1]["far-readings"]
    assert set(warning["figures"]["positions"]) <= set(range(8, 8 + len(far)))
    assert f"holds {far[-1]}" in warning["text"]


@pytest.mark.parametrize("limit", ["<5000", ">0.5", "<99.7"])
def test_a_limit_that_agrees_with_the_readings_is_not_far(limit):
    assert "far-readings" not in assess([*NEAR_100, limit], censored=True)[1]


def test_a_far_censored_row_is_named_by_its_place_in_the_file(command, file):
    path = file("\n".join(["x", *NEAR_100, "<0.5"]))
    run = command("evaluate", path, "--censored", "--method", "quadrature")
    assert "Row 10, column 'x' holds <0.5" in run.words


@pytest.mark.parametrize(("low", "high"), [(-np.inf, -3), (-np.inf, 1), (-0.5, 2), (4, 4.5)])
def test_truncated_draws_against_scipy(low, high):
    bounds = np.full((2, 5000), [[low], [high]])
    draws = coarse_readings.truncated_laplace(*bounds, np.random.default_rng(0))
    start, end = stats.laplace.cdf([low, high])
    shares = (stats.laplace.cdf(draws) - start) / (end - start)
    assert stats.kstest(shares, "uniform").pvalue > RARE


def test_a_wrong_shape_is_found_through_censoring_and_rounding():
    skewed = np.random.default_rng(0).lognormal(sigma=1.5, size=300)
    assert "poor-fit" in assess(below(skewed, 0.4), censored=True)[1]
    flat = np.random.default_rng(0).integers(8, size=600)
    checks, warnings = assess(flat, resolution=1)
    assert "poor-fit" in warnings
    assert list(checks["not_checked"]) == ["log10_bayes_factor"]


@pytest.mark.parametrize("step", [0.2, 1])
def test_the_steps_of_many_rounded_readings_are_no_misfit(step):
    x = np.round(laplace_sample(10_000) / step) * step
    assert assess(x, resolution=step)[0]["goodness_of_fit"]["p_value"] > 0.001


def test_a_completed_sample_has_the_statistic_of_a_plain_one():
    rng = np.random.default_rng(0)
    rows = [
        coarse_readings.completed(censored(x, -0.5), rng).readings[0]
        for x in laplace_sample((60, 30), seed=1)
    ]
    ours, plain = (
        plain_readings.anderson_darling(DataSet(np.array(x)))
        for x in (rows, laplace_sample((5000, 30), seed=2))
    )
    assert stats.ks_2samp(ours, plain).pvalue > RARE


def test_drift_out_of_the_censored_range_is_found():
    x = 2 + np.abs(laplace_sample(40))
    x[:15] = 0
    assert assess(below(x, 1), censored=True)[1]["serial-correlation"]["figures"]["understates"]


@pytest.mark.parametrize("limits", [-0.5, np.repeat([0, -1.2], 15)], ids=["one", "falling"])
def test_censoring_raises_no_more_false_alarms_of_order_or_far_readings(limits):
    samples = [censored(x, limits) for x in laplace_sample((1000, 30))]
    orders = [plain_readings.serial_order(coarse_readings.in_known_order(each)) for each in samples]
    drifting = sum(order["sorted"] or order["p_value"] < 0.01 for order in orders)
    far = sum(coarse_readings.far_readings(each)[1] > 0 for each in samples)
    assert stats.binom.sf(max(drifting, far) - 1, 1000, 0.01) > RARE


def test_checks_that_did_not_run_are_named():
    x = ["0.6", "<0.5", "0.9", "<0.5", "1.4", "0.7"]
    checks, warnings = assess(x, censored=True)
    assert set(checks["not_checked"]) == {"goodness_of_fit", "log10_bayes_factor", "serial_order"}
    assert "shape-not-checked" in warnings
    found = bl.difference(x, NEAR_100, "quadrature", censored=True)
    assert found.to_dict()["assumptions"][0] == checks
    assert "Series x: Order: not tested" in " ".join(repr(found).split())
