"""The running of methods that every kind of problem shares, and the records of its warnings."""

import numpy as np
import pytest

from bayes_laplace.errors import NoAnswerError
from bayes_laplace.evaluation.options import Options
from bayes_laplace.evaluation.side_by_side import Baseline, Fits, Measurand
from bayes_laplace.methods.protocol import Estimates

from helpers import IODINE, strict_json

STANDARD = {"reference": (1.0, 4.0), "wide": (1.5, 5.0)}  # u of two measurands, by method


class OneOfTwo(Measurand):
    def __init__(self, fits, index):
        super().__init__(Options.checked(p=0.95, rng=1))
        self.fits = fits
        self.index = index

    def estimate(self, name):
        standard = np.array([self.fits[name][self.index]])
        return Estimates.symmetric(np.zeros(1), standard, 2 * standard[None])

    def baseline(self, name):
        return Baseline(reference="reference", is_approximated=True)


def test_two_measurands_share_each_fit_and_each_failure():
    runs = []

    def fit(name):
        runs.append(name)
        if name not in STANDARD:
            raise NoAnswerError("Too few readings.")
        return STANDARD[name]

    fits = Fits(fit)
    for index, delta in enumerate([50, 25]):
        wide, failed = OneOfTwo(fits, index).side_by_side(["wide", "failing"])
        assert (wide.delta_standard, wide.delta_expanded) == pytest.approx((delta, delta))
        assert wide.delta_factor == 0
        assert (failed.unavailable, failed.reference) == ("Too few readings.", None)
    assert sorted(runs) == ["failing", "reference", "wide"]


def test_warnings_of_groups_and_of_the_command_line_have_records(command, file):
    rows = [f"a,{x}" for x in IODINE] + ["b,59.3"] * 3
    path = file("batch,value\n" + "\n".join(rows))
    options = ["--by", "batch", "--method", "exact", "-p", 0.9, "-p", 0.05, "--json"]
    record = strict_json(command("evaluate", path, *options).out)
    found = record["warning_records"]
    assert [each["text"] for each in found] == record["warnings"]
    kinds = [(each["kind"], each["figures"].get("group")) for each in found]
    assert kinds[:2] == [("group-refused", "b"), ("low-probability", "a")]
    assert kinds[-1] == ("overridden-option", None)
