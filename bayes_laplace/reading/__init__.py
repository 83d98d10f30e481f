"""Users' files and Python objects to checked arrays."""

from bayes_laplace.reading.aligned import as_columns
from bayes_laplace.reading.columns import read_columns
from bayes_laplace.reading.comparison import Laboratories
from bayes_laplace.reading.comparison_objects import as_laboratories
from bayes_laplace.reading.laboratories import read_comparisons, read_laboratories
from bayes_laplace.reading.objects import as_readings
from bayes_laplace.reading.readings import read_readings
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
