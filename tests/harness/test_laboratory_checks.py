import math

import pytest

import bayes_laplace as bl

from helpers import Z, run_study

WIDE = {"name": "s", "components": {"b": "Uniform(99, 101)"}, "population": "laplace(0, 1e-4)"}


def assert_covers(expected, count=300, **tables):
    rows = run_study(sizes=12, data_sets=count, **tables).to_dataframe()
    found = rows[rows.quantity == "coverage"]
    assert len(found)
    assert not found.failed.any()
    error = math.sqrt(expected * (1 - expected) / count)
    assert (abs(found.value - expected) <= Z * error).all()


def test_a_rectangular_component_alone():
    assert_covers(0.8, probabilities=0.8, methods="exact", type_b=WIDE)
    assert_covers(1.0, methods="exact", type_b={**WIDE, "combine": "k=2"})  # 2/√3 > 1


def test_a_difference_from_a_series_without_scatter():
    table = {"name": "s", "methods": "exact", "second_size": 4, "second_scale": 1e-6}
    assert_covers(0.7, probabilities=0.7, difference={**table, "population": "laplace(5, 1)"})


@pytest.mark.slow
def test_decisions_have_their_probability():
    methods = ["bound", "conformity", "next-reading", "tolerance"]
    table = {"name": "s", "methods": methods, "population": "laplace(5, 2)"}
    assert_covers(0.8, 200, probabilities=0.8, decisions=table)


@pytest.mark.slow
def test_limits_reach_the_method_as_limits():
    """Above the median, a limit that was taken for a reading would leave no coverage."""
    table = {"name": "s", "methods": "quadrature", "below": 0.2, "sizes": 80}
    assert_covers(0.95, 40, coarse=table)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"coarse": {"name": "s", "methods": "exact", "below": 0}}, "cannot take censored"),
        ({"coarse": {"name": "s", "methods": "quadrature"}}, "needs below, above"),
        ({"type_b": {**WIDE, "methods": "order-statistic"}}, "no distribution"),
        ({"type_b": {**WIDE, "methods": "exact", "combine": "rss"}}, "no way to combine"),
        ({"difference": {"name": "s", "second_size": 99}}, "shorter"),
        # These belong to the data, so no check can be handed one that it would ignore.
        ({"methods": "q", "define": {"q": {"method": "quadrature", "resolution": 1}}}, "no key"),
        ({"calibration": {"methods": "quadrature", "below": 0}}, "no key"),
    ],
)
def test_mistakes_are_found_before_running(keys, cause):
    with pytest.raises(bl.InputError, match=cause):
        run_study(sizes=10, **keys)
