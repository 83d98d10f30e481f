"""Müller's medians: weighted and correlated."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.result import with_offset
from bayes_laplace.propagation import measurand
from bayes_laplace.reading import Readings, as_columns
from bayes_laplace.robust import covariance as covariances
from bayes_laplace.robust import medians


def _aligned(
    values: Mapping[str, Any], **weights: Any
) -> tuple[list[Readings], list[Floats | None]]:
    given = {name: column for name, column in weights.items() if column is not None}
    columns = as_columns({**values, **given}, [*values, *given]).readings
    found = {name: columns[name].values + float(columns[name].offset) for name in given}
    for name, column in found.items():
        if (column <= 0).any():
            row = int(np.argmax(column <= 0))
            raise InputError(
                f"Position {row} (counting from 0) of {name} holds {column[row]:g}, but a weight "
                "must be positive."
            )
    return [columns[name] for name in values], [found.get(name) for name in weights]


def weighted_median(x: Any, weights: Any = None) -> float:
    """The t that minimises Σ w·|x − t|; the midpoint where a whole interval does.

    Examples
    --------
    >>> weighted_median([1, 2, 3], [0.3, 0.1, 0.2])
    1.5
    """
    (readings,), (checked,) = _aligned({"x": x}, weights=weights)
    return with_offset(readings.offset, medians.median(readings.values, checked))


def mad(x: Any, weights: Any = None) -> float:
    """The (weighted) median of the absolute deviations from the (weighted) median, unscaled."""
    (readings,), (checked,) = _aligned({"x": x}, weights=weights)
    return medians.mad(readings.values, checked)


def mac(x: Any, y: Any, x_weights: Any = None, y_weights: Any = None) -> float:
    """Müller's MAC: the median of (x − m_x)(y − m_y), weighted by the products of the weights."""
    (first, second), checked = _aligned({"x": x, "y": y}, x_weights=x_weights, y_weights=y_weights)
    return covariances.mac(first.values, second.values, *checked)


def covariance(
    data: Any,
    uncertainties: Mapping[str, Any] | None = None,
    *,
    of: str = "medians",
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> covariances.Covariance:
    """The "medians" or "means" of columns, with their covariance `matrix` and `correlation`.

    `data` maps names to columns. Medians of those with `uncertainties` are weighted by 1/u².
    """
    columns = as_columns(data, None, uncertainties)
    values, constant = measurand.plain_columns(columns), medians.check_constant(muller_constant)
    if of == "means" and not uncertainties:
        return covariances.of_means(values)
    if of != "medians":
        raise InputError('A covariance is of "medians", weighted or not, or of unweighted "means".')
    weights = {name: medians.weights_from(u) for name, u in columns.uncertainties.items()}
    return covariances.of_medians(values, weights, constant)
