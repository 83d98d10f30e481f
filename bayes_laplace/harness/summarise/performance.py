"""Bias, spread, coverage and length, with standard errors, from estimates of a true zero."""

import math

import numpy as np
from numpy.typing import NDArray

from bayes_laplace.arrays import Floats, Record
from bayes_laplace.bayes.fit import worst_diagnostics
from bayes_laplace.errors import NoAnswerError
from bayes_laplace.harness.cells import Cell
from bayes_laplace.harness.generate.data_sets import DataSets
from bayes_laplace.harness.rows import Row, commonest
from bayes_laplace.harness.summarise.figures import standard_error
from bayes_laplace.methods.protocol import Estimates


def mean_with_error(values: Floats) -> Record:
    if not np.isfinite(values).all():
        return {"details": {"infinite": True}} if np.isinf(values).any() else {}
    return {"value": values.mean(), "error": float(standard_error(values))}


def _share(covered: NDArray[np.bool_], known: Floats, nominal: float | None) -> Record:
    if np.isnan(known).any():
        return {}
    share, count = float(covered.mean()), len(covered)
    error = math.sqrt(share * (1 - share) / count)
    figures = {"value": share, "error": error, "details": {"successes": int(covered.sum())}}
    if nominal is not None:
        figures |= {
            "reference_value": nominal,
            "delta": 100 * (share - nominal),
            "delta_error": 100 * error,
        }
    return figures


def _spreads(value: Floats, standard: Floats) -> dict[str, Record]:
    """The estimates' standard deviation, the root mean square of u, and their ratio."""
    squares = {"spread": (value - value.mean()) ** 2 * len(value) / (len(value) - 1)}
    squares["reported_u"] = standard**2
    figures = {name: mean_with_error(square) for name, square in squares.items()}
    for found in figures.values():
        if found.get("value"):
            root = math.sqrt(found["value"])
            found |= {"value": root, "error": found["error"] / (2 * root)}
    figures["u_ratio"] = {}
    if figures["spread"].get("value") and figures["reported_u"].get("value"):
        quotient = figures["reported_u"]["value"] / figures["spread"]["value"]
        first, second = (square / square.mean() for square in squares.values())
        error = quotient * float(standard_error((second - first) / 2))
        figures["u_ratio"] = {
            "value": quotient,
            "error": error,
            "reference_value": 1.0,
            "delta": 100 * (quotient - 1),
            "delta_error": 100 * error,
        }
    return figures


def _lacks_variance(terms: Floats) -> bool:
    """Whether Hill's estimate of the tail index leaves it in doubt. A mean of such terms
    usually falls short, and by more than its standard error says.
    """
    count = min(len(terms) - 1, max(20, math.isqrt(len(terms))))
    top = np.sort(np.abs(terms))[-count - 1 :]
    return bool(top[0] > 0 and 2 * np.log(top[1:] / top[0]).mean() > 1 - 2 / math.sqrt(count))


def performance_rows(cell: Cell, data: DataSets, estimates: Estimates) -> list[Row]:
    failures = dict(estimates.failures)
    # An interval missing from some data sets only is a failure on those.
    missing = np.isnan(estimates.expanded)
    for index in np.flatnonzero(missing[~missing.all(axis=1)].any(axis=0)).tolist():
        failures.setdefault(index, " ".join(estimates.notes))
    kept = np.setdiff1d(np.arange(len(estimates.value)), list(failures))
    if len(kept) < 2:
        raise NoAnswerError(commonest(failures) or "There are too few data sets.")
    value, standard = (estimates.value - data.truth)[kept], estimates.standard[kept]
    unanswered = " ".join(estimates.notes) or None
    shared: Record = {
        "trials": cell.data_sets,
        "failed": len(failures),
        "flagged": len(estimates.flags),
    }

    averaged = {"bias": [value], "spread": [value**2], "reported_u": [standard**2]}
    averaged |= {"u_ratio": [value**2, standard**2], "length": [estimates.expanded[0, kept]]}

    def row(quantity: str, figures: Record, p: float | None = None) -> Row:
        note = commonest(failures, estimates.flags) if "value" in figures else unanswered
        heavy = cell.population is not None and cell.population.has_heavy_tails
        if heavy and "value" in figures and any(map(_lacks_variance, averaged.get(quantity, []))):
            figures["details"] = {**figures.get("details", {}), "unsteady": True}
            note = f"The standard error of {quantity} is unreliable for {cell.label}."
        return cell.row(quantity, p=p, note=note, **figures, **shared)

    bias = mean_with_error(value)
    if estimates.sampling:
        bias["details"] = {"diagnostics": worst_diagnostics(estimates.sampling)}
    rows = [row("bias", bias), *(row(*item) for item in _spreads(value, standard).items())]
    rows.append(row("coverage_2u", _share(np.abs(value) <= 2 * standard, standard, None)))
    for i, p in enumerate(cell.probabilities):
        below, above = estimates.below[i, kept], estimates.above[i, kept]
        rows.append(row("coverage", _share((value <= below) & (-value <= above), below, p), p))
        rows.append(row("length", mean_with_error(below + above), p))
    return rows
