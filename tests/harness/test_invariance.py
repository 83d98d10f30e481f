import numpy as np
import pytest

import bayes_laplace as bl
from bayes_laplace.methods.registry import METHODS


def judged(method, **keys):
    claim = {"method": getattr(method, "__name__", method), "quantity": "invariance"}
    study = bl.Study(sizes=[8, 11], invariance={"methods": method}, claims=claim, **keys)
    return bl.validate(study, workers=1)


def mean(x):
    return x.mean(), x.std() / 3


def floored(x):
    return x.mean(), max(x.std(), 1e-12)


def single_precision(x):
    return mean(x.astype(np.float32))


def sum_of_squares(x):
    return x.mean(), np.sqrt(np.mean(x**2) - x.mean() ** 2)


def rounded(x):
    return round(x.mean(), 9), x.std()


def upper_middle(x):
    return np.sort(x)[len(x) // 2]


def drops_the_last(x):
    return mean(x[:-1])


def noisy(x, rng):
    return mean(rng.choice(x, (200, len(x))).mean(axis=1))


def noisy_unseeded(x):
    return noisy(x, GENERATOR)


def noisy_and_floored(x, rng):
    value, u = noisy(x, rng)
    return value, u + 1e-15


GENERATOR = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("method", "broken"),
    [
        (floored, {"unit"}),
        (single_precision, {"shift", "unit"}),
        (sum_of_squares, {"shift"}),
        (rounded, {"unit"}),
        (upper_middle, {"reflection"}),
        (drops_the_last, {"order"}),
        (noisy_and_floored, {"unit"}),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_fault_fails_under_the_change_that_shows_it(method, broken):
    found = judged(method)
    assert found.verdicts[0].verdict == "fails"
    assert {row.quantity.split()[-1] for row in found.rows if row.value > 1} == {
        "invariance",
        *broken,
    }


SLOW_OR_USE_THE_ORDER = ("pymc", "bootstrap", "batch-medians", "auto")


@pytest.mark.parametrize("method", [name for name in METHODS if name not in SLOW_OR_USE_THE_ORDER])
def test_the_built_in_methods_are_invariant(method):
    judged(method).assert_holds()


@pytest.mark.parametrize("method", [noisy, noisy_unseeded])
def test_noise_is_no_fault(method):
    judged(method, until_decided=True).assert_holds()
