"""What the figures of a line show."""

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.data_set import DataSet
from bayes_laplace.lines.methods.protocol import Band, covariate_of
from bayes_laplace.records.line import BandRecord, LineCurves

_MOST_STRETCHES = 1000  # of which each shows three points at most, so that a report stays small
_BAND_POINTS = 31


def band_of(band: Band, *, method: str, covariate: Floats, at: float) -> BandRecord:
    """Over the data and out to the point `at`, which is among its points."""
    over_data = np.linspace(covariate.min(), covariate.max(), _BAND_POINTS)
    nearest = np.clip(at, covariate.min(), covariate.max())
    where = np.union1d(over_data, np.linspace(nearest, at, _BAND_POINTS // 3))
    low, value, high = band(where)
    return {"method": method, "at": where, "low": low, "value": value, "high": high}


def curves_of(points: DataSet, residuals: Floats, band: BandRecord | None) -> LineCurves:
    """Of very many points: the first, the lowest and the highest of each short stretch."""
    kept = np.arange(points.n)
    if points.n > 3 * _MOST_STRETCHES:
        shown = [
            rows[np.array([0, residuals[rows].argmin(), residuals[rows].argmax()])]
            for rows in np.array_split(kept, _MOST_STRETCHES)
        ]
        kept = np.unique(shown)
    return {
        "number": (kept + 1).tolist(),
        "covariate": covariate_of(points)[kept],
        "readings": points.readings[0, kept],
        "residuals": residuals[kept],
        "band": band,
    }
