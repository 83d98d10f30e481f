import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace import notation

from helpers import EXAMPLES, IODINE, Z, laplace_sample


def assert_share(happened, p):
    assert abs(happened.mean() - p) < Z * math.sqrt(p * (1 - p) / happened.size)


def test_bounds_and_conformity_of_the_mean_are_students():
    t, result = stats.t(5, np.mean(IODINE), stats.sem(IODINE)), bl.evaluate(IODINE, "mean")
    assert (result.bound("lower"), result.bound("upper", 0.99)) == pytest.approx(
        t.ppf([0.05, 0.99])
    )
    assert result.conformity(59.3, 59.5) == pytest.approx(t.cdf(59.5) - t.cdf(59.3))
    assert result.conformity(59.3, math.inf) == pytest.approx(t.sf(59.3))
    assert result.distribution.pdf(59.5) == pytest.approx(t.pdf(59.5))


@pytest.mark.parametrize(
    ("n", "shape", "content"), [(2, 0, 0.9), (7, 3, 0.99), (7, 0, 0.501), (400, 0, 0.6)]
)
def test_limits_against_draws_of_both_parameters(n, shape, content):
    x, rng = 50 + laplace_sample(n), np.random.default_rng(0)
    posterior = bl.posterior(x, prior_sigma=f"InverseGamma({shape}, {shape})" if shape else None)
    mu = posterior.rvs(100_000, rng=rng)
    sigma = (sum(np.abs(one - mu) for one in x) + shape) / rng.gamma(n + shape, size=mu.size)
    (low, high), z = posterior.tolerance_limits(content, 0.9), stats.laplace.ppf(content)
    assert_share(mu - z * sigma > low, 0.9)
    assert_share(mu + z * sigma < high, 0.9)
    assert_share(rng.laplace(mu, sigma) < posterior.predictive.ppf(0.97), 0.97)
    assert_share(posterior.predictive.rvs(100_000, rng=rng) < posterior.predictive.ppf(0.2), 0.2)


def test_the_moments_of_the_next_reading_are_those_of_its_density():
    predictive = bl.posterior(laplace_sample(15)).predictive
    x = np.linspace(-60, 60, 1201)
    weights = predictive.pdf(x) / 10
    assert (weights.sum(), weights @ x) == pytest.approx((1, predictive.mean()), abs=1e-4)
    assert weights @ (x - predictive.mean()) ** 2 == pytest.approx(predictive.var(), rel=1e-4)


@pytest.mark.parametrize("type_b", [None, {"b": "Uniform(-0.03, 0.03)"}])
@pytest.mark.slow
def test_the_plan_against_simulated_ratios_of_s(type_b):
    plan = bl.compare(IODINE, "exact", target=0.06, type_b=type_b).decisions["readings_needed"]
    rng, size = np.random.default_rng(0), plan["readings"]

    def spread(x):
        return np.abs(x - np.median(x, axis=0)).mean(axis=0)

    new, old = (spread(rng.laplace(size=(n, 20_000))) for n in (size, 6))
    series = laplace_sample(size)
    # The plan is right if U meets the target at the 95 % point of s: here within ±1 point.
    under, over = (
        bl.evaluate(series / spread(series) * s, type_b=type_b).expanded_uncertainty
        for s in spread(np.array(IODINE)) * np.quantile(new / old, [0.94, 0.96])
    )
    assert under < 0.06 < over
    assert plan["for_even_chance"] < size


def test_questions_without_an_answer_say_why():
    found = bl.compare(IODINE, "exact", target=0.05, type_b={"b": "Normal(0, 0.1)"})
    assert "alone give U = 0.196" in found.decisions["unavailable"][0]
    found = bl.compare(
        IODINE, "order-statistic", bound="upper", content=0.9, prior_mu="Normal(59, 1)"
    )
    assert sum("no distribution" in w or "flat prior" in w for w in found.warnings) == 2
    found = bl.compare(IODINE, "quadrature", resolution=0.01, next_reading=True, target=1)
    assert len(found.decisions["unavailable"]) == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"limits": (2, 1)}, "must lie below"),
        ({"limits": ("a", 1)}, "must be a number"),
        ({"limits": (None, math.nan)}, "must be a number"),
        ({"limits": 3}, "lower, upper"),
        ({"bound": "top"}, "no bound 'top'"),
        ({"content": 90}, "between 0.5 and 1"),
        ({"target": 0}, "must be positive"),
        ({"bound": "upper"}, "use compare"),
    ],
)
def test_bad_questions(options, cause):
    with pytest.raises(bl.InputError, match=cause):
        bl.evaluate(IODINE, **options)


def test_limits_are_rounded_outwards_and_certainty_is_never_claimed(command):
    assert [notation.limit(1.2301, 0.17, Decimal(0), up) for up in (False, True)] == [
        "1.23",
        "1.24",
    ]
    assert [notation.probability(p) for p in (0.99987, 1)] == ["99.987 %", "over 99.9999 %"]
    asked = "--method", "exact", "--next-reading", "--content", "0.9"
    run = command("evaluate", EXAMPLES / "iodine-125.csv", *asked)
    assert "next reading: 58.77 d to 59.98 d" in run.words  # 58.7787 and 59.9750
    assert "above 58.78 d" in run.words


def test_only_a_target_out_of_reach_is_called_so():
    x = ["0.6", "<0.5", "0.9", "<0.5", "1.4", "0.7", "0.8"]
    [why] = bl.compare(x, "quadrature", censored=True, target=0.1).decisions["unavailable"]
    assert why.startswith("No plan for the target U was made. That needs readings")
    floored = bl.compare(IODINE, "exact", target=0.1, type_b={"a": "Normal(0, 1)"})
    assert floored.decisions["unavailable"][0].startswith("No number of readings meets the target")
