"""Müller's medians: weighted and correlated."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_laplace import robust
from bayes_laplace.arrays import Floats
from bayes_laplace.errors import InputError
from bayes_laplace.evaluation.result import with_offset
from bayes_laplace.propagation import measurand
from bayes_laplace.reading import Readings, as_columns
from bayes_laplace.robust import medians
from bayes_laplace.robust.covariance import Covariance, of_means, of_medians


def _aligned(
    values: Mapping[str, Any], **weights: Any
) -> tuple[list[Readings], list[Floats | None]]:
    """The values and the weights, each in the order given, on the rows that all of them have."""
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

    Parameters
    ----------
    x : array_like
        The values.
    weights : array_like, optional
        One positive weight for each, such as 1/u². By default they are equal.

    Returns
    -------
    float
        The weighted median.

    Examples
    --------
    >>> weighted_median([1, 2, 3], [0.3, 0.1, 0.2])
    1.5
    """
    (readings,), (checked,) = _aligned({"x": x}, weights=weights)
    return with_offset(readings.offset, medians.median(readings.values, checked))


def mad(x: Any, weights: Any = None) -> float:
    """The (weighted) median of the absolute deviations from the (weighted) median, unscaled.

    Parameters
    ----------
    x : array_like
        The values.
    weights : array_like, optional
        One positive weight for each, which serves both medians. By default they are equal.

    Returns
    -------
    float
        The median of |x − m|. For normal values, 1.4826 times it estimates the standard deviation.

    Examples
    --------
    >>> mad([1, 2, 4, 7, 100])
    3.0
    """
    (readings,), (checked,) = _aligned({"x": x}, weights=weights)
    return medians.mad(readings.values, checked)


def mac(x: Any, y: Any, x_weights: Any = None, y_weights: Any = None) -> float:
    """Müller's MAC: the median of (x − m_x)(y − m_y), weighted by the products of the weights.

    Parameters
    ----------
    x, y : array_like
        Values in pairs.
    x_weights, y_weights : array_like, optional
        One positive weight for each value. Each of m_x and m_y takes its own column's weights.

    Returns
    -------
    float
        The MAC, unscaled. Unlike a covariance, it may exceed the product of the two MADs.

    Examples
    --------
    The products are 8, 2, 0, 2 and 8:

    >>> mac([1, 2, 3, 4, 5], [2, 4, 6, 8, 10])
    2.0
    """
    (first, second), (of_x, of_y) = _aligned(
        {"x": x, "y": y}, x_weights=x_weights, y_weights=y_weights
    )
    return robust.covariance.mac(first.values, second.values, x_weights=of_x, y_weights=of_y)


def covariance(
    data: Any,
    uncertainties: Mapping[str, Any] | None = None,
    *,
    of: str = "medians",
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Covariance:
    """The medians or means of columns observed together, with their covariance matrix.

    Parameters
    ----------
    data : mapping, pandas.DataFrame or xarray.Dataset
        The columns by name, of n rows.
    uncertainties : mapping, optional
        The readings' standard uncertainties, by the name of their column. Those columns' medians
        are weighted by 1/u².
    of : {"medians", "means"}
        Medians have the covariances C²·MAC/(n − 1), with MAD² for MAC on the diagonal. Means have
        the sample covariances over n, and take no `uncertainties`.
    muller_constant : float or str
        That C.

    Returns
    -------
    Covariance
        With `names`, `values`, `matrix` and `correlation`.

    Examples
    --------
    >>> found = covariance({"x": [1, 2, 3, 4, 5], "y": [2, 4, 6, 8, 10]}, of="means")
    >>> found.values.tolist(), found.matrix.round(4).tolist()
    ([3.0, 6.0], [[0.5, 1.0], [1.0, 2.0]])
    """
    columns = as_columns(data, None, uncertainties)
    values = measurand.plain_columns(columns)
    constant = medians.check_constant(muller_constant)
    if of == "means" and not uncertainties:
        return of_means(values)
    if of != "medians":
        raise InputError('A covariance is of "medians", weighted or not, or of unweighted "means".')
    weights = {name: medians.weights_from(u) for name, u in columns.uncertainties.items()}
    return of_medians(values, weights, constant)
