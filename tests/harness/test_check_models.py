"""`check` on PyMC models. Each study is cut down to the claim in question, to save time."""

import tomllib

import numpy as np
import pymc as pm
import pytest

import bayes_laplace as bl
from bayes_laplace.api.checking import study_for

from helpers import MODELS


def tables(model, **options):
    study = study_for(bl.pymc_model(model, **options))
    return tomllib.loads(study._origin["text"])


def verdict(model, check, claimed, **options):
    made = tables(model, **options)
    (claim,) = (claim for claim in made["claims"] if claimed in claim["text"])
    study = bl.Study(
        define={claim["method"]: {"method": bl.pymc_model(model, **options)}},
        claims=claim,
        until_decided=True,
        keep_replications=True,
        **{check: made[check][0] | {"sizes": 10}},
    )
    return bl.validate(study, workers=1).verdicts[0]


def flat(x):
    with pm.Model() as model:
        pm.Laplace("x", pm.Flat("mu"), pm.math.exp(pm.Flat("log_sigma")), observed=x)
    return model


def empirical(x):
    with pm.Model() as model:
        mu = pm.Normal("mu", np.median(x), 10 * np.std(x))
        pm.Laplace("x", mu, pm.HalfNormal("sigma", 5 * np.std(x)), observed=x)
    return model


def proper(x, keep=slice(None), copies=1):
    with pm.Model() as model:
        mu, sigma = pm.Normal("mu", 59.4, 2), pm.HalfNormal("sigma", 0.2)
        pm.Laplace("x", mu, sigma, observed=np.tile(x[keep], copies))
    return model


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "checks", "only_order"),
    [
        (flat, {"sampling", "invariance", "coverage"}, False),
        (empirical, {"sampling", "invariance", "coverage"}, True),
        (
            MODELS / "laplace_informative.py",
            {"sampling", "invariance", "coverage", "calibration"},
            True,
        ),
    ],
)
def test_the_checks_follow_the_priors(model, checks, only_order):
    made = tables(model)
    assert {key for key, value in made.items() if isinstance(value, list)} == {*checks, "claims"}
    assert ("changes" in made["invariance"][0]) == only_order


@pytest.mark.slow
def test_readings_are_drawn_where_the_priors_expect_them():
    (name,) = tables(proper)["coverage"][0]["populations"]
    location, scale = map(float, name.removeprefix("laplace(").rstrip(")").split(","))
    assert (abs(location - 59.4) < 2, 0.05 < scale < 0.3) == (True, True)


@pytest.mark.slow
def test_a_sound_sampler_agrees_with_its_quadrature():
    assert verdict(proper, "sampling", "quadrature").verdict == "holds"


@pytest.mark.slow
def test_a_model_that_ignores_half_of_the_readings_fails():
    found = verdict(lambda x: proper(x, keep=slice(None, None, 2)), "invariance", "order")
    assert (found.verdict, "does not follow" in found.detail) == ("fails", True)


@pytest.mark.slow
def test_a_model_that_counts_its_readings_four_times_fails():
    found = verdict(proper, "coverage", "95 % interval", copies=4)
    assert (found.verdict, "too seldom" in found.detail) == ("fails", True)
