"""A shape in doubt, and lines of more than one kind."""

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.reading import read_readings

from helpers import EXAMPLES, IODINE, laplace_sample


def test_the_interval_that_needs_no_shape_stands_beneath_the_result():
    x = np.random.default_rng(0).permutation(stats.norm.ppf((np.arange(200) + 0.5) / 200))
    found = bl.compare(x, ["exact"])
    text = " ".join(repr(found).split())
    assert found.stated.method == "exact"
    assert found.shape_free.interval == bl.evaluate(x, "interpolated").interval
    assert text.index("Result (exact)") < text.index("Whatever the shape") < text.index("in doubt")
    corrected = bl.compare(x, ["exact"], type_b={"b": "Normal(5, 1)"})
    assert corrected.shape_free.value == corrected.stated.value == pytest.approx(5)
    assert "Type A only" in " ".join(repr(corrected).split())
    assert bl.compare(x, ["mean"]).shape_free is bl.compare(IODINE, ["exact"]).shape_free is None


@pytest.mark.parametrize("n", [6, 7, 20])
def test_interpolation_passes_through_the_order_statistics(n):
    x = np.sort(laplace_sample(n))
    for rank in range(n // 2):
        p = 1 - 2 * stats.binom(n, 0.5).cdf(rank)
        for near in (p, p - 1e-13):
            found = bl.evaluate(x, "interpolated", near).interval
            assert found == pytest.approx((x[rank], x[-1 - rank]), abs=1e-6)
    low, high = bl.evaluate(x, "interpolated", 0.01).interval
    assert low < np.median(x) < high


def test_interpolation_without_an_answer():
    for x, cause in ((IODINE[:5], "whole range"), ([1] + [2] * 20 + [3], "are equal")):
        with pytest.raises(bl.NoAnswerError, match=cause):
            bl.evaluate(x, "interpolated")


WEIGHINGS = "".join(f"G + 12.001{i} g\nT + 2.000{i} g\nN + 10.001{i} g\n" for i in (2, 0, 5))


@pytest.mark.parametrize(
    ("text", "cause", "by"),
    [
        ("G + 12.0012 g\nT + 2.0000 g\nN + 10.0012 g\n", "gross, tare and net", "1"),
        (WEIGHINGS, "far beyond", "1"),
        (
            "ST,+0010.0012,g\nUS,+0010.0014,g\nST,+0010.0011,g\n",
            "1 of the readings as unstable",
            "1",
        ),
        ("S S 10.0012 g\nS D 10.0015 g\nS S 10.0011 g\n", "unstable", "2"),
        ("value,status\n1.2,ok\n1.3,drift\n1.1,ok\n", "different statuses", "status"),
        ("item,mass\n" + "a,1.02\nb,5.01\na,1.04\nb,5.03\n" * 2, "far beyond", "item"),
    ],
)
def test_lines_of_several_kinds_are_not_pooled_in_silence(command, file, text, cause, by):
    words = command("evaluate", file(text), "--method", "exact").words
    assert cause in words
    assert f"--by {by} " in words
    assert not any(each.warnings for each in read_readings(file(text), by=by))


def test_labels_that_mean_nothing_seldom_warn(file):
    rng, warned = np.random.default_rng(0), 0
    for _ in range(200):
        n = rng.integers(3, 20)
        rows = zip(rng.choice(["ann", "bob", "cy", "di"], n), rng.laplace(size=n), strict=True)
        text = "who,value\n" + "".join(f"{who},{x:.4f}\n" for who, x in rows)
        warned += bool(read_readings(file(text))[0].warnings)
    assert warned <= 4  # the level is 0.001


def test_the_posterior_under_priors_stands_beside_any_method(command):
    priors = "--prior-mu", "Normal(59.4, 0.1)", "--prior-sigma", "HalfNormal(0.2)"
    run = command("evaluate", EXAMPLES / "iodine-125.csv", "--method", "exact", *priors)
    assert "Result (exact)" in run.words
    assert "59.379(50)" in run.words  # as in reference/priors.csv
