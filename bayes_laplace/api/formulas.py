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
    """Results `median`, `mean` and `row-by-row`, with `.covariance` and `.to_uncertainties()`."""


class JointPropagation(joint.JointPropagation, Reportable):
    """A `Propagation` for each formula, by position or text, with `.result_covariances`."""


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
    data
        A mapping of names to columns, a DataFrame or a Dataset.
    model
        A formula, or a list of them, which also gives the correlations of their results.
    uncertainties, weighted
        Standard uncertainties by column, and whether to weight by 1/u² (if given, by default).
    repair
        Whether to repair a MAC matrix that is not positive semidefinite. The result says so.
    """
    several = isinstance(model, Iterable) and not isinstance(model, str | bytes | Mapping)
    models: list[Any] = list(model) if several else [model]
    if not models:
        raise InputError("Give at least one formula.")
    names, p = names_in(models), check_probability(p)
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
        return Problem(formula, measurand.plain_columns(of), weights, constant, repair)

    parts = []
    for formula in map(Formula, models):
        # A repair changes every covariance, so all the results must rest on the same one.
        own = columns if repair or not several else _only(columns, formula.names)
        posed = problem(formula, own)
        parts.append(Propagation(measurand.propagate_each_way(posed, p), posed, own, p))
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
