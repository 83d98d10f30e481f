"""Medians propagated through a formula."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, overload

from bayes_laplace.arguments import check_probability
from bayes_laplace.errors import InputError, NoAnswerError
from bayes_laplace.propagation import joint, measurand
from bayes_laplace.propagation.formula import CONSTANTS, RESERVED, Formula
from bayes_laplace.propagation.ways import Problem
from bayes_laplace.reading import Columns, as_columns, parse_header
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Propagation(measurand.Propagation, Reportable):
    """One formula propagated in three ways, as `propagate` returns it.

    Index it by "median", "mean" or "row-by-row" for that way's `Result`, or iterate over it.

    Attributes
    ----------
    stated : Result or None
        The result to quote, if any way gives a sound one.
    covariance, mean_covariance : Covariance
        The columns' medians and their means, each with their covariance matrix.
    warnings : list of str
        What speaks against the results.

    Examples
    --------
    >>> found = propagate({"x": [1, 2, 3, 4, 10]}, "2 * x")
    >>> {result.method: result.value for result in found}
    {'median': 6.0, 'mean': 8.0, 'row-by-row': 6.0}
    """


class JointPropagation(joint.JointPropagation, Reportable):
    """Several formulas of the same rows, as `propagate` returns them for a list.

    Index it by a formula's position or text for its `Propagation`, or iterate over it.

    Attributes
    ----------
    models : tuple of str
        The formulas.
    result_covariances : dict of Covariance
        For each way, the formulas' results with their covariance matrix.
    covariance, mean_covariance : Covariance
        The columns' medians and their means, each with their covariance matrix.
    warnings : list of str
        What speaks against the results.

    Examples
    --------
    >>> both = propagate({"x": [1, 2, 3, 4, 10]}, ["2 * x", "1 - x"])
    >>> both["1 - x"].stated.value
    -2.0
    >>> both.result_covariances["median"].correlation.tolist()
    [[1.0, -1.0], [-1.0, 1.0]]
    """


def names_in(models: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(name for model in models for name in Formula(model).names))


@overload
def propagate(data: Any, model: str, p: float = ..., **options: Any) -> Propagation: ...
@overload
def propagate(
    data: Any, model: Sequence[str], p: float = ..., **options: Any
) -> JointPropagation: ...
def propagate(  # type: ignore[misc]
    data: Any,
    model: str | Sequence[str],
    p: float = 0.95,
    *,
    uncertainties: Mapping[str, Any] | None = None,
    weighted: bool | None = None,
    repair: bool = False,
    muller_constant: float | str = medians.DEFAULT_CONSTANT,
) -> Propagation | JointPropagation:
    """Propagate columns observed together through a formula such as "x / y**2".

    Parameters
    ----------
    data : mapping, pandas.DataFrame or xarray.Dataset
        The columns by name. Each row holds readings that were taken together.
    model : str or sequence of str
        A formula, or a list of them, which also gives the correlations of their results.
    p : float
        The coverage probability.
    uncertainties : mapping, optional
        The readings' standard uncertainties, by the name of their column.
    weighted : bool, optional
        Whether to weight the medians by 1/u²; by default, if `uncertainties` are given.
    repair : bool
        Whether to repair a MAC matrix that is not positive semidefinite. The result says so.
    muller_constant : float or str
        C in the medians' covariances, C²·MAC/(n − 1).

    Returns
    -------
    Propagation or JointPropagation
        The formula at the medians, at the means and row by row; for a list, that for each formula.

    Raises
    ------
    InputError
        If a formula cannot be read, or a column is missing or bad.
    NoAnswerError
        If no way has an answer, and no warning on single rows would explain that.

    Examples
    --------
    MAD is 1 and 2 and MAC is 2, so the sum has u = 1.9·√(1 + 4 + 2·2)/√4:

    >>> found = propagate({"x": [1, 2, 3, 4, 5], "y": [2, 4, 6, 8, 10]}, "x + y")
    >>> found.stated.method, found.stated.value, round(found.stated.standard_uncertainty, 4)
    ('median', 9.0, 2.85)
    """
    several = isinstance(model, Iterable) and not isinstance(model, str | bytes | Mapping)
    models: list[Any] = list(model) if several else [model]
    if not models:
        raise InputError("Give at least one formula.")
    names = names_in(models)
    p = check_probability(p)
    columns = data
    if not isinstance(data, Columns):
        keys = data.keys() if hasattr(data, "keys") else ()
        present = {parse_header(str(key)).name for key in keys}
        wanted = [name for name in names if name not in RESERVED or name in present]
        columns = as_columns(data, wanted, uncertainties) if wanted else Columns({}, {})
    for name in names:
        if name not in columns.readings and name not in CONSTANTS:
            hint = f"; for the constant, write {RESERVED[name]}" if name in RESERVED else ""
            raise InputError(f"There is no column {name!r}{hint}.")
    weighted = bool(uncertainties) if weighted is None else weighted
    if weighted and not columns.uncertainties:
        raise InputError("Weighting needs uncertainties, in columns such as u(x).")
    columns = measurand.without_offsets(columns)
    constant = medians.check_constant(muller_constant)

    def problem(formula: Formula, of: Columns) -> Problem:
        weights = of.uncertainties if weighted else {}
        return Problem(
            formula,
            measurand.plain_columns(of),
            uncertainties=weights,
            constant=constant,
            repair=repair,
        )

    parts = []
    for formula in map(Formula, models):
        # A repair changes every covariance, so all the results must rest on the same one.
        own = columns if repair or not several else _only(columns, formula.names)
        posed = problem(formula, own)
        parts.append(
            Propagation(measurand.propagate_each_way(posed, p), problem=posed, columns=own, p=p)
        )
    if all(part._hopeless for part in parts):
        raise NoAnswerError(parts[0]["median"].unavailable)
    if not several:
        return parts[0]
    return JointPropagation(parts, problem(parts[0].problem.formula, columns))


def _only(columns: Columns, names: Sequence[str]) -> Columns:
    return replace(
        columns,
        readings={name: columns.readings[name] for name in names if name in columns.readings},
        uncertainties={name: u for name, u in columns.uncertainties.items() if name in names},
    )
