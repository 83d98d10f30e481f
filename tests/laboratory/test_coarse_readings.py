import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import EXAMPLES, grid_posterior, laplace_sample, strict_json

LEAD = EXAMPLES / "detection-limit.csv"


@pytest.mark.parametrize(
    ("readings", "step"),
    [
        ("1.2 1.3 1.3 1.7 <1.0 <1.25 >1.5 1.1 1.4 >1.1", 0.1),
        ("1.21 1.27 1.33 1.7 1.05 1.12 1.41", 0.2),  # intervals that overlap
        ("1.2 1.3 1.35 1.7 <1.0 <1.25 <5 >1.5 1.1 1.4", None),
        ("1.3 1.3 1.3 1.3 1.3", 0.2),
    ],
)
def test_against_a_plain_grid(readings, step):
    half, texts = (step or 1e-6) / 2, readings.split()

    def log_density(mu, sigma):
        cdf, logs = stats.laplace(mu, sigma).cdf, stats.lognorm(0.5, scale=0.2).logpdf(sigma)
        for text in texts:
            x = float(text.lstrip("<>"))
            ends = {"<": (-np.inf, x), ">": (x, np.inf)}.get(text[0], (x - half, x + half))
            logs = logs + np.log(cdf(ends[1]) - cdf(ends[0]) + 1e-300)
        return logs

    mean, u = grid_posterior(log_density, np.linspace(-1, 3.6, 4601), np.geomspace(0.01, 3, 60))
    options = {
        "censored": True,
        "resolution": step,
        "prior_sigma": f"LogNormal({np.log(0.2)}, 0.5)",
    }
    result = bl.compare(texts, ["quadrature"], **options).stated
    # The grid's error is of the order of its step squared over u².
    assert (result.value, result.standard_uncertainty) == pytest.approx((mean, u), abs=1e-3 * u)


def test_a_fine_resolution_gives_the_closed_form():
    x = laplace_sample(30).round(7)
    found = bl.evaluate(x, "quadrature", resolution=1e-7)
    assert found.interval == pytest.approx(bl.posterior(x).interval(0.95), abs=1e-8)


def test_errors_and_warnings_name_the_options(command):
    assert "give --censored" in command("evaluate", LEAD).words
    with pytest.raises(bl.InputError, match="censored=True"):
        bl.evaluate(["1", "2", "<3"])
    x = [10.1, 10.1, 10.2, 10.1, 10.0, 10.1, 10.2, 10.1, 10.4, 10.1, 10.1, 9.9]

    def warned(**options):
        records = bl.compare(x, ["quadrature"], **options).to_dict()["warning_records"]
        return {record["kind"]: record["text"] for record in records}

    assert "--resolution" in warned()["heavy-ties"]
    assert not warned(resolution=0.1)
    assert "finer-than-resolution" in warned(resolution=0.2)


@pytest.mark.parametrize(
    "text",
    [
        "<0.5\n0.62\n0.9\n>1.5\n0.7\n",
        "id;c\n1;< 0,5\n2;0,62\n3;0,9\n4;≥1,5\n5;0,7\n",
        "c\n<= 0.5 mg\n0.62 mg\n<NA>\n0.9 mg\n> 1.5 mg\n0.7 mg\n",
        "c\n< 0.5\n0.62\n0.9\n> 1.5\n0.7\n",
        "<0.5,0.62,0.9,>1.5,0.7\n",
    ],
)
def test_ways_to_write_a_limit(command, file, text):
    run = command("evaluate", file(text), "--censored", "--method", "quadrature", "--json")
    source = strict_json(run.out)["input"]
    assert (source["values"], source["censored"]) == (5, [1, 1])


@pytest.mark.parametrize(
    ("readings", "step", "cause"),
    [
        ("<1 <1 <2", None, "Every reading is censored"),
        ("<1 <1 2", None, "improper"),
        ("<3 2 2", None, "no spread"),
        ("<LOD 2 3", None, "write the limit itself"),
        ("1.1 1.2 1.1 1.2", 0.1, "proper prior on σ"),
        ("1.1 1.1", 0.1, "proper prior on σ"),
        ("1 2 3", -1, "must be positive"),
    ],
)
def test_readings_without_a_posterior(readings, step, cause):
    with pytest.raises(bl.InputError, match=cause):
        bl.compare(readings.split(), censored=True, resolution=step)


def test_an_extrapolated_median_is_warned_of():
    found = bl.compare(["<1"] * 6 + ["1.2", "2", "1.5", "1.1"], ["quadrature"], censored=True)
    assert found.to_dict()["warning_records"][0]["kind"] == "extrapolated"


@pytest.mark.parametrize("step", [1e-6, 1e-8, 1e-9, 1e-10, 1e-12, 1e-15, 1e-17, 1e-100])
def test_a_negligible_resolution_gives_the_closed_form(step):
    x = [1, 2, 4, 2.5, 3.1]
    found, plain = bl.compare(x, ["quadrature"], resolution=step).stated, bl.compare(x, "posterior")
    assert found.interval == pytest.approx(plain.stated.interval, rel=1e-7)
    assert found.standard_uncertainty == pytest.approx(plain.stated.standard_uncertainty, rel=1e-7)
