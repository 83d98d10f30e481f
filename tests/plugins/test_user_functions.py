import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import EXAMPLES, IODINE, strict_json


@pytest.mark.parametrize(
    "function",
    [
        lambda x, p: (10, 1, 2),
        lambda x, p: {"value": 10, "standard_uncertainty": 1, "expanded_uncertainty": 2},
        lambda x, p: {"value": 10, "standard_uncertainty": 1, "interval": (8, 12)},
    ],
)
def test_each_form_of_answer(function):
    result = bl.evaluate(IODINE, function)
    assert (result.value, result.coverage_factor, result.interval) == (10, 2, (8, 12))


def test_without_an_interval_k_is_students_and_says_so():
    result = bl.evaluate(IODINE, lambda x: (np.mean(x), 0.1), p=0.99)
    assert result.coverage_factor == pytest.approx(stats.t.ppf(0.995, 5))
    assert "Student" in result.notes[0]


def test_a_function_may_wrap_a_built_in_method():
    result = bl.evaluate(IODINE, partial(lambda x, p, name: bl.evaluate(x, name, p), name="exact"))
    assert (result.delta_standard, result.delta_expanded) == pytest.approx((0, 0), abs=1e-9)


def test_a_misspelt_key_is_refused():
    with pytest.raises(bl.InputError, match="did you mean 'expanded_uncertainty'"):
        bl.evaluate(IODINE, lambda x, p: {"value": 1, "expanded_uncertainity": 2})


def test_an_interval_for_an_unknown_p_is_refused():
    with pytest.raises(bl.InputError, match="must take an argument p"):
        bl.evaluate(IODINE, lambda x: (1, 1, 2))


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: 1 / 0, "ZeroDivisionError"),
        (lambda x: [3.0], "returned [3.0]"),
        (lambda x: (math.nan, 1), "no finite value"),
        (lambda x: (1, -1), "positive uncertainty"),
    ],
)
def test_a_failing_function_leaves_the_others_standing(function, cause):
    exact, own = bl.compare(IODINE, ["exact", function])
    assert cause in own.unavailable
    assert exact.value == pytest.approx(59.385)


def test_a_function_cannot_spoil_the_readings_or_pass_for_a_built_in():
    def mean(x):
        x[:] = 0
        return 1, 1

    results = bl.compare(IODINE, [mean, "mean"])
    assert results["user:mean"].value == 1
    assert results["mean"].value == pytest.approx(np.mean(IODINE))


def test_a_file_with_options_from_the_command_line(command):
    arguments = "--method", EXAMPLES / "trimmed_mean.py", "--option", "cut=0.34", "--json"
    (result,) = strict_json(command("evaluate", EXAMPLES / "iodine-125.csv", *arguments).out)[
        "results"
    ]
    assert (result["method"], result["value"]) == ("trimmed_mean", pytest.approx(59.385))


def test_what_a_file_prints_stays_out_of_the_json(command, file):
    own = file("print('loading')\ndef f(x):\n    print('hello')\n    return 1, 1\n", "own.py")
    run = command("evaluate", EXAMPLES / "iodine-125.csv", "--method", own, "--json")
    assert strict_json(run.out)["results"][0]["value"] == 1


@pytest.mark.parametrize(
    ("source", "suffix", "cause"),
    [
        ("def f(x:\n", "", "not valid Python"),
        ("import absent_module\ndef f(x): ...\n", "", "absent_module' (line 1)"),
        ("def f(x): ...\ndef g(x): ...\n", "", "defines f, g"),
        ("def f(x): ...\n", ":g", "no function named 'g'"),
        ("def f(x, width): ...\n", "", "width"),
    ],
)
def test_a_broken_file_is_named_with_its_cause(command, file, source, suffix, cause):
    run = command(
        "evaluate", EXAMPLES / "iodine-125.csv", "--method", f"{file(source, 'own.py')}{suffix}"
    )
    assert run.status == 2
    assert cause in run.err


@pytest.mark.parametrize("returned", [3.5, np.float32(3.5), np.array(3.5), {"value": 3.5}])
def test_an_estimator_may_give_a_value_alone(returned, tmp_path):
    def bare(x):
        return returned

    results = bl.compare(IODINE, [bare])
    assert str(results["bare"]) == "bare: 3.5, with no uncertainty"
    assert np.isnan([results["bare"].standard_uncertainty, *results["bare"].interval]).all()
    assert results.stated is None
    results.write(tmp_path)
