"""What the figures of a series in time show, computed here so that a report need not."""

from bayes_laplace.data_set import DataSet
from bayes_laplace.records.series import SeriesCurves
from bayes_laplace.series import curves
from bayes_laplace.series.examination import FEWEST_READINGS
from bayes_laplace.series.order_checks import check_order

_MOST_BATCHES_DRAWN = 200  # more would only hide the readings


def series_curves(sample: DataSet, *, batches: int | None) -> SeriesCurves:
    """With the user's number of batches, or else that of `batch-medians`. The size is bounded."""
    z = (sample.readings[0] - sample.median[0]) / sample.spread[0]
    thinned = curves.run_order(z)
    found: SeriesCurves = {
        "run_order": {
            "edges": thinned.edges.tolist(),
            "minimum": thinned.minimum[0],
            "median": thinned.median[0],
            "maximum": thinned.maximum[0],
        },
        "batches": None,
        "allan_deviation": None,
        "autocorrelation": None,
    }
    if sample.n < FEWEST_READINGS:
        return found
    count = batches or int(check_order(sample).examination.batches[0])
    if count <= _MOST_BATCHES_DRAWN:
        batched = curves.run_order(z, bins=count)
        found["batches"] = {"edges": batched.edges.tolist(), "median": batched.median[0]}
    allan = curves.allan_deviation(z)
    found["allan_deviation"] = {"lengths": allan.lengths.tolist(), "deviation": allan.deviation[0]}
    lagged = curves.autocorrelation(z)
    found["autocorrelation"] = {
        "correlation": lagged.correlation[0],
        "low": lagged.low,
        "high": lagged.high,
    }
    return found
