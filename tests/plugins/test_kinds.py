"""Estimators, models and functions of draws are told apart, and each mistake gets its remedy."""

import numpy as np
import pymc as pm
import pytest

import bayes_laplace as bl
from bayes_laplace.cli.keywords import with_options
from bayes_laplace.plugins.resolving import OF_READINGS

from helpers import IODINE, Z, assert_matches, laplace_sample

BUILD = """import pymc as pm
def build(x, width):
    with pm.Model() as m:
        pm.Normal("y", pm.Normal("theta", 0, width * len(x)), 1, observed=x)
    return m
"""


def build(x):
    with pm.Model() as model:
        pm.Normal("y", pm.Normal("mu", 0, len(x)), 1, observed=x)
    return model


def forgetful(x):
    with pm.Model():
        pm.Normal("y", pm.Normal("mu", 0, len(x)), 1, observed=x.misspelt)


def declares(x):
    pm.Normal("y", pm.Normal("mu"), 1, observed=x)


def test_a_file_of_any_name_is_a_model_with_choices_from_the_command_line(file):
    options = ["width=3", "measurand=theta", "inference=advi"]
    estimator = file("def f(x):\n    return 1, 1\n", "f.py")
    model, other = with_options(OF_READINGS, [str(file(BUILD, "a.py")), str(estimator)], options)
    assert model.chosen == {"measurand": "theta", "inference": "advi"}
    assert (model.prior_summary().is_drawable, other.samples, other.options) == (True, False, {})


def test_a_models_own_option_of_our_names_reaches_it():
    def model(x, measurand, inference):
        seen.append((measurand, inference))
        declares(x)

    seen = []
    assert bl.pymc_model(model, measurand="mass", inference=3).check().prior_summary().is_drawable
    assert set(seen) == {("mass", 3)}


@pytest.mark.parametrize(
    ("method", "remedy"),
    [
        (lambda: build, r"bl.pymc_model\(build\)"),
        (lambda: declares, r"bl.pymc_model\(declares\)"),
        (lambda: build(np.ones(3)), "in a function"),
        (lambda: bl.pymc_model(build(np.ones(3))), "in a function"),
        (lambda: bl.pymc_model(lambda x: None), "return model"),
        (lambda: bl.pymc_model(lambda x: np.ones(500)), "return model"),
        (lambda: bl.pymc_model(forgetful), "misspelt"),
        (lambda: bl.pymc_model(build, measurand="theta"), "name one of mu"),
        (lambda: bl.pymc_model(build, inference="adv"), "did you mean 'advi'"),
    ],
)
def test_each_mistake_gets_its_remedy(method, remedy):
    with pytest.raises(bl.InputError, match=remedy):
        bl.evaluate(IODINE, method())


@pytest.mark.parametrize("suffix", ["", ":model"])
def test_a_file_that_builds_its_model_at_once(file, suffix):
    path = file("import pymc as pm\nwith pm.Model() as model:\n    pm.Normal('mu')\n", "m.py")
    for wrap in (str, bl.pymc_model):
        with pytest.raises(bl.InputError, match="in a function"):
            bl.evaluate(IODINE, wrap(f"{path}{suffix}"))


def student(x, rng, widen=1.0):
    """The posterior of the mean of normal readings."""
    return x.mean() + widen * x.std(ddof=1) / np.sqrt(len(x)) * rng.standard_t(len(x) - 1, 4000)


@pytest.mark.parametrize(
    "form", [list, np.sort, lambda d: d.reshape(4, -1), lambda d: {"mu": d, "lp": 0}]
)
def test_each_form_of_draws(form):
    x = laplace_sample(12)
    result = bl.evaluate(x, lambda x, rng: form(student(x, rng)), rng=0)
    assert_matches(result, x.mean(), x.std(ddof=1) * np.sqrt(11 / 9 / 12))
    assert result.reference == "posterior"


def test_a_function_that_refuses_the_probes_can_say_what_it_returns():
    def choosy(x, rng):
        assert x.mean() > 50
        return student(x, rng)

    with pytest.raises(bl.NoAnswerError, match='returns = "draws"'):
        bl.evaluate(IODINE, choosy)
    assert OF_READINGS.resolve(choosy, options={"returns": "draws"})[1].samples


def test_draws_are_calibrated_and_pooled():
    def laplace(x, rng):
        return bl.posterior(x).ppf(rng.uniform(size=1000))

    study = bl.Study(
        sizes=12,
        data_sets=300,
        define={
            "own": {"method": student, "grid": {"widen": [1.0, 0.4]}},
            "l": {"method": laplace},
        },
        calibration={"methods": "own", "population": "normal"},
        agreement={"methods": "l", "references": "exact", "data_sets": 50},
        claims={"method": ["own(widen=1.0)", "own(widen=0.4)"], "quantity": "calibration"},
        false_alarm_rate=1e-5,
    )
    rows = bl.validate(study, workers=1).rows
    ranks = [row.details["inside"] for row in rows if row.quantity == "rank of mu"]
    assert ranks == [True, False]
    (pooled,) = (row for row in rows if row.quantity == "U")
    assert pooled.basis == "pooled"
    assert abs(pooled.delta) < Z * pooled.delta_error
