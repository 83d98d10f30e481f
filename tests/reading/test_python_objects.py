"""Readings, comparisons and columns given from Python."""

import decimal
import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bayes_laplace.errors import InputError
from bayes_laplace.reading import as_columns, as_laboratories, as_readings


@pytest.mark.parametrize(
    ("given", "skipped"),
    [
        ([1, 2.5], 0),
        ((Decimal(1), Fraction(5, 2)), 0),
        (iter([1.0, 2.5]), 0),
        (["1", " 2.5 "], 0),
        ([[1], [2.5]], 0),
        (np.array([[1, 2.5]], dtype=np.float32), 0),
        (np.ma.masked_invalid([1, np.nan, 2.5]), 1),
        ([1, None, pd.NA, np.ma.masked, 2.5], 3),
        (pd.Series([1, None, 2.5], dtype="Float64"), 1),
        (pd.DataFrame({"x": [1, 2.5]}), 0),
    ],
)
def test_accepted(given, skipped):
    readings = as_readings(given)
    assert (readings.values.tolist(), readings.skipped, readings.offset) == ([1, 2.5], skipped, 0)
    assert as_readings(readings) is readings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "no readings"),
        ([None], "no readings"),
        ([1, math.nan], "Position 1.*finite"),
        (np.array([1, 2, -np.inf]), "Position 2.*finite"),
        ([1, Decimal("Infinity")], "Position 1.*finite"),
        ([1, 10**400], "Position 1.*range"),
        (["1", "high"], "Position 1.*not a number"),
        (["1,234"], "comma"),
        ([1.5, True], "Position 1"),
        (np.array([True, False]), "booleans"),
        ([1, 2j], "Position 1"),
        (pd.Series(pd.to_datetime(["2031-01-01"])), "dates"),
        (np.ones((2, 2)), "one dimension"),
        ([[1, 2], [3]], "one dimension"),
        (pd.DataFrame({"x": [1.5], "y": [2.5]}), "one column"),
        ("123", "not str"),
        ({1: 2}, "not dict"),
        (None, "not NoneType"),
    ],
)
def test_refused(given, message):
    with pytest.raises(InputError, match=message):
        as_readings(given)


def test_endless_generator(monkeypatch):
    monkeypatch.setattr("bayes_laplace.reading.objects.vectors.MAX_SIZE", 10)
    with pytest.raises(InputError, match="limit"):
        as_readings(itertools.count())


def test_name_and_unit_are_kept_and_memory_is_not_shared():
    array = xr.DataArray([1.5, 2.5], name="mass", attrs={"units": "g"})
    readings = as_readings(array)
    assert (readings.column, readings.unit) == ("mass", "g")
    assert not np.shares_memory(readings.values, array.values)


def test_offset_is_exact_in_any_decimal_context():
    with decimal.localcontext(prec=2):
        readings = as_readings([10**20 + 1234, 10**20, 10**20 - 7])
    assert (readings.offset, readings.values.tolist()) == (10**20, [1234, 0, -7])


def test_laboratories_stay_aligned():
    labs = as_laboratories(
        [5, None, 7],
        [0.1, None, 0.3],
        labels=["A", "B", "C"],
        degrees_of_freedom=[math.inf, 2, 3],
        included=np.array([True, True, False]),
    )
    assert (labs.labels, labs.readings.skipped) == (("A", "C"), 1)
    assert labs.uncertainties.tolist() == [0.1, 0.3]
    assert labs.degrees_of_freedom.tolist() == [math.inf, 3]
    assert labs.included.tolist() == [True, False]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"uncertainties": [0.1, 0]}, "Position 1.*positive"),
        ({"uncertainties": [0.1]}, "Expected 2 entries"),
        ({"uncertainties": pd.Series([0.1, 0.2], index=[1, 0])}, "indexes"),
        ({"labels": "AB"}, "not str"),
        ({"included": ["no", "yes"]}, "True or False"),
    ],
)
def test_refused_laboratories(options, message):
    with pytest.raises(InputError, match=message):
        as_laboratories(pd.Series([5.0, 6.0]), **options)


@pytest.mark.parametrize(
    "kind", [dict, pd.DataFrame, lambda d: xr.Dataset({k: ("i", v) for k, v in d.items()})]
)
def test_columns(kind):
    data = kind({"who": ["a", "b"], "x": [1.5, 1.6], "Y (g)": [2.5, 2.6]})
    columns = as_columns(data, ["y"], {"y": [0.1, 0.2]})
    assert (columns.readings["y"].values.tolist(), columns.readings["y"].unit) == ([2.5, 2.6], "g")
    assert columns.uncertainties["y"].tolist() == [0.1, 0.2]
    assert list(as_columns(data).readings) == ["x", "Y (g)"]


def test_incomplete_rows_are_skipped_in_every_column():
    columns = as_columns({"x": [1, None, 3], "y": [4, 5, 6]}, uncertainties={"y": [7, 8, 9]})
    assert columns.readings["y"].values.tolist() == [4, 6]
    assert columns.uncertainties["y"].tolist() == [7, 9]
    with pytest.raises(InputError, match="Expected 2 entries"):
        as_columns({"x": [1, 2], "y": [4, 5, 6]})
