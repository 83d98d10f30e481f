import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayes_laplace as bl
from bayes_laplace.bayes.priors.specification import parse_prior

from helpers import seeded


@pytest.mark.parametrize(
    "text", ["Normal(-59.4, 0.1)", " pm.Normal( sigma=1e-1, mu = −59.4 )", "Normal(-59.4,sigma=.1)"]
)
def test_spellings(text):
    assert parse_prior(text, "μ").numbers == (-59.4, 0.1)


@pytest.mark.parametrize(
    ("text", "target", "cause"),
    [
        ("__import__('os').getcwd()", "μ", "no prior"),
        ("Normal(1 + 1, 1)", "μ", "plain numbers"),
        ("Normal(0)", "μ", r"Normal\(mu, sigma\)"),
        ("Normal(59,4, 0,1)", "μ", "plain numbers"),
        ("Normal(mu=0, mu=1)", "μ", "plain numbers"),
        ("Normal(0, -1)", "μ", "sigma must be positive"),
        ("Normal(1e999, 1)", "μ", "too large"),
        ("normal(0, 1)", "μ", "did you mean 'Normal'"),
        ("Normal(0, 1)", "σ", "no prior on σ"),
        ("Uniform(2, 1)", "μ", "below upper"),
        ("Uniform(-1, 1)", "σ", "negative"),
    ],
)
def test_mistakes(text, target, cause):
    with pytest.raises(bl.InputError, match=cause):
        parse_prior(text, target)


@seeded
@given(st.floats(-1e300, 1e300), st.floats(1e-300, 1e300))
def test_any_numbers_survive_writing_and_reading(location, scale):
    prior = parse_prior(f"Laplace({location!r}, {scale!r})", "μ")
    assert prior.numbers == (location, scale)
    assert parse_prior(str(prior), "μ") == prior


@seeded
@given(st.text("0123456789.,-+e=() musiga", max_size=16))
def test_any_text_is_read_or_refused(arguments):
    try:
        prior = parse_prior(f"Normal({arguments})", "μ")
    except bl.InputError:
        return
    assert prior.numbers[1] > 0
