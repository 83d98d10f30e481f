"""What several test files share."""

import csv
import json
import math
from pathlib import Path

import numpy as np
from hypothesis import settings
from scipy import special

import bayes_laplace as bl
from bayes_laplace.reading import FileOptions, read_comparisons

ROOT = Path(__file__).parent.parent
EXAMPLES, MODELS = ROOT / "examples", ROOT / "models"
IODINE = [59.26, 59.29, 59.38, 59.39, 59.40, 59.90]
# CCQM-K25, PCB 28 (Schantz and Wise 2004).
PCB_X = np.array([34.3, 32.9, 34.53, 32.42, 31.9, 35.8])
PCB_U = np.array([1.03, 0.69, 0.83, 0.29, 0.4, 0.38])
PCB_CSV = "value,u\n" + "".join(f"{x},{u}\n" for x, u in zip(PCB_X, PCB_U, strict=True))
# A correct figure lies further than this many standard errors off once in 150,000 times.
Z = 4.5
seeded = settings(derandomize=True, database=None, deadline=None)


def reference_text(name):
    with (ROOT / "tests" / "reference" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference(name):
    return [
        {key: value if key == "data" else float(value) for key, value in row.items()}
        for row in reference_text(name)
    ]


def run_study(out=None, **keys):
    """In this process."""
    return bl.validate(bl.Study(**keys), out=out, workers=1)


def laplace_sample(n, seed=0):
    return np.random.default_rng(seed).laplace(size=n)


def read_laboratories(path, options=None, **choices):
    """A file that holds one comparison."""
    [laboratories] = read_comparisons(path, options or FileOptions(), by=None, **choices)
    return laboratories


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def assert_errors_are_honest(scores):
    """Independent z-scores must have mean 0 and standard deviation 1."""
    scores = np.asarray(scores)
    assert (np.abs(scores.mean(axis=0)) < Z / np.sqrt(len(scores))).all()
    assert (np.abs(scores.std(axis=0, ddof=1) - 1) < Z / np.sqrt(2 * len(scores))).all()


def grid_posterior(log_density, mu, sigma):
    """Mean and standard deviation of μ by brute force, on grids even in μ and in log σ."""
    logs = np.array([log_density(mu, s) + np.log(s) for s in sigma])
    weights = np.exp(logs - logs.max()).sum(axis=0)
    mean = np.average(mu, weights=weights)
    return mean, np.sqrt(np.average((mu - mean) ** 2, weights=weights))


def exact_loo(x):
    """p(xᵢ | the rest) is a ratio of evidences: Γ(n)·2⁻ⁿ·∫ S(μ)⁻ⁿ dμ under the prior 1/σ."""
    mu = np.median(x) + 0.01 * np.sinh(np.linspace(-8, 8, 20_001))

    def evidence(y):
        integral = np.trapezoid(np.abs(y[:, None] - mu).sum(axis=0) ** -len(y), mu)
        return special.gammaln(len(y)) - len(y) * math.log(2) + math.log(integral)

    return np.array([evidence(x) - evidence(np.delete(x, i)) for i in range(len(x))])


def assert_matches(result, mean, deviation):
    errors = result.monte_carlo_errors
    assert result.flag is None
    assert abs(result.value - mean) < Z * errors["value"]
    assert abs(result.standard_uncertainty - deviation) < Z * errors["standard_uncertainty"]
    assert errors["standard_uncertainty"] < 0.04 * deviation


def warning_records(found):
    """Of a set of results, or of its JSON."""
    return (found if isinstance(found, dict) else found.to_dict())["warning_records"]


def kinds(found):
    return [each["kind"] for each in warning_records(found)]


def of_kind(found, kind):
    return [each for each in warning_records(found) if each["kind"] == kind]
