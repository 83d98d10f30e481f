"""What the figures of a series in time show. Readings are given as (x − m)/s."""

from typing import TypedDict

from bayes_laplace.records.numbers import Vector


class Stretches(TypedDict):
    """Stretch j holds the readings edges[j] to edges[j + 1] − 1, from 0."""

    edges: list[int]
    median: Vector


class RunOrder(Stretches):
    """A short series has one reading in each stretch."""

    minimum: Vector
    maximum: Vector


class AllanDeviation(TypedDict):
    lengths: list[int]  # of a batch, in readings
    deviation: Vector  # in units of s


class Autocorrelation(TypedDict):
    """Of the normal scores, from lag 1, with the band of 95 % of independent series."""

    correlation: Vector
    low: Vector
    high: Vector


class SeriesCurves(TypedDict):
    run_order: RunOrder
    batches: Stretches | None  # these three are None for too few readings
    allan_deviation: AllanDeviation | None
    autocorrelation: Autocorrelation | None
