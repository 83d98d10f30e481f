import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.harness.generate.naming import parse_population

from helpers import EXAMPLES, Z, run_study


def figures(population, n=9, method="mean", **keys):
    table = {"methods": method, "populations": population, "data_sets": 2000}
    found = run_study(sizes=n, coverage=table, **keys)
    return {row.quantity: row for row in found.rows}


def assert_near(row, expected):
    assert abs(row.value - expected) < Z * row.error


@pytest.mark.parametrize("rho", [0.6, -0.4])
def test_the_mean_of_an_autoregressive_series_has_the_spread_of_theory(rho):
    covariances = rho ** np.abs(np.subtract.outer(range(9), range(9)))
    assert_near(figures(f"ar1({rho}, 5, 2)")["rmse"], 2 * np.sqrt(covariances.mean()))


@pytest.mark.parametrize(
    ("name", "distribution"),
    [
        ("cauchy", stats.cauchy()),
        ("cauchy(3, 2)", stats.cauchy(3, 2)),
        ("student-t(4, -1, 0.5)", stats.t(4, -1, 0.5)),
        ("student-t(scale=2)", stats.t(3, 0, 2)),
        ("normal(location=−7)", stats.norm(-7)),
        ("scipy.gamma(2, 10, 3)", stats.gamma(2, 10, 3)),
        ("scipy.gamma(a=2, loc=10)", stats.gamma(2, 10)),
        ("ar1(0.9)", stats.norm()),
    ],
)
def test_a_location_and_scale_place_the_readings(name, distribution):
    data = parse_population(name).simulate(20_000, 3, np.random.default_rng(0))
    assert data.truth == pytest.approx(distribution.median())
    assert stats.kstest(data.readings[:, 0], distribution.cdf).pvalue > 1e-5


def test_resampling_takes_the_files_median_for_the_truth(file):
    x = np.array([1.0, 2, 4, 8, 16, 32, 64])
    path = file("a,b\n" + "".join(f"{v},{-v}\n" for v in x))
    found = figures(f"resample({path}, column=b)")
    assert_near(found["bias"], 8 - x.mean())
    assert_near(found["spread"], x.std() / 3)


def test_a_function_may_draw_its_own_truth():
    def wandering(rng, n):
        truth = 100 * rng.normal()
        return truth + rng.normal(1, 3, n), truth

    found = figures(
        wandering,
        claims={"method": "mean", "quantity": "bias", "population": "wandering", "at_least": 0},
    )
    assert_near(found["bias"], 1)
    assert_near(found["rmse"], np.sqrt(2))


def test_a_file_takes_a_location_and_scale():
    assert_near(figures(f"{EXAMPLES / 'drift.py'}(50, 3)")["rmse"], np.sqrt(2))


@pytest.mark.slow
def test_a_changed_file_is_run_again(file, tmp_path):
    def reused(scale, readings):
        file(f"SCALE = {scale}", "size.py")
        file(
            "import size\ndef population(rng, n):\n    return size.SCALE * rng.normal(size=n)",
            "p.py",
        )
        file(readings, "x.csv")
        text = 'sizes = 5\ndata_sets = 10\n[[coverage]]\nmethods = "mean"\n'
        study = file(text + 'populations = ["p.py", "resample(x.csv)"]', "s.toml")
        return bl.validate(study, out=tmp_path / "out", workers=1).reused

    one, other = "1.5\n2.5\n4.1\n7.7\n", "1.5\n2.5\n4.1\n7.8\n"
    assert [reused(1, one), reused(1, one), reused(2, one), reused(2, other)] == [0, 2, 1, 1]


@pytest.mark.parametrize(
    ("population", "message"),
    [
        ("ar1(1)", "between -1 and 1"),
        ("laplace(0, -1)", "scale positive"),
        ("laplace(1, 2, 3)", "takes location, scale"),
        ("resample(absent.csv)", "absent.csv"),
        (lambda rng, n: rng.normal(size=n + 1), "must return 9 finite readings"),
        (lambda rng, n: np.random.default_rng().normal(size=n), "random numbers from rng"),
        (lambda n, rng: rng.normal(size=n), "raised AttributeError"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(population, message):
    with pytest.raises(bl.InputError, match=message):
        figures(population)
