"""What is known of a reading stays with it, whatever is done to the data set."""

import numpy as np

from bayes_laplace.data_set import DataSet

BATCH = DataSet(
    np.array([[3.0, 1.0, 2.0], [5.0, 9.0, 7.0]]),
    sides=np.array([[0, -1, 0], [0, 1, 0]]),
    resolution=0.5,
    columns={"day": ["Mon", "Tue", "Wed"]},
)


def entries(data):
    parts = data.readings, data.sides, data.columns["day"]
    return [list(zip(*rows, strict=True)) for rows in zip(*parts, strict=True)]


def test_rows_and_readings_keep_their_sides_and_columns():
    second = [(5, 0, "Mon"), (9, 1, "Tue"), (7, 0, "Wed")]
    assert entries(BATCH.row(1)) == entries(BATCH.rows([False, True])) == [second]
    measured = BATCH.row(1).select(BATCH.sides[1] == 0)
    assert entries(measured) == [[second[0], second[2]]]
    assert (measured.censored, measured.resolution) == (False, 0.5)


def test_sorting_moves_them_too():
    assert entries(BATCH.about_median()) == [
        [(-1, -1, "Tue"), (0, 0, "Wed"), (1, 0, "Mon")],
        [(-2, 0, "Mon"), (0, 0, "Wed"), (2, 1, "Tue")],
    ]


def test_the_resolution_follows_a_change_of_unit():
    halved = BATCH.less(1).in_unit(2)
    assert (halved.readings[0].tolist(), halved.resolution) == ([1, 0, 0.5], 0.25)
