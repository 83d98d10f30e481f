import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl

from helpers import EXAMPLES, IODINE, Z, laplace_sample, strict_json

OTHER, FILE = [59.51, 59.44, 59.62, 59.47, 59.49, 59.3, 59.55, 59.5], EXAMPLES / "two-series.csv"
QUICK = "--method", "exact", "--json"
COLUMNS = "--column", "A", "--column", "B"


def test_welch_is_scipys():
    expected = stats.ttest_ind(IODINE, OTHER, equal_var=False).confidence_interval(0.9)
    assert bl.difference(IODINE, OTHER, "welch", 0.9)["welch"].interval == pytest.approx(expected)


@pytest.mark.parametrize("sizes", [(2, 2), (3, 25)])
def test_exact_against_simulated_samples(sizes):
    rng, count, draws = np.random.default_rng(0), 200_000, []
    series = [laplace_sample(n, seed) * 5**seed for seed, n in enumerate(sizes)]
    for x in series:
        z = rng.laplace(size=(len(x), count))
        tau = np.median(z, axis=0) / np.abs(z - np.median(z, axis=0)).mean(axis=0)
        draws.append(np.median(x) - np.abs(x - np.median(x)).mean() * tau)
    low = bl.difference(*series, "exact").stated.interval[0]
    assert abs((draws[0] - draws[1] < low).mean() - 0.025) < Z * math.sqrt(0.025 * 0.975 / count)


def test_order_and_offset():
    forward = bl.difference(IODINE, OTHER, "posterior").stated
    far = [[Decimal(10**20) + Decimal(str(v)) for v in x] for x in (OTHER, IODINE)]
    back = bl.difference(*far, "posterior").stated
    assert back.interval == pytest.approx([-end for end in forward.interval[::-1]])
    assert str(bl.difference(far[1], OTHER, "exact").stated).count("99999999999999999999.89") == 2


def test_columns_and_groups_agree(command, file, tmp_path):
    rows = [f"{name},{v}" for name, x in (("B", OTHER), ("C", [1, 2]), ("A", IODINE)) for v in x]
    long = file("\n".join(["batch,value", *rows]))
    runs = [
        command("difference", FILE, *COLUMNS, *QUICK, "--out", tmp_path / "out"),
        command("difference", long, "--by", "batch", "--group", "A", "--group", "B", *QUICK),
    ]
    for record in (strict_json(run.out) for run in runs):
        assert [each["values"] for each in record["series"]] == [6, 8]
        assert record["results"][0]["value"] == pytest.approx(59.385 - 59.495)
    assert "A − B (exact)" in (tmp_path / "out" / "report.md").read_text("utf-8")
    assert "--group" in command("difference", long, "--by", "batch").words
    assert "two series" in command("difference", FILE, "--column", "A", "--column", "A").words
    assert (
        "one unit"
        in command("difference", file("a (g),b (mg)\n1.1,2\n2.5,5\n3.2,7\n"), *COLUMNS).words
    )
    assert "Series b" in command("difference", file("a,b\n1.1,2\n2.5,2\n3.2,2\n"), *COLUMNS).words


def test_censored_series():
    x = ["0.62", "<0.5", "0.9", "0.7", "0.55"]
    found = bl.difference(x, OTHER, ["exact", "quadrature"], censored=True)
    alone = bl.evaluate(x, "quadrature", censored=True).value - bl.posterior(OTHER).mean()
    assert "cannot take censored" in found["exact"].unavailable
    assert found.stated.value == pytest.approx(alone)


def test_pairs_and_unpaired_series_point_to_each_other(command):
    assert "bayes-laplace difference" in command("propagate", FILE, "--model", "B - A").words
    with pytest.raises(bl.InputError, match="use difference"):
        bl.propagate({"A": IODINE, "B": OTHER}, "B - A")
    x = laplace_sample(20)
    y = x + laplace_sample(20, 1) / 9
    paired = bl.difference(x, y, "exact").to_dict()["warning_records"][0]
    assert paired["kind"] == "paired"
    ranks = [np.argsort(np.argsort(series)) for series in (x, y)]
    spearman = 1 - 6 * ((ranks[0] - ranks[1]) ** 2).sum() / (20 * (20**2 - 1))
    assert paired["figures"]["rank_correlation"] == pytest.approx(spearman)
    assert "use propagate" in paired["text"]


def test_a_difference_of_doubtful_shape_points_to_welch():
    x, y = np.random.default_rng(0).uniform(size=(2, 200))
    text = " ".join(bl.difference(x, y, ["exact"]).warnings)
    assert "--method welch" in text
    assert "interpolated" not in text
