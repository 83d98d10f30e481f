"""A figure stands once, and says how much was simulated for it."""

import numpy as np
import pytest
from scipy import stats

import bayes_laplace as bl
from bayes_laplace.report.stored import enveloped
from bayes_laplace.report.writing import document_of

from helpers import IODINE, Z


def captions(results):
    document = document_of(enveloped(results._record(figures=True)))
    return {figure.name: figure.caption for figure in document.figures}


def test_trials_are_counted_where_they_are_drawn():
    shown = captions(bl.compare(IODINE, ["exact", "monte-carlo"], trials=3000, rng=0))
    assert [name for name in shown if "monte-carlo, 3,000 trials" in shown[name]] == ["intervals"]
    assert "Simulated" not in captions(bl.compare(IODINE, ["exact"]))["intervals"]
    table = bl.table(7, 0.95, ["monte-carlo"], trials=3000, rng=0)
    assert "3,000 trials" in captions(table)["coefficients"]
    assert "3,000 trials" in " ".join(repr(table).split())


@pytest.mark.slow
def test_draws_are_counted_and_the_laplace_models_new_readings_follow_its_posterior():
    found = bl.compare(IODINE, ["pymc"], draws=1000, rng=0)
    shown = captions(found)
    assert "pymc, 4,000 draws" in shown["posterior"]
    assert "pymc, 4,000." in shown["predictive"]
    both = bl.difference(IODINE, IODINE[::-1], ["pymc"], draws=1000, rng=0)
    assert "pymc, 4,000 and 4,000 draws" in captions(both)["intervals"]

    # Given the draws, the least of six new readings lies below x unless all lie above it.
    draws = found["pymc"].fit.draws
    least = found._record(figures=True)["predictive"]["checks"]["pymc"]
    for key, share in (("low", 0.025), ("middle", 0.5), ("high", 0.975)):
        below = 1 - stats.laplace.sf(least[key][0], draws["mu"], draws["sigma"]) ** 6
        assert abs(below.mean() - share) < Z * np.sqrt(share * (1 - share) / below.size)


def test_formulas_of_the_same_columns_show_those_columns_once():
    columns = {"x": IODINE, "y": [2.1, 2.4, 2.2, 2.6, 2.3, 2.9], "z": [5, 3, 4, 8, 6, 7]}
    found = bl.propagate(columns, ["x / y", "y * x", "x + z"])
    assert [name for name in captions(found) if "columns" in name] == ["columns-1", "columns-3"]
    assert repr(found).count("MAC is MAD²") == 2
