"""With the user's priors: their densities, the check of the sampler, conflicts, and the output."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.bayes.fit import Diagnostics, Fit
from bayes_laplace.bayes.fit_checks.against_quadrature import doubts_from_quadrature
from bayes_laplace.bayes.priors.densities import kernel_of_log_sigma, kernel_of_mu
from bayes_laplace.bayes.priors.specification import FAMILIES, Priors, parse_prior
from bayes_laplace.data_set import DataSet
from bayes_laplace.methods.protocol import Request, Settings
from bayes_laplace.methods.registry import METHODS

from helpers import EXAMPLES, IODINE

FAR = [9.99824, 9.99925, 10.00092, 10.00018, 9.99833, 9.99986, 9.99996, 9.99886]


@pytest.mark.parametrize(
    ("target", "name"), [(t, name) for t in FAMILIES for name in FAMILIES[t] if name != "1/sigma"]
)
def test_every_prior_has_pymcs_density(target, name):
    import pymc as pm

    roles = FAMILIES[target][name].roles
    parameters = dict(zip(roles, [2.5, 9.0, 1.5], strict=False))
    prior = parse_prior(f"{name}({', '.join(map(str, parameters.values()))})", target)
    x = np.array([0.01, 0.7, 2.6, 4.0, 8.9, 9.1, 300.0])
    theirs = pm.logp(getattr(pm, name).dist(**parameters), x).eval(mode="FAST_COMPILE")
    if target == "μ":
        kernel, place = kernel_of_mu(prior, 11.0, 7.0), (x - 11) / 7
    else:
        kernel, place, theirs = kernel_of_log_sigma(prior, 7.0), np.log(x / 7), theirs + np.log(x)
    step = place - kernel.origin
    ours = np.where((kernel.lower < step) & (step < kernel.upper), kernel.log(step), -np.inf)
    assert ours - ours[3] == pytest.approx(theirs - theirs[3], rel=1e-7, abs=1e-7)


def perfect_fit(seed):
    """Independent draws from the closed form, under priors that have one."""
    sample, sigma = DataSet(np.array(IODINE)), "InverseGamma(4, 0.5)"
    centre, unit = sample.median[0], sample.spread[0]
    draws = (bl.posterior(IODINE, prior_sigma=sigma).rvs((4, 5000), rng=seed) - centre) / unit
    diagnostics = Diagnostics(1.0, draws.size, draws.size, 0, 4, 5000, 1)
    fit = Fit(centre, unit, draws, {}, diagnostics, {}, sample.readings[0])
    return fit, sample, Priors.parse(None, sigma), np.array([0.005])


def test_sound_draws_are_not_flagged():
    assert not any(doubts_from_quadrature(*perfect_fit(seed)) for seed in range(20))


@pytest.mark.parametrize(
    ("fault", "named"),
    [
        (lambda z: z + 0.08 * z.std(), "the value"),
        (lambda z: z.mean() + 0.92 * (z - z.mean()), "u by -"),
        (lambda z: z.clip(max=np.quantile(z, 0.99)), "the interval"),
    ],
)
def test_planted_faults_are_flagged(fault, named):
    fit, *rest = perfect_fit(0)
    (doubt,) = doubts_from_quadrature(replace(fit, standardised=fault(fit.standardised)), *rest)
    assert named in doubt


@pytest.mark.slow
def test_a_missed_mode_is_flagged_and_the_right_result_is_given(command, file, tmp_path):
    path, prior = file("\n".join(map(str, FAR))), "Normal(11, 0.08)"
    run = command(
        "evaluate", path, "--method", "pymc", "--prior-mu", prior, "--out", tmp_path / "o"
    )
    assert "differs from quadrature" in run.words
    assert "prior on μ conflicts with the readings" in run.words
    assert "10.945(82)" in run.words
    record = json.loads((tmp_path / "o" / "results.json").read_text("utf-8"))
    assert record["stated"] is None
    assert record["results"][0]["reference"] == record["under_priors"]["method"] == "quadrature"
    curve = record["curves"]["under_priors"]
    (density,) = curve["densities"].values()
    peak = record["median"] + record["mean_absolute_deviation"] * curve["x"][np.argmax(density)]
    assert peak == pytest.approx(10.945, abs=0.01)


@pytest.mark.slow
def test_fits_in_studies_are_checked_too():
    settings = Settings.checked(prior_mu="Normal(11, 0.08)")
    request = Request(np.array([]), np.random.default_rng(0), settings, detailed=False)
    assert METHODS["pymc"].fit(DataSet(np.array(FAR)), request).diagnostics.flag


@pytest.mark.slow
def test_a_long_tail_leaves_no_wrong_u_unflagged():
    fit = bl.compare([1, 2, 4], ["pymc"], rng=0, prior_sigma="HalfNormal(100)")["pymc"]
    assert fit.reference == "quadrature"
    # Five standard errors of u, for draws of kurtosis 9.
    ess = min(fit.diagnostics["ess_bulk"], fit.diagnostics["ess_tail"])
    assert fit.flag or abs(fit.delta_standard) <= max(5, 500 * math.sqrt(2 / ess))


def test_exact_stays_stated_with_the_posterior_beside_it(command):
    priors = "--prior-mu", "Normal(59.4, 0.1)", "--prior-sigma", "HalfNormal(0.2)"
    methods = "--method", "quadrature", "--method", "exact"
    words = command("evaluate", EXAMPLES / "iodine-125.csv", *methods, *priors).words
    assert "Result (exact)" in words
    assert "Under μ ~ Normal(59.4, 0.1), σ ~ HalfNormal(0.2) (quadrature)" in words
    assert "59.379(50)" in words
    assert bl.compare(IODINE, ["exact"]).under_priors is None


@pytest.mark.parametrize(
    ("target", "prior", "conflict"),
    [
        ("μ", "Normal(59.4, 0.1)", False),
        ("μ", "Normal(59.4, 1e-6)", False),
        ("μ", "Normal(0, 1000)", False),
        ("μ", "Uniform(59, 1e12)", False),
        ("μ", "Normal(61, 0.1)", True),
        ("μ", "Cauchy(0, 1)", True),
        ("μ", "Uniform(60, 61)", True),
        ("σ", "HalfFlat", False),
        ("σ", "HalfNormal(1e6)", False),
        ("σ", "Uniform(0, 1e6)", False),
        ("σ", "InverseGamma(0.001, 0.001)", False),
        ("σ", "Gamma(0.001, 0.001)", False),
        ("σ", "HalfNormal(0.001)", True),
        ("σ", "LogNormal(5, 0.5)", True),
        ("σ", "Uniform(5, 6)", True),
    ],
)
def test_a_conflict_is_a_warning_and_vagueness_is_none(target, prior, conflict):
    given = {"prior_mu" if target == "μ" else "prior_sigma": prior}
    found = [w for w in bl.compare(IODINE, ["quadrature"], **given).warnings if "conflicts" in w]
    assert [f"prior on {target}" in warning for warning in found] == [True] * conflict


def test_evaluate_warns_of_a_conflict():
    with pytest.warns(UserWarning, match="conflicts"):
        bl.evaluate(FAR, "quadrature", prior_mu="Normal(11, 0.08)")
