"""Müller's medians: weighted, correlated, propagated, and as reference values."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bayes_laplace.arrays import Floats, Seed
from bayes_laplace.checks import check_probability, one_or_more, recorded_seed
from bayes_laplace.consensus import comparison
from bayes_laplace.consensus.equivalence import Tolerance
from bayes_laplace.errors import InputError
from bayes_laplace.methods import propagation
from bayes_laplace.methods.propagated import Problem
from bayes_laplace.methods.protocol import DEFAULT_TRIALS, Settings
from bayes_laplace.methods.result import with_offset
from bayes_laplace.reading import Columns, Laboratories, Readings, as_columns, as_laboratories
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import covariance as covariances
from bayes_laplace.robust import medians
from bayes_laplace.robust.formula import CONSTANTS, Formula


class Consensus(comparison.KeyComparison, Reportable):
    """Reference values by method, with `.degrees_of_equivalence()` and `.write(folder)`."""


class Propagation(propagation.Propagation, Reportable):
    """Results `median`, `mean` and `row-by-row`, with `.covariance` and `.to_uncertainties()`."""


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
    values, constant = propagation.plain_columns(columns), medians.check_constant(muller_constant)
    if of == "means" and not uncertainties:
        return covariances.of_means(values)
    if of != "medians":
        raise InputError('A covariance is of "medians", weighted or not, or of unweighted "means".')
    weights = {name: medians.weights_from(u) for name, u in columns.uncertainties.items()}
    return covariances.of_medians(values, weights, constant)


def propagate(
    data: Any,
    model: str,
    p: float = 0.95,
    *,
    uncertainties: Mapping[str, Any] | None = None,
    weighted: bool | None = None,
    repair: bool = False,
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Propagation:
    """Propagate columns observed together through a formula such as "x / y**2".

    Parameters
    ----------
    data
        A mapping of names to columns, a DataFrame or a Dataset.
    uncertainties, weighted
        Standard uncertainties by column, and whether to weight by 1/u² (if given, by default).
    repair
        Whether to repair a MAC matrix that is not positive semidefinite. The result says so.
    """
    formula, p = Formula(model), check_probability(p)
    columns = data
    if not isinstance(data, Columns):
        present = data.keys() if hasattr(data, "keys") else ()
        names = [name for name in formula.names if name not in CONSTANTS or name in present]
        columns = as_columns(data, names, uncertainties)
    weighted = bool(uncertainties) if weighted is None else weighted
    if weighted and not columns.uncertainties:
        raise InputError("Weighting needs uncertainties, in columns such as u(x).")
    problem = Problem(
        formula,
        propagation.plain_columns(columns),
        columns.uncertainties if weighted else {},
        medians.check_constant(muller_constant),
        repair,
    )
    return Propagation(propagation.propagate_each_way(problem, p), problem, columns, p)


def reference_values(
    values: Any,
    uncertainties: Any = None,
    methods: Sequence[str] | None = None,
    p: float = 0.95,
    *,
    labels: Sequence[str] | None = None,
    degrees_of_freedom: Any = None,
    exclude: Sequence[str] = (),
    reference: str | None = None,
    tolerance: float | str | None = None,
    rng: Seed = None,
    trials: float = DEFAULT_TRIALS,
    draws: int | None = None,
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Consensus:
    """Reference values of a comparison side by side, and its degrees of equivalence.

    Parameters
    ----------
    values, uncertainties, labels, degrees_of_freedom
        One for each laboratory. Uncertainties are standard ones.
    methods
        By default all seven, or the median and the mean where there are no uncertainties.
    exclude
        Labels of laboratories to leave out of the reference value. They are still judged.
    reference
        The method to state and to judge laboratories by; by default the first.
    tolerance
        A band about the reference value: a number in the values' unit, or text such as "2%".
    """
    p, band = check_probability(p), None if tolerance is None else Tolerance.parse(tolerance)
    settings = Settings.checked(trials=trials, draws=draws, muller_constant=muller_constant)
    laboratories = values
    if not isinstance(values, Laboratories):
        laboratories = as_laboratories(
            values, uncertainties, labels=labels, degrees_of_freedom=degrees_of_freedom
        )
    laboratories = comparison.exclude(laboratories, one_or_more(exclude))
    names = None if methods is None else one_or_more(methods)
    found = comparison.reference_values(laboratories, names, reference, p, settings, rng)
    return Consensus(*found, laboratories, p, band, recorded_seed(rng))
