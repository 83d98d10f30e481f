"""Medians propagated through a formula."""

from collections.abc import Mapping
from typing import Any

from bayes_laplace.checks import check_probability
from bayes_laplace.errors import InputError
from bayes_laplace.propagation import measurand
from bayes_laplace.propagation.formula import CONSTANTS, Formula
from bayes_laplace.propagation.ways import Problem
from bayes_laplace.reading import Columns, as_columns
from bayes_laplace.report.reportable import Reportable
from bayes_laplace.robust import medians


class Propagation(measurand.Propagation, Reportable):
    """Results `median`, `mean` and `row-by-row`, with `.covariance` and `.to_uncertainties()`."""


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
        measurand.plain_columns(columns),
        columns.uncertainties if weighted else {},
        medians.check_constant(muller_constant),
        repair,
    )
    return Propagation(measurand.propagate_each_way(problem, p), problem, columns, p)
