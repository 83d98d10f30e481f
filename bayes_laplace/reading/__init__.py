"""Users' files and Python objects to checked arrays."""

from bayes_laplace.reading.objects import as_readings
from bayes_laplace.reading.records import Columns, FileOptions, Laboratories, Readings, Source

__all__ = ["Columns", "FileOptions", "Laboratories", "Readings", "Source", "as_readings"]
