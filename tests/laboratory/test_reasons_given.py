"""What is said where an answer is missing or in doubt, and a resolution too fine to matter."""

import numpy as np
import pytest

import bayes_laplace as bl

from helpers import IODINE


def test_only_a_target_out_of_reach_is_called_so():
    x = ["0.6", "<0.5", "0.9", "<0.5", "1.4", "0.7", "0.8"]
    [why] = bl.compare(x, "quadrature", censored=True, target=0.1).decisions["unavailable"]
    assert why.startswith("No plan for the target U was made. That needs readings")
    floored = bl.compare(IODINE, "exact", target=0.1, type_b={"a": "Normal(0, 1)"})
    assert floored.decisions["unavailable"][0].startswith("No number of readings meets the target")


def test_the_budget_says_why_the_gums_approximations_are_missing():
    text = " ".join(repr(bl.compare([1, 4, 2], "exact", type_b={"a": "Normal(0,100)"})).split())
    assert "Welch-Satterthwaite and k = 2 give no result. The Type A u is infinite" in text


def test_a_difference_of_doubtful_shape_points_to_welch():
    x, y = np.random.default_rng(0).uniform(size=(2, 200))
    text = " ".join(bl.difference(x, y, ["welch"]).warnings)
    assert "--method welch" in text
    assert "interpolated" not in text


@pytest.mark.parametrize("step", [1e-6, 1e-8, 1e-9, 1e-10, 1e-12, 1e-15, 1e-17, 1e-100])
def test_a_negligible_resolution_gives_the_closed_form(step):
    x = [1, 2, 4, 2.5, 3.1]
    found, plain = bl.compare(x, ["quadrature"], resolution=step).stated, bl.compare(x, "posterior")
    assert found.interval == pytest.approx(plain.stated.interval, rel=1e-7)
    assert found.standard_uncertainty == pytest.approx(plain.stated.standard_uncertainty, rel=1e-7)
