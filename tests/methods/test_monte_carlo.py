import math

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.distributions.exact.simulation import (
    SINGLE_PRECISION,
    fill_ordered,
    pivots,
    simulate_pivot,
)
from bayes_laplace.jcgm import judge, numerical_tolerance
from bayes_laplace.limits import MAX_SIMULATED_READINGS, MAX_TRIALS
from bayes_laplace.methods.protocol.draws import summarise

from helpers import Z, assert_errors_are_honest, laplace_sample, reference

EXACT = {int(row["n"]): row for row in reference("pivot")}
FIGURES = "standard_uncertainty", "expanded_uncertainty", "coverage_factor"


@pytest.mark.parametrize("n", [12, 33])
def test_it_scatters_about_the_reference_by_its_own_standard_errors(n):
    truth = EXACT[n]["sd"], EXACT[n]["U_0.95"], EXACT[n]["U_0.95"] / EXACT[n]["sd"]
    rows = [
        bl.table(n, 0.95, "monte-carlo", rng=seed, trials=20_000).rows[0] for seed in range(200)
    ]
    pairs = list(zip(FIGURES, truth, strict=True))
    assert_errors_are_honest([[(row[k] - t) / row[f"{k}_error"] for k, t in pairs] for row in rows])


def test_threads_do_not_change_the_numbers():
    one, three = (simulate_pivot(9, 100_001, np.random.default_rng(4), count) for count in (1, 3))
    assert np.array_equal(one, three)
    # No stream is used twice. Single precision lets one value recur, but not two in a row.
    assert len(np.unique(np.c_[one[1:], one[:-1]], axis=0)) == len(one) - 1


@pytest.mark.parametrize("width", [4, 8])
def test_random_words_become_ordered_laplace_readings(width):
    limits = np.iinfo(f"i{width}")
    words = np.random.default_rng(0).integers(limits.min, limits.max, 10_000, limits.dtype)
    words[:4] = limits.min, -1, 0, limits.max
    share = np.array([int(word) | 1 for word in words]) / -float(limits.min)
    x = np.empty((100, 100), f"f{width}")
    fill_ordered(x, words.reshape(x.shape))
    expected = np.sort((-np.sign(share) * stats.laplace.isf(np.abs(share) / 2)).reshape(x.shape))
    precision = 4 * float(np.finfo(x.dtype).eps)
    assert x == pytest.approx(expected, rel=precision, abs=precision)


@pytest.mark.parametrize("n", [SINGLE_PRECISION[0], 11, 70, SINGLE_PRECISION[-1]])
def test_single_precision_is_lost_in_the_monte_carlo_error_of_the_most_trials(n):
    """The same samples in doubles, from 64 bits of which single precision sees the first 32."""
    long = np.random.SFC64(n).random_raw((2_000_000 // n, n)).view(np.int64)
    single, double = np.empty(long.shape, np.float32), np.empty(long.shape)
    fill_ordered(single, (long >> 32).astype(np.int32))
    double[...] = -np.sign(long) * stats.laplace.isf(np.abs(long / 2.0**64))
    median = np.median(double, axis=1)
    tau = -median / np.abs(double - median[:, None]).mean(axis=1)
    # No standard deviation moves by more than the root mean square of the changes. The least
    # error that a simulated u can have is that of normal draws, and those of U are larger.
    moved = np.sqrt(np.mean((pivots(single) - tau) ** 2)) / tau.std()
    assert moved < 0.01 / math.sqrt(2 * min(MAX_TRIALS, MAX_SIMULATED_READINGS // n))


@pytest.mark.parametrize("n", [2, SINGLE_PRECISION[0] - 1, SINGLE_PRECISION[-1] + 1])
def test_sizes_in_double_precision_follow_the_exact_distribution(n):
    tau = simulate_pivot(n, 20_000, np.random.default_rng(0))
    levels = np.array([0.005, 0.1, 0.5, 0.7, 0.975])
    shares = (tau[:, None] < bl.pivot(n).ppf(levels)).mean(axis=0)
    assert (np.abs(shares - levels) < Z * np.sqrt(levels * (1 - levels) / len(tau))).all()


@pytest.mark.parametrize("tails", [[0.025], [0.1, 0.001], [0.15], [0.25]])
@pytest.mark.parametrize("count", [10_000, 33_333])
def test_the_interval_lies_at_the_plotting_positions_of_jcgm_101(count, tails):
    draws, tails = laplace_sample(count) ** 3, np.array(tails)
    expected = np.quantile(draws, [tails, 1 - tails], method="hazen")
    found, in_order = summarise(draws.copy(), tails), summarise(np.sort(draws), tails)
    assert np.array([found.low, found.high]) == pytest.approx(expected, rel=1e-9)
    assert found.errors.factor == pytest.approx(in_order.errors.factor, rel=1e-9)


def test_moments_that_do_not_exist_are_not_made_up():
    three, five = (bl.evaluate(laplace_sample(n), "monte-carlo", rng=0) for n in (3, 5))
    assert three.standard_uncertainty == math.inf
    assert abs(three.delta_expanded) < Z * three.monte_carlo_errors["delta_expanded"]
    assert math.isnan(five.monte_carlo_errors["standard_uncertainty"])


def test_no_interval_is_given_from_too_few_trials():
    result = bl.evaluate(laplace_sample(9), "monte-carlo", p=0.99999, rng=0)
    assert math.isnan(result.expanded_uncertainty)
    assert "2,000,000 trials" in result.notes[0]


def test_adaptive_trials_reach_the_digits_asked_for():
    x = laplace_sample(15)
    x *= 0.8 / bl.evaluate(x).standard_uncertainty
    coarse, fine = (bl.evaluate(x, "monte-carlo", rng=1, adaptive_digits=d) for d in (1, 2))
    assert coarse.details["trials"] < fine.details["trials"]
    assert fine.details["trials"] % 10_000 == 0
    # It stops at two standard errors of 0.005.
    assert abs(fine.expanded_uncertainty - bl.evaluate(x).expanded_uncertainty) < Z * 0.0025


def test_digits_out_of_reach_are_refused_early():
    with pytest.raises(bl.NoAnswerError, match="fewer digits"):
        bl.evaluate(laplace_sample(15), "monte-carlo", rng=1, adaptive_digits=6)


def test_too_much_simulation_is_refused_at_once():
    with pytest.raises(bl.NoAnswerError, match="limit"):
        bl.evaluate(laplace_sample(1000), "monte-carlo", trials=10**8)


@pytest.mark.parametrize(
    ("u", "digits", "tolerance"),
    [(0.0996, 2, 0.005), (0.00035, 2, 5e-6), (0.00035, 1, 5e-5), (2, 1, 0.5)],
)
def test_jcgm_tolerance_rounds_u_first(u, digits, tolerance):
    assert numerical_tolerance(u, digits) == tolerance


@pytest.mark.parametrize(
    ("low", "high", "error", "verdict"),
    [
        (0.004, -0.004, 0, "validated"),
        (0.0, 0.006, 0, "not validated"),
        (-0.006, 0.0, 0, "not validated"),
        (0.004, 0.004, 0.001, "inconclusive"),
        (0.02, 0.0, 0.001, "not validated"),
    ],
)
def test_jcgm_validation_needs_both_ends(low, high, error, verdict):
    assert judge(low, high, 0.69, 2, error)["verdict"] == verdict
