"""The harness must catch faulty methods, and seldom accuse sound ones."""

import math

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import run_study

N = 12
EXACT = bl.pivot(N).std(), bl.pivot(N).isf(0.025)


def scaled(u, expanded):
    def own(x, p):
        s = np.abs(x - np.median(x)).mean()
        return np.median(x), s * u, s * expanded

    return own


def sigma_as_standard_deviation(x, p):
    return np.median(x), x.std() * EXACT[0], x.std() * EXACT[1]


def verdict(method, claim, **keys):
    study = bl.Study(
        define={"own": {"method": method}}, methods="own", claims={"method": "own", **claim}, **keys
    )
    return bl.validate(study, workers=1).verdicts[0]


@pytest.mark.slow
def test_a_u_too_small_by_five_per_cent():
    sound, faulty = scaled(*EXACT), scaled(*(0.95 * np.array(EXACT)))
    assert verdict(sound, {"within": 1}, sizes=N, data_sets=20).verdict == "holds"
    found = verdict(faulty, {"within": 1}, sizes=N, data_sets=20)
    assert (found.verdict, "-5.00 %" in found.detail) == ("fails", True)
    assert verdict(faulty, {"quantity": "jcgm"}, sizes=N, data_sets=20).verdict == "fails"
    by_coverage = {"quantity": "coverage", "at_least": 0.95}
    assert verdict(faulty, by_coverage, sizes=N, coverage={}, data_sets=40_000).verdict == "fails"


def test_sigma_confused_with_the_standard_deviation():
    assert verdict(sigma_as_standard_deviation, {"within": 10}, sizes=N).verdict == "fails"
    by_coverage = {"quantity": "coverage", "within": 1}
    found = verdict(sigma_as_standard_deviation, by_coverage, sizes=N, coverage={}, data_sets=5000)
    assert found.verdict == "fails"


@pytest.mark.parametrize(("less", "expected"), [(1, "fails"), (2, "holds")])
def test_n_minus_1_in_place_of_n_minus_2(less, expected):
    median = bl.sample_median(7 - less)
    own = scaled(median.std(), median.isf(0.025))
    assert verdict(own, {"within": 1}, sizes=7, data_sets=20).verdict == expected


def test_a_posterior_with_the_wrong_prior_is_caught():
    study = bl.Study(
        define={"own": {"method": "posterior", "prior_sigma": "InverseGamma(8, 2)"}},
        calibration={"methods": "own", "sizes": 6, "data_sets": 300, "prior_sigma": "1/sigma"},
        claims={"method": "own", "quantity": "calibration"},
    )
    assert bl.validate(study, workers=1).failed


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {
            "methods": "monte-carlo",
            "trials": 5000,
            "claims": {"method": "monte-carlo", "within": 1e-9},
        },
        {
            "methods": "posterior",
            "data_sets": 300,
            "claims": {"method": "posterior", "within": 1e-9},
        },
        {
            "coverage": {"methods": ["exact", "posterior"], "data_sets": 300},
            "claims": {"method": ["exact", "posterior"], "quantity": "coverage", "within": 1e-9},
        },
        {
            "calibration": {"methods": "posterior", "data_sets": 20, "sizes": 8},
            "claims": {"method": "posterior", "quantity": "calibration"},
        },
    ],
    ids=["monte-carlo", "pooled", "coverage", "calibration"],
)
def test_false_alarms_are_no_commoner_than_stated(keys):
    """Each claim is true with nothing to spare, the worst case for a false alarm."""
    runs, rate = 150, 0.1
    studies = (
        bl.Study(sizes=[12, 21, 30], seed=s, false_alarm_rate=rate, **keys) for s in range(runs)
    )
    alarms = sum(bl.validate(study, workers=1).failed for study in studies)
    assert stats.binom.sf(alarms - 1, runs, rate) > 1e-5


def test_an_inconclusive_claim_says_how_many_trials_settle_it():
    keys = {"sizes": 20, "methods": "monte-carlo", "claims": {"method": "monte-carlo", "within": 5}}
    runs = (run_study(trials=1000, seed=s, **keys) for s in range(21))
    needed = [run.verdicts[0].trials_needed or math.inf for run in runs]
    trials = sorted(needed)[10]
    assert 4000 < trials < 200_000
    assert run_study(trials=4 * trials, **keys).verdicts[0].verdict == "holds"
