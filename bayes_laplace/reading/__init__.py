"""Users' files and Python objects to checked arrays."""

from bayes_laplace.reading.objects.aligned import as_columns
from bayes_laplace.reading.objects.laboratories import as_laboratories
from bayes_laplace.reading.objects.vectors import as_readings
from bayes_laplace.reading.quantities.laboratories.assembling import Laboratories
from bayes_laplace.reading.quantities.laboratories.from_file import (
    read_comparisons,
    read_laboratories,
)
from bayes_laplace.reading.quantities.one_column import read_readings
from bayes_laplace.reading.quantities.several_columns import read_columns
from bayes_laplace.reading.records import Columns, FileOptions, Readings, Source

__all__ = [
    "Columns",
    "FileOptions",
    "Laboratories",
    "Readings",
    "Source",
    "as_columns",
    "as_laboratories",
    "as_readings",
    "read_columns",
    "read_comparisons",
    "read_laboratories",
    "read_readings",
]
