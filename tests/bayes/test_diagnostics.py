import math

import arviz as az
import numpy as np
import pytest
from scipy import signal

from bayes_laplace.bayes.fit_checks import diagnostics


def chains(correlation, length, seed=0, count=4):
    noise = np.random.default_rng(seed).standard_t(4, (count, length))
    return signal.lfilter([1], [1, -correlation], noise)


CASES = {
    "independent": chains(0, 1000),
    "slow": chains(0.95, 1000),
    "never mixes": chains(0.9999, 300),
    "antithetic": chains(-0.7, 500),
    "odd length": chains(0.5, 333),
    "short": chains(0.3, 10),
    "two chains": chains(0.3, 200, count=2),
    "rejected steps": np.repeat(chains(0.2, 250), 3, axis=1),
    "one chain apart": chains(0.2, 400) + np.array([[0], [0], [0], [2]]),
    "one chain wider": chains(0.2, 400) * np.array([[1], [1], [1], [3]]),
}


@pytest.mark.parametrize("draws", CASES.values(), ids=CASES)
def test_the_figures_are_those_of_arviz(draws):
    found = diagnostics.diagnose([draws], 0, 1)
    ours = [
        found.r_hat,
        found.ess_bulk,
        found.ess_tail,
        diagnostics.mean_error(draws),
        *(diagnostics.quantile_error(draws, q) for q in (0.025, 0.5, 0.995)),
    ]
    theirs = [
        az.rhat(draws),
        az.ess(draws, method="bulk"),
        az.ess(draws, method="tail", prob=(0.05, 0.95)),
        az.mcse(draws, method="mean"),
        *(az.mcse(draws, method="quantile", prob=q) for q in (0.025, 0.5, 0.995)),
    ]
    assert ours == pytest.approx([float(np.squeeze(each)) for each in theirs], rel=1e-9)


def test_the_worst_of_many_parameters_is_found_wherever_it_lies():
    many = np.stack([chains(0.1, 1000, seed) for seed in range(70)], axis=-1)
    many[..., 68] = CASES["slow"]
    found = diagnostics.diagnose([CASES["independent"], many.reshape(4, 1000, 7, 10)], 0, 1)
    assert found.ess_bulk == pytest.approx(float(az.ess(CASES["slow"], method="bulk")))


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_units_do_not_matter(unit):
    draws = CASES["slow"]
    assert diagnostics.diagnose([unit * draws], 0, 1) == diagnostics.diagnose([draws], 0, 1)
    assert diagnostics.mean_error(unit * draws) / unit == pytest.approx(az.mcse(draws).item())


@pytest.mark.parametrize(
    "broken",
    [
        np.ones((4, 1000)),
        np.arange(4.0)[:, None] * np.ones(1000),
        np.where(CASES["slow"] > 9, math.nan, CASES["slow"]),
        np.where(CASES["slow"] > 9, math.inf, CASES["slow"]),
    ],
    ids=["constant", "each chain stuck", "nan", "inf"],
)
def test_chains_that_never_move_or_are_not_finite_are_flagged(broken):
    assert diagnostics.diagnose([CASES["independent"]], 0, 1).flag is None
    assert diagnostics.diagnose([CASES["independent"], broken], 0, 1).flag
